import type { Matrix } from "@pipeport/pipeline-model";
import { dotProduct, predictorParams, regress } from "@pipeport/pipeline-model";
import type { SavedStage } from "../../format/saved-stage.js";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";
import { OPTIMIZER_PARAMS } from "../optimizer-params.js";

const LinearStage = sparkStage({
  name: "LinearRegressionModel",
  isModel: true,
  params: predictorParams,
  trainingOnly: [...OPTIMIZER_PARAMS, "loss", "epsilon"],
  load: readLinearModel,
  package: "regression",
  save: ({ coefficients, intercept }) => [
    ["intercept", stored.DOUBLE, intercept],
    ["coefficients", stored.VECTOR, stored.vector(coefficients.rows[0], coefficients.isSparse)],
    ["scale", stored.DOUBLE, 1],
  ],
  lower(params, { coefficients, intercept }, columns) {
    const features = columns.exactVector(params.featuresCol, coefficients.columnCount);
    return regress(params, columns, dotProduct(features, coefficients, intercept));
  },
});

export class LinearRegressionModel extends LinearStage {
  get coefficients(): number[] {
    return [...this.fitted.coefficients.rows[0]];
  }

  get intercept(): number {
    return this.fitted.intercept;
  }
}

export async function readLinearModel(
  saved: SavedStage,
): Promise<{ coefficients: Matrix; intercept: number }> {
  const row = await saved.row();
  return { coefficients: row.rowMatrix("coefficients"), intercept: row.number("intercept") };
}
