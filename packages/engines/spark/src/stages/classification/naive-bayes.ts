import { quote } from "@pipeport/errors";
import type { Matrix } from "@pipeport/pipeline-model";
import { classifierParams, classify, oneOf } from "@pipeport/pipeline-model";
import { type Node, ops, possibleValues } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { total } from "../tree/lower-trees.js";
import { softmaxIn } from "./softmax.js";

interface Fitted {
  /** The log of each class's prior. */
  readonly pi: Float64Array;
  /** By class: the log of each feature's probability, or its mean for a Gaussian model. */
  readonly theta: Matrix;
  /** By class: each feature's variance, for a Gaussian model. */
  readonly sigma?: Matrix;
}

const RAW_PREDICTIONS = {
  multinomial: (x: Node, { pi, theta }: Fitted): Node => ops.linear(x, theta.rows, [...pi]),
  complement(x: Node, { theta }: Fitted): Node {
    const scores = ops.linear(x, theta.rows);
    const highest = ops.reduce("max", scores);
    const logSum = ops.math("log", ops.sum(ops.math("exp", ops.subtract(scores, highest))));
    return ops.subtract(scores, ops.add(logSum, highest));
  },
  bernoulli(x: Node, { pi, theta }: Fitted): Node {
    const absent = theta.rows.map((row) => row.map((log) => Math.log1p(-Math.exp(log))));
    const weights = theta.rows.map((row, at) => row.map((log, slot) => log - absent[at][slot]));
    return ops.linear(
      x,
      weights,
      absent.map((row, at) => pi[at] + total([...row])),
    );
  },
  gaussian(x: Node, { pi, theta, sigma = theta }: Fitted): Node {
    const scores = theta.rows.map((means, at) => {
      const gaps = ops.subtract(x, means);
      const distance = ops.sum(ops.divide(ops.multiply(gaps, gaps), sigma.rows[at]));
      return ops.subtract(
        pi[at],
        ops.divide(ops.add(distance, total([...sigma.rows[at].map(Math.log)])), 2),
      );
    });
    return ops.concat(scores);
  },
};

export const NaiveBayesModel = sparkStage({
  name: "NaiveBayesModel",
  isModel: true,
  params: {
    ...classifierParams,
    modelType: oneOf(["multinomial", "complement", "bernoulli", "gaussian"], "multinomial"),
  },
  trainingOnly: ["smoothing", "weightCol"],
  async load(saved): Promise<Fitted> {
    const row = await saved.row();
    return {
      pi: row.vector("pi"),
      theta: row.matrix("theta"),
      sigma: row.has("sigma") ? row.matrix("sigma") : undefined,
    };
  },
  lower(params, fitted, columns, { version }) {
    const { featuresCol, modelType } = params;
    const x = columns.exactVector(featuresCol, fitted.theta.columnCount);
    if (
      modelType === "bernoulli" &&
      !possibleValues(x)?.every((value) => value === 0 || value === 1)
    ) {
      const isOther = ops.and(ops.isNonZero(x), ops.not(ops.equal(x, 1)));
      columns.reject(ops.any(isOther), `${quote(featuresCol)} holds a value other than 0 and 1`);
    }
    const countsOnly =
      (modelType === "multinomial" || modelType === "complement") && !version.isBefore(3);
    if (countsOnly && !isNeverNegative(x)) {
      const isOther = ops.or(ops.less(x, 0), ops.isNotANumber(x));
      columns.reject(ops.any(isOther), `${quote(featuresCol)} holds a negative count or NaN`);
    }
    const raw = RAW_PREDICTIONS[modelType](x, fitted);
    return classify(params, columns, { raw, probability: softmaxIn(version, raw) });
  },
});

function isNeverNegative(node: Node): boolean {
  const values = possibleValues(node);
  if (values) return values.every((value) => value >= 0);
  if (node.kind === "choose") return node.inputs.slice(1).every(isNeverNegative);
  const keepsSign =
    node.kind === "concat" || (node.kind === "arithmetic" && node.operator === "multiply");
  return node.kind === "terms" || (keepsSign && node.inputs.every(isNeverNegative));
}
