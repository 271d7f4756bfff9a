import { MaxAbsScalerModel, MinMaxScalerModel, StandardScalerModel } from "@pipeport/spark";
import { defineEstimator } from "../define-estimator.js";
import { extremes, moments } from "../statistics/summary.js";
import { vectorToVector } from "./columns.js";

export const StandardScaler = defineEstimator({
  name: "StandardScaler",
  package: "feature",
  params: StandardScalerModel.definition.params,
  declare: vectorToVector,
  fit({ inputCol }, rows, uid) {
    // Spark would go on, to a model that gives NaN in that slot for every row.
    const vectors = rows.finiteVectors(inputCol);
    return new StandardScalerModel(uid, moments(vectors, rows.weights(undefined)));
  },
});

export const MinMaxScaler = defineEstimator({
  name: "MinMaxScaler",
  package: "feature",
  params: MinMaxScalerModel.definition.params,
  declare(params, columns) {
    const { min, max } = params;
    if (!(min < max))
      throw columns.error(`has a min of ${min}, which is not below its max, ${max}.`);
    vectorToVector(params, columns);
  },
  fit({ inputCol }, rows, uid) {
    const { min, max } = extremes(rows.vectors(inputCol));
    return new MinMaxScalerModel(uid, { originalMin: min, originalMax: max });
  },
});

export const MaxAbsScaler = defineEstimator({
  name: "MaxAbsScaler",
  package: "feature",
  params: MaxAbsScalerModel.definition.params,
  declare: vectorToVector,
  fit({ inputCol }, rows, uid) {
    const { min, max } = extremes(rows.vectors(inputCol));
    const maxAbs = max.map((highest, slot) => Math.max(Math.abs(highest), Math.abs(min[slot])));
    return new MaxAbsScalerModel(uid, { maxAbs });
  },
});
