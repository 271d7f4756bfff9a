import { number } from "../../params.js";
import { greater, indicator } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { dotProduct } from "../matrix-product.js";
import { OPTIMIZER_PARAMS } from "../predictor.js";
import { readLinearModel } from "../regression/linear-regression.js";
import { bothSides, classifyByMargin, marginParams } from "./classifier.js";

export const LinearSVCModel = defineStage({
  name: "LinearSVCModel",
  isModel: true,
  params: { ...marginParams, threshold: number(0) },
  trainingOnly: OPTIMIZER_PARAMS,
  load: readLinearModel,
  lower(params, { coefficients, intercept }, columns) {
    const features = columns.wholeVector(params.featuresCol, coefficients.columnCount);
    const margin = dotProduct(features, coefficients, intercept);
    return classifyByMargin(
      params,
      columns,
      bothSides(margin),
      indicator(greater(margin, params.threshold)),
    );
  },
});
