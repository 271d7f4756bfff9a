/** The trees that every ensemble but HistGradientBoosting is made of. */

import { lastAtMost } from "@pipeport/pipeline-model";
import { isAlwaysFinite, type Node, ops, type Tree } from "@pipeport/plan";
import type { Data } from "../data/data.js";
import { vectorOf } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Scope } from "../scope.js";

/** What a leaf adds to its ensemble, by its number among the tree's nodes. */
export type LeafValues = (id: number) => readonly number[];

const LARGEST_FLOAT = lastAtMost(Number.MAX_VALUE);

/** Whether they can be one ensemble. */
export function areTrees(members: readonly Saved[]): boolean {
  return members.every(({ lineage }) => /^sklearn\.(Decision|Extra)Tree[CR]/.test(lineage[0].name));
}

/** A tree raises on what float32 cannot hold, and on NaN unless it has a side for that. */
export function treeFeatures(
  tree: Saved,
  data: Data,
  scope: Scope,
  allowsNaN = takesNaN(tree, data),
): Node {
  const x = vectorOf(data, scope);
  const open = data.blocks.filter(({ value }) => !isAlwaysFinite(value));
  const unchecked = ops.concat(
    open.filter(({ vetted }) => vetted !== "finite").map(({ value }) => value),
  );
  if (!allowsNaN) scope.reject(ops.any(ops.isNotANumber(unchecked)), "its input has a null or NaN");
  // Counts and their weights stay small, and are too many to look through.
  const dense = open.filter(({ vetted }) => data.container !== "sparse" || vetted !== "finite");
  const sizes = ops.math("abs", ops.concat(dense.map(({ value }) => value)));
  scope.reject(ops.any(ops.greater(sizes, LARGEST_FLOAT)), "its input is too large for float32");
  return x;
}

export function takesNaN(tree: Saved, { container }: Data): boolean {
  const isConstrained = tree.has("monotonic_cst") && tree.version.isBefore(1, 9);
  return tree.is("allow_nan", true) && container !== "sparse" && !isConstrained;
}

/** `features` gives the ensemble's column for each of the tree's. A regressor's leaves are the default. */
export function treeOf(saved: Saved, leafOf = leafValues(saved), features?: Float64Array): Tree {
  const nodes = saved.object("tree_").get("nodes");
  const [lefts, rights, slots, thresholds, covers, nanSides] = [
    "left_child",
    "right_child",
    "feature",
    "threshold",
    "weighted_n_node_samples",
    "missing_go_to_left",
  ].map((name) => nodes.get(name).numbers());
  const width = saved.number("n_features_in_");
  // A child comes after its parent, so going backwards needs no recursion.
  const trees = new Array<Tree | undefined>(lefts.length);
  for (let id = lefts.length - 1; id >= 0; id--) {
    if (lefts[id] < 0) {
      // V8 keeps a small integer in the leaf itself, and a double in an object of its own.
      const count = covers[id] | 0;
      trees[id] = { value: leafOf(id), cover: count === covers[id] ? count : covers[id] };
      continue;
    }
    const [left, right] = [trees[lefts[id]], trees[rights[id]]];
    if (!left || !right || left === right || !(slots[id] >= 0 && slots[id] < width)) break;
    trees[lefts[id]] = trees[rights[id]] = undefined;
    const slot = (features?.[slots[id]] ?? slots[id]) | 0;
    const threshold = lastAtMost(thresholds[id]);
    trees[id] = { slot, threshold, nanGoesLeft: nanSides[id] === 1, left, right };
  }
  if (!trees[0]) throw saved.error("has a damaged tree.");
  return trees[0];
}

/** A regressor's value for each target. */
export function leafValues(saved: Saved, scale = 1): LeafValues {
  const [values, count] = [saved.object("tree_").numbers("values"), saved.number("n_outputs_")];
  if (count === 1) return (id) => [scale * values[id]];
  return (id) =>
    Array.from(values.subarray(id * count, (id + 1) * count), (value) => scale * value);
}

/** A classifier's probabilities, side by side for its targets. Before 1.4 a leaf holds counts. */
export function classShares(saved: Saved): LeafValues {
  const held = saved.object("tree_").get("values");
  const [values, [, targets, most]] = [held.numbers(), held.shape];
  const counts = saved.numbers("n_classes_");
  const holdsCounts = saved.version.isBefore(1, 4);
  // Most leaves of an unpruned tree are pure, and share their list.
  const pure = new Map<number, readonly number[]>();
  return (id) => {
    const shares: number[] = [];
    for (let target = 0; target < targets; target++) {
      const start = (id * targets + target) * most;
      let sum = holdsCounts ? 0 : 1;
      for (let at = 0; holdsCounts && at < counts[target]; at++) sum += values[start + at];
      for (let at = 0; at < counts[target]; at++) shares.push(values[start + at] / (sum || 1));
    }
    const only =
      targets === 1 && shares.every((share) => share === 0 || share === 1) ? shares.indexOf(1) : -1;
    if (only < 0) return shares.slice();
    if (!pure.has(only)) pure.set(only, shares);
    return pure.get(only) ?? shares;
  };
}
