import {
  column,
  dotProduct,
  listOf,
  number,
  predictorParams,
  regress,
} from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { OPTIMIZER_PARAMS } from "../optimizer-params.js";
import { readLinearModel } from "./linear-regression.js";

export const AFTSurvivalRegressionModel = sparkStage({
  name: "AFTSurvivalRegressionModel",
  isModel: true,
  params: {
    ...predictorParams,
    quantilesCol: column(""),
    quantileProbabilities: listOf(number(), [0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99]),
  },
  trainingOnly: [...OPTIMIZER_PARAMS, "censorCol"],
  async load(saved) {
    return { ...(await readLinearModel(saved)), scale: (await saved.row()).number("scale") };
  },
  lower(params, { coefficients, intercept, scale }, columns) {
    const features = columns.exactVector(params.featuresCol, coefficients.columnCount);
    const prediction = ops.math("exp", dotProduct(features, coefficients, intercept));
    const factors = params.quantileProbabilities.map((q) =>
      Math.exp(Math.log(-Math.log1p(-q)) * scale),
    );
    return {
      ...regress(params, columns, prediction),
      [params.quantilesCol]: ops.multiply(prediction, factors),
    };
  },
});
