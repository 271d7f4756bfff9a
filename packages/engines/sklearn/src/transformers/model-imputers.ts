/** Imputers that work a value out from the rest of its row. */

import { type Node, ops, upTo } from "@pipeport/plan";
import { predicted, total } from "../composites/members.js";
import type { Data } from "../data/data.js";
import { matrixOf, vectorOf } from "../data/matrix.js";
import { expandedSlack, nearest, weightsOf } from "../models/neighbours.js";
import { oneOf, type Reader } from "../scope.js";
import { asFloats, missingFlags, withIndicator } from "./imputers.js";

/** As a share of a distance. The slack is about ten times the rounding that is really met. */
const MOST_SLACK = { float64: 1e-9, float32: 1e-4 };

export const knnImputer: Reader = {
  transform(saved, given, scope) {
    oneOf({ nan_euclidean: true }, saved, "metric", scope);
    const data = asFloats(saved, given, scope);
    const [matrix, [flags]] = [matrixOf(data, scope, true), missingFlags(saved, data, scope)];
    const masks = saved.rows("_mask_fit_X");
    const points = saved
      .rows("_fit_X")
      .map((row, at) => row.map((own, slot) => (masks[at][slot] ? Number.NaN : own)));
    const byFeature = ops.transposed(points);
    const distances = distancesWithGaps(ops.choose(flags, Number.NaN, matrix.x), byFeature);
    const zeroed = points.map((point) => point.map((own) => own || 0));
    const slack = expandedSlack(ops.choose(flags, 0, matrix.x), zeroed, matrix.dtype, matrix.dtype);
    const each = byFeature.flatMap((column, slot) => {
      const donors = upTo(column.length).filter((at) => !Number.isNaN(column[at]));
      if (donors.length === 0) return saved.is("keep_empty_features", true) ? ops.constant(0) : [];
      const values = Float64Array.from(donors, (at) => column[at]);
      const isMissing = ops.slot(flags, slot);
      const all = { values: ops.pick(distances, donors), slackAt: slack };
      const near = nearest(all, saved.number("n_neighbors"), [values], scope, isMissing);
      if (saved.is("weights", "distance")) {
        const least = ops.slot(near.distances, 0);
        const isRough = ops.greater(slack(least), ops.multiply(least, MOST_SLACK[matrix.dtype]));
        scope.unsupported(ops.and(isMissing, isRough), "rounding shows in its neighbours' weights");
      }
      const weights = weightsOf(
        saved,
        near.distances,
        ops.not(ops.isNotANumber(near.distances)),
        scope,
      );
      const average = ops.divide(
        ops.sum(ops.multiply(ops.gather(values, near.slots), weights)),
        ops.sum(weights),
      );
      const mean = values.reduce((sum, own) => sum + own) / values.length;
      const fill = ops.choose(ops.equal(ops.sum(weights), 0), mean, average);
      return ops.choose(isMissing, fill, ops.slot(matrix.x, slot));
    });
    return withIndicator(saved, complete(matrix.made(ops.concat(each))), [flags], scope);
  },
};

/** Over the features that both have, scaled up to all. It is NaN where they share none. */
function distancesWithGaps(x: Node, byFeature: readonly Float64Array[]): Node {
  const squares = byFeature.map((column, slot) => {
    const gaps = ops.subtract(ops.slot(x, slot), column);
    return ops.choose(ops.isNotANumber(gaps), 0, ops.multiply(gaps, gaps));
  });
  const present = ops
    .transposed(byFeature)
    .map((point) => point.map((own) => Number(!Number.isNaN(own))));
  const shared = ops.linear(ops.indicator(ops.not(ops.isNotANumber(x))), present);
  return ops.math("sqrt", ops.multiply(ops.divide(total(squares), shared), byFeature.length));
}

/** Each round has an estimator for each column, which predicts it from the others as they then stand. */
export const iterativeImputer: Reader = {
  transform(saved, given, scope) {
    if (saved.is("sample_posterior", true)) throw scope.refusal("draws its values at random");
    const data = asFloats(saved, given, scope);
    const [matrix, [flags]] = [matrixOf(data, scope, true), missingFlags(saved, data, scope)];
    const initial = saved.object("initial_imputer_");
    const row = ops.slotsOf(vectorOf(scope.transform(initial, data), scope));
    const statistics = initial.numbers("statistics_");
    const areEmpty =
      saved.find("_is_empty_feature")?.numbers() ??
      statistics.map((own) => Number(Number.isNaN(own)));
    const places = upTo(matrix.width).filter((at) => row.length === matrix.width || !areEmpty[at]);
    for (const triplet of saved.number("n_iter_") > 0 ? saved.list("imputation_sequence_") : []) {
      const [feature, others, estimator] = triplet.list();
      const at = feature.number();
      if (areEmpty[places[at]]) continue;
      const features = complete(
        matrix.made(ops.concat(Array.from(others.numbers(), (other) => row[other]))),
      );
      const value = predicted(scope.predict(estimator.object(), features));
      const clipped = ops.clamp(
        value,
        saved.numbers("_min_value")[at],
        saved.numbers("_max_value")[at],
      );
      row[at] = ops.choose(
        ops.slot(flags, places[at]),
        matrix.rounded(clipped),
        ops.slot(matrix.x, places[at]),
      );
    }
    return withIndicator(saved, complete(matrix.made(ops.concat(row))), [flags], scope);
  },
};

function complete(data: Data): Data {
  return { ...data, blocks: data.blocks.map((block) => ({ ...block, vetted: "finite" })) };
}
