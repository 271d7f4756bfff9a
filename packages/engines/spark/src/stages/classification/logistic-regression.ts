import { InputError } from "@pipeport/errors";
import type { Matrix } from "@pipeport/pipeline-model";
import {
  binaryProbability,
  bothSides,
  classifierParams,
  classify,
  dotProduct,
  matrixProduct,
  number,
} from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";
import { OPTIMIZER_PARAMS } from "../optimizer-params.js";
import { softmaxIn } from "./softmax.js";

export interface Fitted {
  readonly coefficientMatrix: Matrix;
  readonly interceptVector: Float64Array;
  readonly isMultinomial: boolean;
}

const BOUNDS = ["lower", "upper"].flatMap((side) => [
  `${side}BoundsOnCoefficients`,
  `${side}BoundsOnIntercepts`,
]);

const LogisticStage = sparkStage({
  name: "LogisticRegressionModel",
  isModel: true,
  params: { ...classifierParams, threshold: number(0.5) },
  trainingOnly: [...OPTIMIZER_PARAMS, ...BOUNDS, "family"],
  async load(saved): Promise<Fitted> {
    const row = await saved.row();
    const isOld = row.has("coefficients"); // Spark 2.0 had two classes only.
    return {
      coefficientMatrix: isOld ? row.rowMatrix("coefficients") : row.matrix("coefficientMatrix"),
      interceptVector: isOld
        ? Float64Array.of(row.number("intercept"))
        : row.vector("interceptVector"),
      isMultinomial: !isOld && row.flag("isMultinomial"),
    };
  },
  package: "classification",
  save: (fitted) => [
    ["numClasses", stored.INTEGER, fitted.isMultinomial ? fitted.interceptVector.length : 2],
    ["numFeatures", stored.INTEGER, fitted.coefficientMatrix.columnCount],
    ["interceptVector", stored.VECTOR, stored.vector(fitted.interceptVector)],
    ["coefficientMatrix", stored.MATRIX, stored.matrix(fitted.coefficientMatrix)],
    ["isMultinomial", stored.BOOLEAN, fitted.isMultinomial],
  ],
  lower(params, { coefficientMatrix, interceptVector, isMultinomial }, columns, { version }) {
    const features = columns.exactVector(params.featuresCol, coefficientMatrix.columnCount);
    if (isMultinomial) {
      // `threshold` plays no part here, even with two classes.
      const raw = matrixProduct(features, coefficientMatrix, [...interceptVector]);
      return classify(params, columns, { raw, probability: softmaxIn(version, raw) });
    }
    // The binary model holds its coefficients dense, however they were saved.
    const dense = { ...coefficientMatrix, isSparse: false };
    const margin = dotProduct(features, dense, interceptVector[0]);
    const raw = bothSides(margin);
    const probability = binaryProbability(ops.slot(raw, 0));
    const { thresholds: both } = params;
    const threshold = both ? 1 / (1 + both[0] / both[1]) : params.threshold;
    const isPositive =
      params.rawPredictionCol === ""
        ? ops.greater(ops.slot(probability, 1), threshold)
        : ops.greater(margin, Math.log(threshold / (1 - threshold)));
    const decision = {
      prediction: ops.indicator(isPositive),
      followsProbability: threshold === 0.5,
    };
    return classify(params, columns, { raw, probability, decision });
  },
});

export class LogisticRegressionModel extends LogisticStage {
  /** A row for each class, or one row for a binomial model. */
  get coefficientMatrix(): number[][] {
    return this.fitted.coefficientMatrix.rows.map((row) => [...row]);
  }

  get interceptVector(): number[] {
    return [...this.fitted.interceptVector];
  }

  get coefficients(): number[] {
    return binomial(this).coefficientMatrix[0];
  }

  get intercept(): number {
    return binomial(this).interceptVector[0];
  }
}

function binomial(model: LogisticRegressionModel): LogisticRegressionModel {
  if (!model.fitted.isMultinomial) return model;
  throw new InputError(`${model.uid} is multinomial. Use coefficientMatrix and interceptVector.`);
}
