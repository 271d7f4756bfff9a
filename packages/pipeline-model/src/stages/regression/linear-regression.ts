import { defineStage } from "../../stage.js";
import { dotProduct } from "../matrix-product.js";
import { OPTIMIZER_PARAMS, predictorParams, regress } from "../predictor.js";

export const LinearRegressionModel = defineStage({
  name: "LinearRegressionModel",
  isModel: true,
  params: predictorParams,
  trainingOnly: [...OPTIMIZER_PARAMS, "loss", "epsilon"],
  async load(saved) {
    const row = await saved.row();
    return { coefficients: row.rowMatrix("coefficients"), intercept: row.number("intercept") };
  },
  lower(params, { coefficients, intercept }, columns) {
    const features = columns.wholeVector(params.featuresCol, coefficients.columnCount);
    return regress(params, columns, dotProduct(features, coefficients, intercept));
  },
});
