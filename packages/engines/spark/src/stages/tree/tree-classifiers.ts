import {
  binaryProbability,
  bothSides,
  type Columns,
  classifierParams,
  classify,
  column,
  learnFromMidpoints,
} from "@pipeport/pipeline-model";
import { type Leaf, type Node, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import type { FittedTrees } from "./fitted-trees.js";
import {
  importancesOf,
  leavesReached,
  predictionOf,
  TREE_TRAINING_PARAMS,
  toTree,
  total,
} from "./lower-trees.js";
import { readEnsemble, readTree } from "./read-trees.js";

const shared = {
  isModel: true,
  params: { ...classifierParams, leafCol: column("") },
  trainingOnly: TREE_TRAINING_PARAMS,
};

export const DecisionTreeClassificationModel = sparkStage({
  ...shared,
  name: "DecisionTreeClassificationModel",
  load: readTree,
  lower(given, fitted, columns) {
    const features = columns.vector(given.featuresCol, fitted.numFeatures);
    // With no column of scores to write, a lone tree gives its leaf's class whatever the thresholds.
    const isBare = given.rawPredictionCol === "" && given.probabilityCol === "";
    const params = isBare ? { ...given, thresholds: undefined } : given;
    return {
      ...classify(params, columns, votesOf(features, fitted, "sum", columns)),
      [params.leafCol]: leavesReached(params.leafCol, features, fitted)[0],
    };
  },
});

export const RandomForestClassificationModel = sparkStage({
  ...shared,
  name: "RandomForestClassificationModel",
  load: readEnsemble,
  lower(params, fitted, columns) {
    const features = columns.vector(params.featuresCol, fitted.numFeatures);
    return {
      ...classify(params, columns, votesOf(features, fitted, "shares", columns)),
      [params.leafCol]: ops.concat(leavesReached(params.leafCol, features, fitted)),
    };
  },
});

export const GBTClassificationModel = sparkStage({
  ...shared,
  name: "GBTClassificationModel",
  load: readEnsemble,
  lower(params, fitted, columns) {
    const features = columns.vector(params.featuresCol, fitted.numFeatures);
    const margin = predictionOf(features, fitted, "boosted", columns);
    const probability = binaryProbability(ops.multiply(margin, -2));
    return {
      ...classify(params, columns, { raw: bothSides(margin), probability }),
      [params.leafCol]: ops.concat(leavesReached(params.leafCol, features, fitted)),
    };
  },
});

function votesOf(
  features: Node,
  fitted: FittedTrees,
  aggregate: "sum" | "shares",
  columns: Columns,
): { raw: Node; probability: Node } {
  const leaf = aggregate === "shares" ? sharedLeaves() : leafOf;
  const trees = fitted.roots.map((root) => toTree(root, ({ stats }) => leaf(stats)));
  learnFromMidpoints(features, trees, columns);
  const importances = importancesOf(fitted, ({ stats }) => total(stats), true);
  const classCount = fitted.roots[0].stats.length;
  const raw = ops.trees(features, { trees, aggregate, importances }, classCount);
  return { raw, probability: ops.divide(raw, ops.sum(raw)) };
}

function leafOf(counts: readonly number[]): Leaf {
  return { value: counts, cover: total(counts) };
}

/** The millions of leaves of a deep forest hold few rows each, so most have the counts of another. */
function sharedLeaves(): (counts: readonly number[]) => Leaf {
  const known = new Map<number, Leaf>();
  return (counts) => {
    const key = counts.reduce((hash, count) => (hash * 1021 + count) % 2 ** 20, 0);
    const twin = known.get(key);
    if (twin?.value.every((count, at) => count === counts[at])) return twin;
    const leaf = leafOf(counts);
    if (Number.isInteger(key)) known.set(key, leaf);
    return leaf;
  };
}
