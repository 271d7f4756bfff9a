import type { Columns, Outputs } from "@pipeport/pipeline-model";
import {
  binaryProbability,
  classifyByMargin,
  column,
  number,
  type ParamValues,
  regress,
} from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { flinkStage, LABEL, predictorParams } from "../flink-stage.js";
import type { ModelData } from "../model-data.js";

const classifierParams = { ...predictorParams, rawPredictionCol: column("rawPrediction") };

/** None of the three has an intercept. */
interface Fitted {
  readonly coefficients: Float64Array;
}

function readCoefficients(data: ModelData): Fitted {
  return data.record((record) => ({ coefficients: record.vector() }));
}

function marginOf(featuresCol: string, { coefficients }: Fitted, columns: Columns): Node {
  return ops.dot(columns.exactVector(featuresCol, coefficients.length), coefficients);
}

export const LinearRegressionModel = flinkStage({
  name: "LinearRegressionModel",
  isModel: true,
  params: predictorParams,
  read: readCoefficients,
  lower(params, fitted, columns) {
    const prediction = marginOf(params.featuresCol, fitted, columns);
    return regress({ ...params, labelCol: LABEL }, columns, prediction);
  },
});

export const LinearSVCModel = flinkStage({
  name: "LinearSVCModel",
  isModel: true,
  params: { ...classifierParams, threshold: number(0) },
  read: readCoefficients,
  lower(params, fitted, columns) {
    const margin = marginOf(params.featuresCol, fitted, columns);
    // The other way round from Spark's.
    const raw = ops.concat([margin, ops.negate(margin)]);
    return classify(params, columns, raw, ops.atLeast(margin, params.threshold));
  },
});

export const LogisticRegressionModel = flinkStage({
  name: "LogisticRegressionModel",
  isModel: true,
  params: classifierParams,
  read: (data) =>
    data.record((record) => {
      const coefficients = record.vector();
      record.skipTrailer(8);
      return { coefficients };
    }),
  lower(params, fitted, columns) {
    const margin = marginOf(params.featuresCol, fitted, columns);
    // What Flink calls the raw prediction is the probability of each class.
    return classify(params, columns, binaryProbability(ops.negate(margin)), ops.atLeast(margin, 0));
  },
});

function classify(
  params: ParamValues<typeof classifierParams>,
  columns: Columns,
  raw: Node,
  isPositive: Node,
): Outputs {
  return classifyByMargin({ ...params, labelCol: LABEL }, columns, raw, ops.indicator(isPositive));
}
