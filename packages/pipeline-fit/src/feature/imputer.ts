import { quote } from "@pipeport/errors";
import { params } from "@pipeport/pipeline-model";
import { ImputerModel } from "@pipeport/spark";
import { defineEstimator } from "../define-estimator.js";
import { approximateQuantiles } from "../statistics/quantiles.js";
import { countsOf } from "../statistics/summary.js";
import { sum } from "../statistics/vectors.js";
import { declarePairs, inputsOf, NUMERIC } from "./columns.js";

const STRATEGIES = {
  mean: (values: Float64Array) => sum(values) / values.length,
  median: (values: Float64Array, relativeError: number) =>
    approximateQuantiles(values, [0.5], relativeError)[0],
  /** Of equally common values, the least. */
  mode: (values: Float64Array) =>
    [...countsOf(values)].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0][0],
};

export const Imputer = defineEstimator({
  name: "Imputer",
  package: "feature",
  params: {
    ...ImputerModel.definition.params,
    strategy: params.oneOf(["mean", "median", "mode"], "mean"),
    relativeError: params.between(0, 1, 0.001),
  },
  declare: (params, columns) => declarePairs(params, columns, NUMERIC),
  fit(params, rows, uid) {
    const { strategy, missingValue, relativeError } = params;
    const surrogates = inputsOf(params).map((input): [string, number] => {
      const isKnown = (value: number): boolean => !Number.isNaN(value) && value !== missingValue;
      const known = rows.nullableNumbers(input).filter(isKnown);
      if (known.length === 0) throw rows.error(`finds every value of ${quote(input)} missing.`);
      const surrogate = STRATEGIES[strategy](known, relativeError);
      if (Number.isNaN(surrogate))
        throw rows.error(`finds that ${quote(input)} has no ${strategy}.`);
      return [input, surrogate];
    });
    return new ImputerModel(uid, { surrogates: new Map(surrogates) });
  },
});
