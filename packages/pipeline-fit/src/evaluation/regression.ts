import { params } from "@pipeport/pipeline-model";
import { NUMERIC } from "../feature/columns.js";
import { dot, sum } from "../statistics/vectors.js";
import { defineEvaluator } from "./evaluator.js";

const { column, flag, oneOf, optional } = params;

export const RegressionEvaluator = defineEvaluator({
  name: "RegressionEvaluator",
  params: {
    predictionCol: column("prediction"),
    labelCol: column("label"),
    weightCol: optional(column()),
    metricName: oneOf(["rmse", "mse", "r2", "mae", "var"], "rmse"),
    throughOrigin: flag(false),
  },
  reads: ({ predictionCol, labelCol, weightCol }) =>
    [predictionCol, labelCol, weightCol].map((name) => [name, NUMERIC]),
  isLargerBetter: ({ metricName }) => metricName === "r2" || metricName === "var",
  measure({ predictionCol, labelCol, weightCol, metricName, throughOrigin }, rows) {
    const [predictions, labels] = [rows.numbers(predictionCol), rows.numbers(labelCol)];
    const weights = rows.weights(weightCol);
    const total = sum(weights);
    const mean = (values: Float64Array): number => dot(values, weights) / total;
    const spread = (values: Float64Array, centre: number): number =>
      mean(values.map((value) => (value - centre) ** 2));
    const errors = labels.map((label, row) => label - predictions[row]);
    switch (metricName) {
      case "mse":
        return spread(errors, 0);
      case "rmse":
        return Math.sqrt(spread(errors, 0));
      case "mae":
        return mean(errors.map(Math.abs));
      case "var":
        return spread(predictions, mean(labels));
      case "r2": {
        if (throughOrigin) return 1 - spread(errors, 0) / spread(labels, 0);
        // Spark multiplies the unbiased variance by the total weight less 1, whatever the weights.
        const correction = (total - 1) / (total - dot(weights, weights) / total);
        return 1 - spread(errors, 0) / (spread(labels, mean(labels)) * correction);
      }
    }
  },
});
