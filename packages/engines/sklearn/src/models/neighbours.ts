import { mostProbable, regression } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { shares, squeezed } from "../composites/members.js";
import type { Data } from "../data/data.js";
import { finiteMatrix, type Matrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { oneOf, type Reader, type Scope } from "../scope.js";
import { classesByTarget, ofEachTarget } from "./forests.js";
import { METRICS, type Points, squaredDistances, squaredLength } from "./kernels.js";
import { outliers } from "./linear.js";
import { byTarget } from "./svm.js";

/** So many more than the nearest are looked at, to see whether a tie for the last place matters. */
const RUNNERS_UP = 8;
/** A few dozen last bits, of whatever a distance was computed from. */
const SLACK = { float64: 1e-14, float32: 1e-6 };

export interface Distances {
  readonly values: Node;
  /** How far the engine's rounding can move one that is about so large. */
  slackAt(distance: Node): Node;
}

export interface Neighbours {
  readonly slots: Node;
  readonly distances: Node;
}

/**
 * Which of some equally near points are taken hangs on the engine's algorithm. So a row is marked
 * where that shows: where those points differ in one of the `outcomes`, and `matters` holds.
 */
export function nearest(
  { values, slackAt }: Distances,
  count: number,
  outcomes: Points,
  scope: Scope,
  matters = ops.TRUE,
): Neighbours {
  const ranked = ops.least(values, count + RUNNERS_UP);
  const [ascending, seen] = [ops.gather(values, ranked), ops.widthOf(ranked)];
  if (seen > count) {
    const edge = ops.slot(ascending, count - 1);
    const isTied = ops.atMost(ops.math("abs", ops.subtract(ascending, edge)), slackAt(edge));
    const differs = outcomes.map((outcome) => {
      const own = ops.gather(outcome, ranked);
      return ops.any(ops.and(isTied, ops.not(ops.equal(own, ops.slot(own, count - 1)))));
    });
    const goesOn = seen < ops.widthOf(values) ? ops.slot(isTied, seen - 1) : ops.FALSE;
    const when = ops.and(matters, ops.slot(isTied, count), ops.or(goesOn, ...differs));
    scope.unsupported(when, "neighbours that differ tie for the last place");
  }
  const first = upTo(Math.min(count, seen));
  return { slots: ops.pick(ranked, first), distances: ops.pick(ascending, first) };
}

/** A brute search expands the square, whose rounding goes with the size of the points. */
export function expandedSlack(
  x: Node,
  points: Points,
  dtype: Matrix["dtype"],
  expandsIn: Matrix["dtype"] = "float64",
): Distances["slackAt"] {
  const largest = points.reduce((most, point) => Math.max(most, squaredLength(point)), 0);
  const error = ops.multiply(ops.add(ops.sum(ops.multiply(x, x)), largest), SLACK[expandsIn]);
  return (distance) => {
    const moved = ops.subtract(
      ops.math("sqrt", ops.add(ops.multiply(distance, distance), error)),
      distance,
    );
    return ops.add(moved, ops.multiply(distance, SLACK[dtype]));
  };
}

function distancesOf(saved: Saved, data: Data, scope: Scope): Distances {
  const [matrix, points] = [finiteMatrix(data, scope), saved.rows("_fit_X")];
  const params = saved.get("effective_metric_params_");
  if (params.find("w")) throw scope.refusal("weighs its features, which pipeport does not read");
  const metric = oneOf(METRICS, saved, "effective_metric_", scope);
  const values = metric(matrix, points, params.find("p")?.number() ?? 2);
  if (saved.is("_fit_method", "brute") && metric === METRICS.euclidean) {
    if (saved.is("weights", "distance")) {
      throw scope.refusal(
        "weighs by distances from a brute search, whose rounding shows where a row is near a neighbour",
        'Fit it on dense rows with algorithm="kd_tree", which finds the same neighbours.',
      );
    }
    return { values, slackAt: expandedSlack(matrix.x, points, matrix.dtype) };
  }
  const floor = Number(metric === METRICS.cosine);
  return {
    values,
    slackAt: (distance) => ops.multiply(ops.add(distance, floor), SLACK[matrix.dtype]),
  };
}

/** For the points whose flag holds. By distance, any at 0 share the whole weight. */
export function weightsOf(saved: Saved, distances: Node, counts: Node, scope: Scope): Node {
  if (!oneOf({ uniform: false, distance: true }, saved, "weights", scope))
    return ops.indicator(counts);
  const isSame = ops.equal(distances, 0);
  const inverse = ops.choose(counts, ops.divide(1, distances), 0);
  return ops.choose(ops.any(isSame), ops.indicator(isSame), inverse);
}

/** Each point's weight, and a way to have a list's entries for those points. */
interface Neighbourhood {
  readonly weights: Node;
  entries(list: Float64Array): Node;
}

function neighbourhood(saved: Saved, data: Data, scope: Scope): Neighbourhood {
  const all = distancesOf(saved, data, scope);
  if (!saved.has("radius") || saved.has("n_neighbors")) {
    const { slots, distances } = nearest(
      all,
      saved.number("n_neighbors"),
      byTarget(saved, "_y"),
      scope,
    );
    const everyOne = ops.equal(new Float64Array(ops.widthOf(slots)), 0);
    return {
      weights: weightsOf(saved, distances, everyOne, scope),
      entries: (list) => ops.gather(list, slots),
    };
  }
  const radius = ops.constant(saved.number("radius"));
  const gaps = ops.math("abs", ops.subtract(all.values, radius));
  const isClose = ops.and(ops.atMost(gaps, all.slackAt(radius)), ops.greater(gaps, 0));
  scope.unsupported(ops.any(isClose), "a neighbour is on the radius but for rounding");
  return {
    weights: weightsOf(saved, all.values, ops.atMost(all.values, radius), scope),
    entries: ops.constant,
  };
}

export const neighboursRegressor: Reader = {
  predict(saved, data, scope) {
    const { weights, entries } = neighbourhood(saved, data, scope);
    const sums = byTarget(saved, "_y").map((values) =>
      ops.sum(ops.multiply(entries(values), weights)),
    );
    return regression(squeezed(ops.divide(ops.concat(sums), ops.sum(weights))));
  },
};

export const neighboursClassifier: Reader = {
  predict(saved, data, scope) {
    const { weights, entries } = neighbourhood(saved, data, scope);
    const classes = classesByTarget(saved, saved.is("outputs_2d_", true));
    const fallbacks = saved.find("outlier_label_")?.labels();
    const isAlone = ops.equal(ops.sum(weights), 0);
    if (!fallbacks) scope.reject(isAlone, "there is no neighbour within its radius");
    const each = byTarget(saved, "_y").map((indices, target) => {
      const [own, labels] = [entries(indices), classes[target]];
      const votes = labels.map((_, index) =>
        ops.sum(ops.choose(ops.equal(own, index), weights, 0)),
      );
      if (!fallbacks) return shares(ops.concat(votes));
      if (!labels.includes(fallbacks[target]))
        scope.unsupported(isAlone, "a row has no neighbour, and the outliers' label is no class");
      const fallback = labels.map((label) => Number(label === fallbacks[target]));
      return ops.choose(isAlone, fallback, shares(ops.concat(votes)));
    });
    return ofEachTarget(classes, ops.concat(each));
  },
};

export const localOutlierFactor: Reader = {
  predict(saved, data, scope) {
    const [count, densities] = [saved.number("n_neighbors_"), saved.numbers("_lrd")];
    const reaches = Float64Array.from(saved.rows("_distances_fit_X_"), (own) => own[count - 1]);
    const { slots, distances } = nearest(
      distancesOf(saved, data, scope),
      count,
      [densities, reaches],
      scope,
    );
    const reach = ops.gather(reaches, slots);
    const farther = ops.choose(ops.greater(distances, reach), distances, reach);
    const sparseness = ops.add(ops.divide(ops.sum(farther), count), 1e-10);
    const factor = ops.multiply(
      ops.divide(ops.sum(ops.gather(densities, slots)), count),
      sparseness,
    );
    return outliers(ops.subtract(ops.negate(factor), saved.number("offset_")));
  },
};

/** LabelPropagation and LabelSpreading. */
export const labelPropagation: Reader = {
  predict(saved, data, scope) {
    const [matrix, points] = [finiteMatrix(data, scope), saved.rows("X_")];
    const byClass = ops.transposed(saved.rows("label_distributions_"));
    const squares = squaredDistances(matrix, points);
    const classes = saved.get("classes_").labels();
    if (oneOf({ rbf: true, knn: false }, saved, "kernel", scope)) {
      const weights = ops.math("exp", ops.multiply(squares, -saved.number("gamma")));
      const least = matrix.dtype === "float32" ? 1e-30 : 1e-290;
      scope.unsupported(ops.less(ops.sum(weights), least), "every weight underflows");
      return mostProbable(classes, shares(ops.linear(weights, byClass)));
    }
    const all = {
      values: ops.math("sqrt", squares),
      slackAt: expandedSlack(matrix.x, points, matrix.dtype),
    };
    const { slots } = nearest(all, saved.number("n_neighbors"), byClass, scope);
    const sums = byClass.map((own) => ops.sum(ops.gather(own, slots)));
    return { ...mostProbable(classes, shares(ops.concat(sums))), followsProbability: false };
  },
};
