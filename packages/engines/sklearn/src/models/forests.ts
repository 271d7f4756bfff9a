import { mostProbable, type Prediction, regression } from "@pipeport/pipeline-model";
import { type Label, type Node, ops, upTo } from "@pipeport/plan";
import { type Data, dtypeNamed } from "../data/data.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import {
  classShares,
  type LeafValues,
  leafValues,
  takesNaN,
  treeFeatures,
  treeOf,
} from "./decision-tree.js";
import { outliers } from "./linear.js";

const EULER = 0.5772156649015329;

/** A lone tree is a forest of one. */
function membersOf(saved: Saved): Saved[] {
  return saved.state.has("n_estimators") ? saved.objects("estimators_") : [saved];
}

function averaged(
  saved: Saved,
  data: Data,
  scope: Scope,
  leavesOf: (tree: Saved) => LeafValues,
  width?: number,
): Node {
  const members = membersOf(saved);
  const trees = members.map((member) => treeOf(member, leavesOf(member)));
  return ops.trees(featuresOf(saved, data, scope), { trees, aggregate: "average" }, width);
}

/** Before 1.4 only a lone tree took NaN. */
function featuresOf(saved: Saved, data: Data, scope: Scope): Node {
  const [first] = membersOf(saved);
  const checksAhead = first !== saved && saved.version.isBefore(1, 4);
  return treeFeatures(first, data, scope, !checksAhead && takesNaN(first, data));
}

export const forestRegressor: Reader = {
  predict(saved, data, scope) {
    const count = saved.number("n_outputs_");
    return regression(averaged(saved, data, scope, leafValues, count > 1 ? count : undefined));
  },
};

export const forestClassifier: Reader = {
  predict(saved, data, scope) {
    const classes = classesByTarget(saved, saved.number("n_outputs_") > 1);
    return ofEachTarget(classes, averaged(saved, data, scope, classShares, classes.flat().length));
  },
};

export function classesByTarget(saved: Saved, hasSeveral: boolean): Label[][] {
  const classes = saved.get("classes_");
  return (hasSeveral ? classes.list() : [classes]).map((own) => own.labels());
}

/** The most probable class of each target, from their probabilities side by side. */
export function ofEachTarget(
  classes: readonly (readonly Label[])[],
  probability: Node,
): Prediction {
  if (classes.length === 1) return mostProbable(classes[0], probability);
  const targets = classes.map((own, at) => {
    const start = classes.slice(0, at).flat().length;
    const slots = own.map((_, index) => start + index);
    return { value: ops.argmax(ops.pick(probability, slots)), classes: own };
  });
  return { targets, probability };
}

export const isolationForest: Reader = {
  predict(saved, data, scope) {
    const members = saved.objects("estimators_");
    const [depths, remainders, features] = [
      "_decision_path_lengths",
      "_average_path_length_per_tree",
      "estimators_features_",
    ].map((name) => saved.list(name).map((own) => own.numbers()));
    // With every feature, the trees were fitted on the columns as they stand.
    const hasAll = saved.number("_max_features") === saved.number("n_features_in_");
    const trees = members.map((member, at) =>
      treeOf(
        member,
        (id) => [depths[at][id] + remainders[at][id] - 1],
        hasAll ? undefined : features[at],
      ),
    );
    const allowsNaN = !saved.version.isBefore(1, 6) && takesNaN(members[0], data);
    const depth = ops.trees(treeFeatures(members[0], data, scope, allowsNaN), {
      trees,
      aggregate: "sum",
    });
    const usual = members.length * averagePathLength(saved.number("_max_samples"));
    const score =
      usual === 0 ? ops.constant(0.5) : ops.power(2, ops.negate(ops.divide(depth, usual)));
    return outliers(ops.subtract(ops.negate(score), saved.number("offset_")));
  },
};

function averagePathLength(count: number): number {
  if (count <= 2) return Math.max(count - 1, 0);
  return 2 * (Math.log(count - 1) + EULER) - (2 * (count - 1)) / count;
}

/** One hot slot for each tree: its leaf. */
export const randomTreesEmbedding: Reader = {
  transform(saved, data, scope) {
    const members = saved.objects("estimators_");
    const encoder = saved.object("one_hot_encoder_");
    const features = featuresOf(saved, data, scope);
    const blocks = encoder.list("categories_").map((own, at) => {
      const leaves = [...own.numbers()];
      const trees = [treeOf(members[at], (id) => [leaves.indexOf(id)])];
      const value = ops.oneHot(ops.trees(features, { trees, aggregate: "sum" }), leaves.length);
      return { value, dtype: dtypeNamed(encoder.text("dtype")) };
    });
    return { container: saved.is("sparse_output", true) ? "sparse" : "array", blocks };
  },
};

export const dummyRegressor: Reader = {
  takesAnyColumns: true,
  predict: (saved) => regression(ops.constant(saved.numbers("constant_"))),
};

export const dummyClassifier: Reader = {
  takesAnyColumns: true,
  predict(saved, _data, scope) {
    const strategy = saved.text("_strategy");
    if (strategy === "stratified" || strategy === "uniform")
      throw scope.refusal("answers at random");
    const hasSeveral = saved.number("n_outputs_") > 1;
    const classes = classesByTarget(saved, hasSeveral);
    const priors = hasSeveral ? saved.list("class_prior_") : [saved.get("class_prior_")];
    const each = priors.flatMap((held, target) => {
      const prior = [...held.numbers()];
      if (strategy === "prior") return prior;
      const chosen =
        strategy === "constant"
          ? classes[target].indexOf(saved.get("constant").labels()[target])
          : prior.indexOf(Math.max(...prior));
      return upTo(prior.length).map((index) => Number(index === chosen));
    });
    return ofEachTarget(classes, ops.constant(each));
  },
};
