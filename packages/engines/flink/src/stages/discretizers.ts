import { quote } from "@pipeport/errors";
import {
  A_NUMBER_OR_VECTOR,
  dense,
  eachPair,
  handleInvalid,
  isOutside,
  isSparse,
  listOf,
  number,
  splits,
  storedSlots,
} from "@pipeport/pipeline-model";
import { columnOf, ops } from "@pipeport/plan";
import { flinkStage, oneColumn, severalColumns } from "../flink-stage.js";
import { viaText } from "../java-doubles.js";

export const Binarizer = flinkStage({
  name: "Binarizer",
  params: { ...severalColumns, thresholds: listOf(number()) },
  lower(params, _fitted, all) {
    return eachPair(params, all, params.thresholds, (name, threshold, columns) => {
      const input = columns.get(name, A_NUMBER_OR_VECTOR);
      columns.present(name, input);
      const isAbove = ops.greater(viaText(input), threshold);
      if (input.type.kind !== "vector") return ops.indicator(isAbove);
      // What a sparse vector omits stays 0, though 0 is above the threshold.
      const bits = threshold < 0 ? ops.and(isAbove, storedSlots(input)) : isAbove;
      return columnOf(ops.indicator(bits), { heldSparse: () => isSparse(input) });
    });
  },
});

export const Bucketizer = flinkStage({
  name: "Bucketizer",
  params: { ...severalColumns, splitsArray: listOf(splits), handleInvalid },
  lower(params, _fitted, all) {
    return eachPair(params, all, params.splitsArray, (name, bounds, columns) => {
      const value = columns.present(name, columns.number(name));
      // Unlike in Spark, `handleInvalid` covers the values outside the splits too.
      const isInvalid = ops.or(ops.isNotANumber(value), isOutside(value, bounds));
      const reason = `${quote(name)} is NaN or outside the splits`;
      columns.handleInvalid(params.handleInvalid, isInvalid, reason);
      const bucket = ops.bucket(value, bounds.slice(1, -1));
      const keeps = params.handleInvalid === "keep";
      return keeps ? ops.choose(isInvalid, bounds.length - 1, bucket) : bucket;
    });
  },
});

export const KBinsDiscretizerModel = flinkStage({
  name: "KBinsDiscretizerModel",
  params: oneColumn,
  read: (data) => data.record((record) => ({ binEdges: record.array(() => record.vector()) })),
  lower({ inputCol, outputCol }, { binEdges }, columns) {
    const bins = ops.slotsOf(columns.vector(inputCol, binEdges.length)).map((value, slot) => {
      const edges = binEdges[slot];
      if (edges.length <= 2) return 0;
      const inner = [...edges.slice(1, -1)].filter((edge) => !Number.isNaN(edge));
      const bin = inner.length > 0 ? ops.bucket(value, inner) : 0;
      return ops.choose(ops.isNotANumber(value), binOfNaN(edges), bin);
    });
    return { [outputCol]: dense(ops.concat(bins)) };
  },
});

/** Java's binary search puts NaN above every number, and stops at the first NaN that it meets. */
function binOfNaN(edges: Float64Array): number {
  const last = edges.length - 1;
  let at = last >> 1;
  while (at < last && !Number.isNaN(edges[at])) at = (at + 1 + last) >> 1;
  return Math.min(at, last - 1);
}
