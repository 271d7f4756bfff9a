import { mostProbable } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { total } from "../composites/members.js";
import { finiteMatrix, type Matrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

/** From each class's joint log likelihood. */
function bayes(likelihoods: (saved: Saved, matrix: Matrix, scope: Scope) => Node): Reader {
  return {
    predict(saved, data, scope) {
      const scores = likelihoods(saved, finiteMatrix(data, scope), scope);
      return mostProbable(saved.get("classes_").labels(), ops.softmax(scores), scores);
    },
  };
}

export const gaussianBayes = bayes((saved, { x }) => {
  const [variances, priors] = [saved.rows("var_"), saved.numbers("class_prior_")];
  const each = saved.rows("theta_").map((means, index) => {
    const spread = variances[index].reduce((sum, own) => sum + Math.log(2 * Math.PI * own), 0);
    const gaps = ops.subtract(x, means);
    const distance = ops.sum(ops.divide(ops.multiply(gaps, gaps), variances[index]));
    return ops.subtract(Math.log(priors[index]) - spread / 2, ops.multiply(distance, 0.5));
  });
  return ops.concat(each);
});

export const multinomialBayes = bayes((saved, { x }) =>
  ops.linear(x, saved.rows("feature_log_prob_"), [...saved.numbers("class_log_prior_")]),
);

export const complementBayes = bayes((saved, { x }) =>
  ops.linear(x, saved.rows("feature_log_prob_")),
);

export const bernoulliBayes = bayes((saved, matrix) => {
  const [logs, priors] = [saved.rows("feature_log_prob_"), saved.numbers("class_log_prior_")];
  const absent = logs.map((row) => row.map((log) => Math.log(1 - Math.exp(log))));
  return ops.linear(
    saved.has("binarize") ? binarized(matrix, saved.numbers("binarize")) : matrix.x,
    logs.map((row, index) => row.map((log, slot) => log - absent[index][slot])),
    absent.map((row, index) => priors[index] + row.reduce((sum, log) => sum + log, 0)),
  );
});

export function binarized(matrix: Matrix, threshold: Float64Array): Node {
  return ops.indicator(ops.greater(matrix.x, matrix.cast(threshold)[0]));
}

export const categoricalBayes = bayes((saved, { x }, scope) => {
  const tables = saved.list("feature_log_prob_").map((table) => ops.transposed(table.rows()));
  const codes = ops.truncate(x);
  const isUnknown = ops.or(
    ops.less(codes, 0),
    ops.atLeast(
      codes,
      tables.map(({ length }) => length),
    ),
  );
  scope.reject(ops.any(isUnknown), "a category is beyond those that it was fitted on");
  const sum = total(tables.map((table, slot) => ops.rowAt(ops.slot(codes, slot), table)));
  return ops.add(sum, saved.numbers("class_log_prior_"));
});
