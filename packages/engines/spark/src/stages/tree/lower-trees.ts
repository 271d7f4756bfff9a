import { type Columns, learnFromMidpoints } from "@pipeport/pipeline-model";
import { type Leaf, type Node, ops, type Tree, upTo } from "@pipeport/plan";
import type { FittedNode, FittedTrees } from "./fitted-trees.js";

export const TREE_TRAINING_PARAMS = [
  "bootstrap",
  "cacheNodeIds",
  "checkpointInterval",
  "featureSubsetStrategy",
  "impurity",
  "lossType",
  "maxBins",
  "maxDepth",
  "maxIter",
  "maxMemoryInMB",
  "minInfoGain",
  "minInstancesPerNode",
  "minWeightFractionPerNode",
  "numTrees",
  "pruneTree",
  "seed",
  "stepSize",
  "subsamplingRate",
  "validationIndicatorCol",
  "validationTol",
  "weightCol",
];

/** The plan's form of a tree. Leaves are visited from left to right. */
export function toTree(node: FittedNode, leaf: (node: FittedNode) => Leaf): Tree {
  const { split } = node;
  if (!split) return leaf(node);
  const { featureIndex: slot, values, numCategories } = split;
  const left = toTree(split.left, leaf);
  const right = toTree(split.right, leaf);
  if (numCategories < 0) return { slot, threshold: values[0], nanGoesLeft: false, left, right };
  // Spark tests for the smaller side, so a value that is no category at all goes to the larger.
  if (values.length <= Math.floor(numCategories / 2)) return { slot, members: values, left, right };
  const others = upTo(numCategories).filter((category) => !values.includes(category));
  return { slot, members: others, left: right, right: left };
}

/** The trees' predictions, each times its weight, added up or averaged. */
export function predictionOf(
  features: Node,
  fitted: FittedTrees,
  kind: "forest" | "boosted",
  columns: Columns,
): Node {
  const isForest = kind === "forest";
  const trees = fitted.roots.map((root, at) =>
    toTree(root, ({ prediction, stats }) => ({
      value: [isForest ? prediction : prediction * fitted.weights[at]],
      cover: stats[0],
    })),
  );
  learnFromMidpoints(features, trees, columns);
  const importances = importancesOf(fitted, ({ stats }) => stats[0], isForest);
  return ops.trees(features, { trees, aggregate: isForest ? "average" : "sum", importances });
}

/** `leafCol`: the number, from the left, of the leaf that each tree reaches. */
export function leavesReached(leafCol: string, features: Node, { roots }: FittedTrees): Node[] {
  return (leafCol === "" ? [] : roots).map((root) => {
    let count = 0;
    return ops.trees(features, {
      trees: [toTree(root, () => ({ value: [count++] }))],
      aggregate: "sum",
    });
  });
}

/** Spark's `featureImportances`: each split's gain, times the weight of the rows that reach it. */
export function importancesOf(
  { roots, numFeatures }: FittedTrees,
  weightOf: (node: FittedNode) => number,
  normalizesEachTree: boolean,
): number[] {
  const totals = new Array<number>(numFeatures).fill(0);
  const gainsOf = (node: FittedNode, gains: [number, number][]): [number, number][] => {
    const { split } = node;
    if (!split) return gains;
    gains.push([split.featureIndex, split.gain * weightOf(node)]);
    return gainsOf(split.right, gainsOf(split.left, gains));
  };
  for (const root of roots) {
    const gains = gainsOf(root, []);
    const divisor = normalizesEachTree ? total(gains.map(([, gain]) => gain)) : 1;
    if (divisor !== 0) for (const [slot, gain] of gains) totals[slot] += gain / divisor;
  }
  const whole = total(totals);
  return totals.map((share) => (whole === 0 ? 0 : share / whole));
}

export function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
