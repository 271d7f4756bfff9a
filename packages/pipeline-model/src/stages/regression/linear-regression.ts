import type { Matrix } from "../../spark/saved-record.js";
import type { SavedStage } from "../../spark/saved-stage.js";
import { defineStage } from "../../stage.js";
import { dotProduct } from "../matrix-product.js";
import { OPTIMIZER_PARAMS, predictorParams, regress } from "../predictor.js";

const LinearStage = defineStage({
  name: "LinearRegressionModel",
  isModel: true,
  params: predictorParams,
  trainingOnly: [...OPTIMIZER_PARAMS, "loss", "epsilon"],
  load: readLinearModel,
  lower(params, { coefficients, intercept }, columns) {
    const features = columns.wholeVector(params.featuresCol, coefficients.columnCount);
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
