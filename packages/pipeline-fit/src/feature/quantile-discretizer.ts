import { quote } from "@pipeport/errors";
import { params } from "@pipeport/pipeline-model";
import { Bucketizer } from "@pipeport/spark";
import { types } from "@pipeport/table";
import { defineEstimator } from "../define-estimator.js";
import type { StageRows } from "../stage-rows.js";
import { approximateQuantiles } from "../statistics/quantiles.js";
import { declarePairs, inputsOf, NUMERIC } from "./columns.js";

const { between, integer, listOf, optional } = params;
const { inputCol, outputCol, inputCols, outputCols, handleInvalid } = Bucketizer.definition.params;

export const QuantileDiscretizer = defineEstimator({
  name: "QuantileDiscretizer",
  package: "feature",
  params: {
    inputCol,
    outputCol,
    inputCols,
    outputCols,
    handleInvalid,
    numBuckets: integer(2, 2),
    numBucketsArray: optional(listOf(integer(2))),
    relativeError: between(0, 1, 0.001),
  },
  declare(params, columns) {
    declarePairs(params, columns, NUMERIC, types.double);
    const { numBucketsArray: counts, inputCols = [] } = params;
    if (counts && counts.length !== inputCols.length) {
      throw columns.error(
        `has ${inputCols.length} inputCols, but ${counts.length} in numBucketsArray.`,
      );
    }
  },
  fit(params, rows, uid) {
    const { numBuckets, numBucketsArray, relativeError } = params;
    const splits = inputsOf(params).map((input, at) =>
      splitsOf(input, numBucketsArray?.[at] ?? numBuckets, relativeError, rows),
    );
    const model = new Bucketizer(uid);
    return params.inputCols ? model.setSplitsArray(splits) : model.setSplits(splits[0]);
  },
});

function splitsOf(name: string, buckets: number, relativeError: number, rows: StageRows): number[] {
  const known = rows.nullableNumbers(name).filter((value) => !Number.isNaN(value));
  const shares = Array.from({ length: buckets - 1 }, (_, at) => (at + 1) / buckets);
  const inner = known.length > 0 ? approximateQuantiles(known, shares, relativeError) : [];
  // A set also turns -0 into 0, as Spark does.
  const splits = [...new Set([-Infinity, ...inner, Infinity])];
  if (splits.length < 3) throw rows.error(`finds no finite number in ${quote(name)} to split at.`);
  if (splits.length <= buckets) {
    rows.warn(`makes ${splits.length - 1} buckets of ${quote(name)}, not ${buckets}, as some tie.`);
  }
  return splits;
}
