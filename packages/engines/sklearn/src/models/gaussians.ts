/** Models that measure a row against the mean and the covariance of each class or component. */

import { byDecision, digamma, mostProbable, type Prediction } from "@pipeport/pipeline-model";
import { type Label, type Node, ops, upTo } from "@pipeport/plan";
import { lastSlot } from "../composites/members.js";
import { finiteMatrix, Matrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { oneOf, type Reader } from "../scope.js";
import { METRICS, type Points } from "./kernels.js";
import { outliers, softmaxClassifier } from "./linear.js";

const sumOf = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0);

/** The squared length of a row, once it is centred and turned by a matrix with a row for each feature. */
function whitenedSquare(x: Node, mean: Float64Array, turn: Points): Node {
  const turned = ops.linear(ops.subtract(x, mean), ops.transposed(turn));
  return ops.sum(ops.multiply(turned, turned));
}

function byScores(classes: readonly Label[], scores: Node): Prediction {
  const decision =
    classes.length === 2 ? ops.subtract(lastSlot(scores), ops.slot(scores, 0)) : scores;
  return { ...mostProbable(classes, ops.softmax(scores), scores), decision };
}

export const linearDiscriminant: Reader = {
  ...softmaxClassifier,
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    const centred = saved.is("solver", "svd")
      ? ops.subtract(matrix.x, saved.numbers("xbar_"))
      : matrix.x;
    const axes = ops.transposed(saved.rows("scalings_")).slice(0, saved.number("_max_components"));
    return matrix.made(ops.linear(centred, axes));
  },
};

export const quadraticDiscriminant: Reader = {
  predict(saved, data, scope) {
    const { x } = finiteMatrix(data, scope);
    const [rotations, scalings, priors] = [
      saved.list("rotations_"),
      saved.list("scalings_"),
      saved.numbers("priors_"),
    ];
    const scores = saved.rows("means_").map((mean, index) => {
      const spreads = scalings[index].numbers();
      const turn = rotations[index]
        .rows()
        .map((row) => row.map((own, at) => own * spreads[at] ** -0.5));
      const distance = ops.add(whitenedSquare(x, mean, turn), sumOf(spreads.map(Math.log)));
      return ops.add(ops.multiply(distance, -0.5), Math.log(priors[index]));
    });
    return byScores(saved.get("classes_").labels(), ops.concat(scores));
  },
};

/** From 1.6 it has priors and probabilities. With equal priors, the label ignores the spreads. */
export const nearestCentroid: Reader = {
  predict(saved, data, scope) {
    const [matrix, classes] = [finiteMatrix(data, scope), saved.get("classes_").labels()];
    const { euclidean, manhattan } = METRICS;
    const metric = oneOf({ euclidean, manhattan }, saved, "metric", scope);
    const centroids = saved.rows("centroids_");
    const targets = [{ value: ops.argmin(metric(matrix, centroids, 2)), classes }];
    const priors = saved.find("class_prior_")?.numbers();
    if (!priors) return { targets };
    const spreads = saved.numbers("within_class_std_dev_").map((spread) => spread || 1);
    const scaled = new Matrix(ops.divide(matrix.x, spreads), "float64", matrix.isSparse, "finite");
    const distances = metric(
      scaled,
      centroids.map((row) => row.map((own, at) => own / spreads[at])),
      2,
    );
    const scores = ops.subtract(
      priors.map((prior) => 2 * Math.log(prior)),
      ops.multiply(distances, distances),
    );
    const even = 1 / classes.length;
    const areEven = priors.every((prior) => Math.abs(prior - even) <= 1e-8 + 1e-5 * even);
    const answer = byScores(classes, scores);
    return areEven ? { ...answer, targets, followsProbability: false } : answer;
  },
};

export const ellipticEnvelope: Reader = {
  predict(saved, data, scope) {
    if (!saved.has("precision_")) throw scope.refusal("was fitted with store_precision=False");
    const gaps = ops.subtract(finiteMatrix(data, scope).x, saved.numbers("location_"));
    const distance = ops.sum(ops.multiply(ops.linear(gaps, saved.rows("precision_")), gaps));
    return outliers(ops.subtract(ops.negate(distance), saved.number("offset_")));
  },
};

/** What all components share cancels, and is left out. */
function mixture(logWeights: (saved: Saved, width: number) => readonly number[]): Reader {
  return {
    predict(saved, data, scope) {
      const { x, width } = finiteMatrix(data, scope);
      const weights = logWeights(saved, width);
      const each = saved.rows("means_").map((mean, index) => {
        const factor = choleskyOf(saved, index, width);
        const height = weights[index] + sumOf(factor.map((row, at) => Math.log(row[at])));
        return ops.add(ops.multiply(whitenedSquare(x, mean, factor), -0.5), height);
      });
      const scores = ops.concat(each);
      return { ...byDecision(upTo(each.length), scores, ops.softmax(scores)), decision: undefined };
    },
  };
}

/** The factor of a component's precision, as a full matrix. */
function choleskyOf(saved: Saved, index: number, width: number): Float64Array[] {
  const all = saved.numbers("precisions_cholesky_");
  const entryOf: Readonly<Record<string, (row: number, column: number) => number>> = {
    full: (row, column) => all[(index * width + row) * width + column],
    tied: (row, column) => all[row * width + column],
    diag: (row, column) => (row === column ? all[index * width + row] : 0),
    spherical: (row, column) => (row === column ? all[index] : 0),
  };
  const entry = entryOf[saved.text("covariance_type")];
  return upTo(width).map((row) => Float64Array.from(upTo(width), (column) => entry(row, column)));
}

export const gaussianMixture = mixture((saved) => [...saved.numbers("weights_")].map(Math.log));

export const bayesianMixture = mixture((saved, width) => {
  const [freedoms, precisions] = [
    saved.numbers("degrees_of_freedom_"),
    saved.numbers("mean_precision_"),
  ];
  return expectedLogWeights(saved).map((weight, index) => {
    // A tied covariance has one number for all.
    const freedom = freedoms[index] ?? freedoms[0];
    const logDeterminant = sumOf(upTo(width).map((at) => psi((freedom - at) / 2)));
    return weight + (logDeterminant - width * Math.log(freedom) - width / precisions[index]) / 2;
  });
});

function expectedLogWeights(saved: Saved): number[] {
  if (!saved.is("weight_concentration_prior_type", "dirichlet_process"))
    return [...saved.numbers("weight_concentration_")].map(psi);
  const [taken, left] = saved.list("weight_concentration_").map((own) => [...own.numbers()]);
  const ofWhole = taken.map((own, at) => psi(own + left[at]));
  const passed = left.map((own, at) => psi(own) - ofWhole[at]);
  return taken.map((own, at) => psi(own) - ofWhole[at] + sumOf(passed.slice(0, at)));
}

function psi(x: number): number {
  const folded = digamma(ops.constant(x));
  return folded.kind === "constant" ? Number(folded.value) : Number.NaN;
}
