import { mostProbable, multilabel, regression, withComplement } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import type { Data } from "../data/data.js";
import { finiteMatrix, inRange } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { oneOf, type Reader, type Scope } from "../scope.js";

const ACTIVATIONS: Readonly<Record<string, (x: Node) => Node>> = {
  identity: (x) => x,
  logistic: (x) => ops.math("sigmoid", x),
  tanh: (x) => ops.math("tanh", x),
  relu: (x) => ops.clamp(x, 0, Infinity),
  softmax: (x) => ops.softmax(x),
  exp: (x) => ops.math("exp", x),
};

function outputOf(saved: Saved, data: Data, scope: Scope): Node {
  const [hidden, last] = ["activation", "out_activation_"].map((name) =>
    oneOf(ACTIVATIONS, saved, name, scope),
  );
  const biases = saved.list("intercepts_");
  return saved.list("coefs_").reduce((x, weights, at) => {
    const sums = ops.linear(x, ops.transposed(weights.rows()), [...biases[at].numbers()]);
    return at === biases.length - 1 ? last(sums) : hidden(sums);
  }, finiteMatrix(data, scope).x);
}

export const perceptronRegressor: Reader = {
  predict(saved, data, scope) {
    const output = outputOf(saved, data, scope);
    const grows = saved.is("out_activation_", "exp");
    return regression(grows ? inRange(output, "exponential", data.blocks, scope) : output);
  },
};

export const perceptronClassifier: Reader = {
  predict(saved, data, scope) {
    const [output, classes] = [outputOf(saved, data, scope), saved.get("classes_").labels()];
    if (saved.is("out_activation_", "softmax")) return mostProbable(classes, output);
    if (output.width !== 1)
      return { targets: multilabel(ops.greater(output, 0.5)), probability: output };
    const share = ops.slot(output, 0);
    const targets = [{ value: ops.indicator(ops.greater(share, 0.5)), classes }];
    return { targets, probability: withComplement(share), followsProbability: true };
  },
};

export const bernoulliMachine: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    const sums = ops.linear(matrix.x, saved.rows("components_"), [
      ...saved.numbers("intercept_hidden_"),
    ]);
    return matrix.made(ops.math("sigmoid", sums));
  },
};
