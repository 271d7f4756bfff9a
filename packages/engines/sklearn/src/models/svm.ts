import { type Prediction, regression } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { total } from "../composites/members.js";
import { pairsOf, tally, votesOf } from "../composites/multiclass.js";
import type { Data } from "../data/data.js";
import { finiteMatrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import { kernelOf } from "./kernels.js";
import { outliers, product } from "./linear.js";

const LEAST_SHARE = 1e-7;

/** For each row of weights over the support vectors. A linear kernel needs only their sum. */
function decisions(saved: Saved, weights: readonly Float64Array[], data: Data, scope: Scope): Node {
  const matrix = finiteMatrix(data, scope);
  const [points, bias] = [saved.rows("support_vectors_"), saved.numbers("_intercept_")];
  if (!saved.is("kernel", "linear"))
    return product(kernelOf(saved, matrix, points, scope), weights, bias);
  const sums = weights.map((row) => {
    const sum = new Float64Array(matrix.width);
    for (const [at, point] of points.entries())
      for (let slot = 0; slot < sum.length; slot++) sum[slot] += row[at] * point[slot];
    return sum;
  });
  return product(matrix.x, sums, bias);
}

export const svr: Reader = {
  predict: (saved, data, scope) =>
    regression(decisions(saved, saved.rows("_dual_coef_"), data, scope)),
};

export const oneClassSvm: Reader = {
  predict(saved, data, scope) {
    const decision = decisions(saved, saved.rows("_dual_coef_"), data, scope);
    return outliers(decision, ops.greater(decision, 0));
  },
};

/** Each pair of classes votes, for the first where its margin is above 0. The probabilities have no say. */
export const svc: Reader = {
  predict(saved, data, scope): Prediction {
    const classes = saved.get("classes_").labels();
    const count = classes.length;
    const all = decisions(saved, pairWeights(saved), data, scope);
    const margins = ops.slotsOf(all);
    const tallied = (): Node =>
      tally(
        margins.map((margin) => ops.less(margin, 0)),
        margins.map(ops.negate),
        count,
      );
    const votes = votesOf(
      margins.map((margin) => ops.not(ops.greater(margin, 0))),
      count,
    );
    const isByClass = count > 2 && saved.is("decision_function_shape", "ovr");
    const decision = isByClass ? tallied() : count === 2 ? ops.negate(all) : all;
    const value = ops.argmax(isByClass && saved.is("break_ties", true) ? decision : votes);
    const hasShares = saved.methods.includes("predict_proba");
    const probability = hasShares ? coupled(pairShares(saved, all), count) : undefined;
    return { targets: [{ value, classes }], decision, probability };
  },
};

/** The support vectors stand class by class, and each has a weight against every other class. */
function pairWeights(saved: Saved): Float64Array[] {
  const duals = saved.rows("_dual_coef_");
  const owners = [...saved.numbers("_n_support")].flatMap((size, index) => upTo(size).fill(index));
  return pairsOf(duals.length + 1).map(([first, second]) =>
    Float64Array.from(owners, (owner, at) => {
      if (owner === first) return duals[second - 1][at];
      return owner === second ? duals[first][at] : 0;
    }),
  );
}

/** By Platt's scaling: the probability of each pair's first class. */
function pairShares(saved: Saved, margins: Node): Node {
  const line = ops.add(ops.multiply(margins, saved.numbers("_probA")), saved.numbers("_probB"));
  return ops.clamp(ops.math("sigmoid", ops.negate(line)), LEAST_SHARE, 1 - LEAST_SHARE);
}

/** The second method of Wu, Lin and Weng. It stops far from its limit, so each sweep is libsvm's own. */
function coupled(shares: Node, count: number): Node {
  const [pairs, all] = [pairsOf(count), upTo(count)];
  const beats = (a: number, b: number): Node => {
    const at = pairs.findIndex((pair) => pair.includes(a) && pair.includes(b));
    return a < b ? ops.slot(shares, at) : ops.subtract(1, ops.slot(shares, at));
  };
  const entry = (a: number, b: number): Node =>
    a === b
      ? total(
          all
            .filter((other) => other !== a)
            .map((other) => ops.multiply(beats(other, a), beats(other, a))),
        )
      : ops.negate(ops.multiply(beats(a, b), beats(b, a)));
  const rows = all.map((a) => ops.concat(all.map((b) => entry(a, b))));
  const start = ops.constant(all.map(() => 1 / count));
  return ops.repeat(start, rows, Math.max(100, count), (current, matrix) => {
    let products = ops.concat(matrix.map((row) => ops.sum(ops.multiply(row, current))));
    let form = ops.sum(ops.multiply(current, products));
    const error = ops.reduce("max", ops.math("abs", ops.subtract(products, form)));
    const isSettled = ops.less(error, 0.005 / count);
    let next = current;
    for (const [index, row] of matrix.entries()) {
      const [own, diagonal] = [ops.slot(products, index), ops.slot(row, index)];
      const step = ops.divide(ops.subtract(form, own), diagonal);
      const scale = ops.add(1, step);
      const gain = ops.multiply(step, ops.add(ops.multiply(step, diagonal), ops.multiply(own, 2)));
      form = ops.divide(ops.divide(ops.add(form, gain), scale), scale);
      products = ops.divide(ops.add(products, ops.multiply(step, row)), scale);
      next = ops.divide(
        ops.add(
          next,
          ops.multiply(
            step,
            all.map((at) => Number(at === index)),
          ),
        ),
        scale,
      );
    }
    return { next: ops.choose(isSettled, current, next), isSettled };
  });
}

export const kernelRidge: Reader = {
  predict(saved, data, scope) {
    const kernel = kernelOf(saved, finiteMatrix(data, scope), saved.rows("X_fit_"), scope);
    return regression(product(kernel, byTarget(saved, "dual_coef_"), [0]));
  },
};

/** A row for each target, of an attribute that is flat or has a column for each. */
export function byTarget(saved: Saved, name: string): Float64Array[] {
  return saved.get(name).shape.length > 1 ? ops.transposed(saved.rows(name)) : saved.rows(name);
}
