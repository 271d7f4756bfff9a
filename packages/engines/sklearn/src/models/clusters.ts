import { entryAt, type Prediction } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { finiteMatrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader } from "../scope.js";
import { squaredDistances } from "./kernels.js";

function clusterOf(value: Node, count: number): Prediction {
  return { targets: [{ value, classes: upTo(count) }] };
}

function distancesTo(centres: string): Reader {
  return {
    transform(saved, data, scope) {
      const matrix = finiteMatrix(data, scope);
      return matrix.made(ops.math("sqrt", squaredDistances(matrix, saved.rows(centres))));
    },
  };
}

export const nearestCentre: Reader = {
  ...distancesTo("cluster_centers_"),
  predict(saved, data, scope) {
    const centres = saved.rows("cluster_centers_");
    if (centres.length === 0) throw scope.refusal("did not converge, and has no centres");
    return clusterOf(
      ops.argmin(ops.distances(finiteMatrix(data, scope).x, centres)),
      centres.length,
    );
  },
};

export const birch: Reader = {
  ...distancesTo("subcluster_centers_"),
  predict(saved, data, scope) {
    const distances = ops.distances(finiteMatrix(data, scope).x, saved.rows("subcluster_centers_"));
    const labels = saved.numbers("subcluster_labels_");
    return clusterOf(
      entryAt(ops.argmin(distances), labels),
      labels.reduce((a, b) => Math.max(a, b)) + 1,
    );
  },
};

/** A row goes down the tree of splits, which need not lead to its nearest centre. */
export const bisectingKMeans: Reader = {
  ...distancesTo("cluster_centers_"),
  predict(saved, data, scope) {
    const { x } = finiteMatrix(data, scope);
    const mean = saved.find("_X_mean")?.numbers();
    const labelOf = (node: Saved): Node => {
      if (!node.has("left")) return ops.constant(node.number("label"));
      const sides = [node.object("left"), node.object("right")];
      const centres = sides.map((side) =>
        side.numbers("center").map((own, at) => own + (mean?.[at] ?? 0)),
      );
      const [left, right] = ops.slotsOf(ops.distances(x, centres));
      return ops.choose(ops.atMost(left, right), labelOf(sides[0]), labelOf(sides[1]));
    };
    return clusterOf(
      labelOf(saved.object("_bisecting_tree")),
      saved.rows("cluster_centers_").length,
    );
  },
};
