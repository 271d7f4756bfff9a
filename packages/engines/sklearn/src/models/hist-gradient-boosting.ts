import { byDecision, logistic, regression } from "@pipeport/pipeline-model";
import { type Node, ops, type Tree, upTo } from "@pipeport/plan";
import { squeezed } from "../composites/members.js";
import { type Data, taken } from "../data/data.js";
import { marginOf } from "../data/last-bits.js";
import { vectorOf } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";
import { inverseLink } from "./linear.js";

const WORDS_IN_BITSET = 8;

export const histBoostingRegressor: Reader = {
  predict: (saved, data, scope) =>
    regression(inverseLink(saved.object("_loss"), rawOf(saved, data, scope), scope)),
};

export const histBoostingClassifier: Reader = {
  predict(saved, data, scope) {
    const decision = rawOf(saved, data, scope);
    return byDecision(saved.get("classes_").labels(), decision, logistic(decision));
  },
};

function rawOf(saved: Saved, data: Data, scope: Scope): Node {
  const rounds = saved.list("_predictors").map((round) => round.list());
  const known = saved
    .object("_bin_mapper")
    .list("bin_thresholds_")
    .map((own) => own.numbers());
  const features = featuresOf(saved, data, scope);
  const margins = known.map((edges, slot) => marginOf(ops.slot(features, slot), edges));
  const sums = Array.from(saved.numbers("_baseline_prediction"), (baseline, index) => {
    const trees = rounds.map((round) => treeOf(round[index].object(), known, margins));
    return ops.add(ops.trees(features, { trees, aggregate: "sum" }), baseline);
  });
  return squeezed(ops.concat(sums));
}

/** From 1.4 the categorical columns come first, as codes, with NaN for one that is unseen. */
function featuresOf(saved: Saved, data: Data, scope: Scope): Node {
  const flags = [...(saved.find("is_categorical_")?.numbers() ?? [])];
  const placesOf = (flag: number): number[] =>
    upTo(flags.length).filter((at) => flags[at] === flag);
  const preprocessor = saved.find("_preprocessor")?.object();
  if (preprocessor) {
    const encoder = preprocessor.list("transformers_")[0].list()[1].object();
    const parts = [scope.transform(encoder, taken(data, placesOf(1))), taken(data, placesOf(0))];
    return ops.concat(parts.map((part) => vectorOf(part, scope)));
  }
  const x = vectorOf(data, scope);
  const codes = ops.pick(x, placesOf(1));
  const isOdd = ops.or(ops.greater(codes, 255), ops.greater(codes, ops.math("floor", codes)));
  scope.unsupported(ops.any(isOdd), "a category is no whole number below 256");
  return x;
}

/** `known` has each categorical feature's categories. Any other goes the way of a missing value. */
function treeOf(
  predictor: Saved,
  known: readonly Float64Array[],
  margins: readonly number[],
): Tree {
  const nodes = predictor.get("nodes");
  const field = (name: string): Float64Array => nodes.get(name).numbers();
  const [values, counts, areLeaves] = ["value", "count", "is_leaf"].map(field);
  const [lefts, rights, slots] = ["left", "right", "feature_idx"].map(field);
  const [thresholds, nanSides] = ["num_threshold", "missing_go_to_left"].map(field);
  const [areCategorical, bitsets] = ["is_categorical", "bitset_idx"].map(field);
  const words = predictor.numbers("raw_left_cat_bitsets");
  const take = (id: number): Tree => {
    if (areLeaves[id]) return { value: [values[id]], cover: counts[id] };
    const slot = slots[id] | 0;
    if (!(lefts[id] > id && rights[id] > lefts[id] && known[slot]))
      throw predictor.error("has a damaged tree.");
    const [left, right, nanGoesLeft] = [take(lefts[id]), take(rights[id]), nanSides[id] === 1];
    if (!areCategorical[id])
      return { slot, threshold: thresholds[id] + margins[slot], nanGoesLeft, left, right };
    const goesLeft = (category: number): boolean =>
      ((words[bitsets[id] * WORDS_IN_BITSET + (category >>> 5)] >>> category) & 1) === 1;
    const members = [...known[slot]].filter((category) => goesLeft(category) !== nanGoesLeft);
    return nanGoesLeft
      ? { slot, members, left: right, right: left }
      : { slot, members, left, right };
  };
  return take(0);
}
