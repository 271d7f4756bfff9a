import {
  A_NUMBER_OR_VECTOR,
  columnPairs,
  eachPair,
  listOf,
  number,
  optional,
  unstoredSlots,
} from "@pipeport/pipeline-model";
import { columnOf, type Node, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { compressed } from "../compressed.js";

export const Binarizer = sparkStage({
  name: "Binarizer",
  params: { ...columnPairs, threshold: number(0), thresholds: optional(listOf(number())) },
  lower(params, _fitted, all, { version }) {
    const own = params.inputCol === undefined ? params.thresholds : undefined;
    return eachPair(params, all, own ?? (() => params.threshold), (input, threshold, columns) => {
      const column = columns.get(input, A_NUMBER_OR_VECTOR);
      if (column.type.kind === "vector") {
        const vector = columns.present(input, column);
        const isAbove = ops.greater(vector, threshold);
        // Below zero, Spark 2 passes over what is not stored. Later ones clear only what is at most
        // the threshold, which NaN is not.
        const belowZero = (): Node =>
          version.isBefore(3)
            ? ops.and(isAbove, ops.not(unstoredSlots(column)))
            : ops.not(ops.atMost(vector, threshold));
        return compressed(ops.indicator(threshold < 0 ? belowZero() : isAbove), version);
      }
      // Null gives 0 from Spark 4, and null before.
      const missing = version.isBefore(4) ? column.missing : ops.FALSE;
      const value = ops.choose(
        missing,
        Number.NaN,
        ops.indicator(ops.greater(column.value, threshold)),
      );
      return columnOf(value, {
        missing,
        attribute: () => ({ categories: ["0", "1"], isBinary: true }),
      });
    });
  },
});
