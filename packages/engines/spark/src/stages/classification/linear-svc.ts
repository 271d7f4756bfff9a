import {
  bothSides,
  classifyByMargin,
  dotProduct,
  marginParams,
  number,
} from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { OPTIMIZER_PARAMS } from "../optimizer-params.js";
import { readLinearModel } from "../regression/linear-regression.js";

export const LinearSVCModel = sparkStage({
  name: "LinearSVCModel",
  isModel: true,
  params: { ...marginParams, threshold: number(0) },
  trainingOnly: OPTIMIZER_PARAMS,
  load: readLinearModel,
  lower(params, { coefficients, intercept }, columns) {
    const features = columns.exactVector(params.featuresCol, coefficients.columnCount);
    const margin = dotProduct(features, coefficients, intercept);
    return classifyByMargin(
      params,
      columns,
      bothSides(margin),
      ops.indicator(ops.greater(margin, params.threshold)),
    );
  },
});
