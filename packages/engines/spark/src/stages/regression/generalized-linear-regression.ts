import {
  column,
  dotProduct,
  number,
  oneOf,
  optional,
  predictorParams,
} from "@pipeport/pipeline-model";
import { columnOf, type Node, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { OPTIMIZER_PARAMS } from "../optimizer-params.js";
import { readLinearModel } from "./linear-regression.js";

const EPSILON = 1e-16;

const INVERSE_LINKS = {
  identity: (eta: Node): Node => eta,
  log: (eta: Node): Node => ops.math("exp", eta),
  inverse: (eta: Node): Node => ops.divide(1, eta),
  sqrt: (eta: Node): Node => ops.multiply(eta, eta),
  logit: (eta: Node): Node => ops.math("sigmoid", eta),
  probit: (eta: Node): Node => ops.math("normalCdf", eta),
  cloglog: (eta: Node): Node => ops.subtract(1, ops.math("exp", ops.negate(ops.math("exp", eta)))),
};

/** Each family's own link, and the range to which it holds a prediction. */
const FAMILIES = {
  gaussian: { link: "identity", lowest: -Number.MAX_VALUE, highest: Number.MAX_VALUE },
  binomial: { link: "logit", lowest: EPSILON, highest: 1 - EPSILON },
  poisson: { link: "log", lowest: EPSILON, highest: Number.MAX_VALUE },
  gamma: { link: "inverse", lowest: EPSILON, highest: Number.MAX_VALUE },
} as const;

export const GeneralizedLinearRegressionModel = sparkStage({
  name: "GeneralizedLinearRegressionModel",
  isModel: true,
  params: {
    ...predictorParams,
    family: oneOf(["gaussian", "binomial", "poisson", "gamma", "tweedie"], "gaussian"),
    link: optional(oneOf(["identity", "log", "inverse", "sqrt", "logit", "probit", "cloglog"])),
    variancePower: number(0),
    linkPower: optional(number()),
    offsetCol: column(""),
    linkPredictionCol: column(""),
  },
  trainingOnly: OPTIMIZER_PARAMS,
  load: readLinearModel,
  lower(params, { coefficients, intercept }, columns) {
    const { family, variancePower, linkPower = 1 - variancePower } = params;
    const features = columns.exactVector(params.featuresCol, coefficients.columnCount);
    const offset =
      params.offsetCol === "" ? columnOf(ops.constant(0)) : columns.number(params.offsetCol);
    const eta = ops.add(dotProduct(features, coefficients, intercept), offset.value);
    const { link, lowest, highest } =
      FAMILIES[family !== "tweedie" ? family : variancePower === 0 ? "gaussian" : "poisson"];
    const mean =
      family === "tweedie" ? inversePower(eta, linkPower) : INVERSE_LINKS[params.link ?? link](eta);
    const prediction = ops.clamp(mean, lowest, highest);
    columns.predicts({ name: params.labelCol, prediction, predictionIs: "value" });
    return {
      [params.linkPredictionCol]: columnOf(eta, { missing: offset.missing }),
      [params.predictionCol]: columnOf(prediction, { missing: offset.missing }),
    };
  },
});

function inversePower(eta: Node, linkPower: number): Node {
  return linkPower === 0 ? INVERSE_LINKS.log(eta) : ops.power(eta, 1 / linkPower);
}
