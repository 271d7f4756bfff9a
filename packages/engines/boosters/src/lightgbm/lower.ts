import { quote } from "@pipeport/errors";
import type { Node, Tree } from "@pipeport/plan";
import { nextDouble, ops, upTo } from "@pipeport/plan";
import { BoosterFeatures, type Details, everyOf } from "../booster-features.js";
import type { Faults } from "../faults.js";
import { LinearLeaves } from "./linear-leaves.js";
import type { LightGbmModel } from "./read.js";
import { numbersIn } from "./read.js";

/** The rounds to use. A count that is not above 0 takes all the rest. */
interface Rounds {
  readonly startIteration: number;
  readonly numIterations: number;
}

export function lightGbmScores(
  vector: Node,
  { header, trees, featureCount, outputCount: outputs }: LightGbmModel,
  given: Rounds,
  faults: Faults,
): { raw: Node; prediction: Node } & Details {
  const features = new BoosterFeatures(vector, WAYS);
  const first = given.startIteration * outputs;
  const used = trees.slice(
    first,
    given.numIterations > 0 ? first + given.numIterations * outputs : undefined,
  );
  const linear = used.some((tree) => tree.get("is_linear") === "1")
    ? new LinearLeaves(vector, used, (feature) => features.slot(feature, "number"), faults)
    : undefined;
  const all = used.map((tree) => {
    const leaves = linear?.leavesOf(tree) ?? constantLeaves(tree);
    return toTree(tree, leaves, features, featureCount - 1, faults);
  });
  const ensembles = upTo(outputs).map((output) => all.filter((_, at) => at % outputs === output));
  const sums = linear
    ? features.sums(ensembles, "sum", linear.width).map((terms) => linear.valueOf(terms))
    : features.sums(ensembles);
  const raw = outputs === 1 ? sums[0] : ops.concat(sums);
  // A random forest averages its trees, though not for its raw score.
  const score = header.has("average_output") ? ops.divide(raw, used.length / outputs) : raw;
  const numbered = (tree: ReadonlyMap<string, string>): Tree[] => {
    const leaves = constantLeaves(tree).map((_, number) => ({ value: [number] }));
    return [toTree(tree, leaves, features, featureCount - 1, faults)];
  };
  return {
    raw,
    prediction: converted(score, header.get("objective") ?? "custom", faults),
    leaves: () => ops.concat(features.sums(used.map(numbered))),
    contributions: () =>
      linear
        ? undefined
        : everyOf(ensembles.map((own) => features.contributions(own, ops.constant(0)))),
  };
}

function converted(score: Node, objective: string, faults: Faults): Node {
  const [name] = objective.split(" ");
  const steepness = Number(/sigmoid:(\S+)/.exec(objective)?.[1] ?? 1);
  if (/^(binary|multiclassova|cross_entropy)$/.test(name))
    return ops.math("sigmoid", ops.multiply(score, steepness));
  if (name === "multiclass") return ops.softmax(score);
  if (name === "cross_entropy_lambda") return ops.math("log1p", ops.math("exp", score));
  if (/^(poisson|gamma|tweedie)$/.test(name)) return ops.math("exp", score);
  if (objective.endsWith(" sqrt")) return ops.multiply(score, ops.math("abs", score));
  if (/^(regression(_l1)?|huber|fair|quantile|mape|lambdarank|rank_xendcg|custom)$/.test(name))
    return score;
  throw faults.refusal(`has the objective ${quote(name)}, which pipeport does not know`);
}

const LARGEST_ZERO = Math.fround(1e-35);

const WAYS = {
  number: (values: Node): Node => values,
  zeroAsMissing: (values: Node): Node =>
    ops.choose(ops.atMost(ops.math("abs", values), LARGEST_ZERO), Number.NaN, values),
  category: ops.truncate,
};

/** A split's `decision_type` has a bit for each of these, and then two for what counts as missing. */
const [IS_CATEGORICAL, DEFAULTS_LEFT] = [1, 2];

const [NOTHING, ZERO] = [0, 1];

function constantLeaves(saved: ReadonlyMap<string, string>): Tree[] {
  const covers = numbersIn(saved, "leaf_count");
  return numbersIn(saved, "leaf_value").map((value, at) => ({ value: [value], cover: covers[at] }));
}

function toTree(
  saved: ReadonlyMap<string, string>,
  leaves: readonly Tree[],
  features: BoosterFeatures<keyof typeof WAYS>,
  highest: number,
  faults: Faults,
): Tree {
  const names = [
    "split_feature",
    "threshold",
    "decision_type",
    "left_child",
    "right_child",
    "cat_boundaries",
    "cat_threshold",
  ];
  const [splits, thresholds, decisions, lefts, rights, starts, words] = names.map((name) =>
    numbersIn(saved, name),
  );
  const unused = new Set(splits.keys());
  // A leaf's number is written as its complement.
  const take = (id: number): Tree => {
    if (id < 0 && ~id < leaves.length) return leaves[~id];
    if (!unused.delete(id) || !(splits[id] >= 0 && splits[id] <= highest))
      throw faults.error("has a damaged tree.");
    const [left, right, threshold] = [take(lefts[id]), take(rights[id]), thresholds[id]];
    if (decisions[id] & IS_CATEGORICAL) {
      const bits = words.slice(starts[threshold], starts[threshold + 1]);
      const members = upTo(32 * bits.length).filter(
        (category) => (bits[category >>> 5] >>> category) & 1,
      );
      return { slot: features.slot(splits[id], "category"), members, left, right };
    }
    const missing = decisions[id] >> 2;
    // Where nothing counts as missing, NaN is read as 0.
    const nanGoesLeft =
      missing === NOTHING ? threshold >= 0 : (decisions[id] & DEFAULTS_LEFT) !== 0;
    return {
      slot: features.slot(splits[id], missing === ZERO ? "zeroAsMissing" : "number"),
      // What is this near 0 is read as 0.
      threshold: threshold === -LARGEST_ZERO ? nextDouble(threshold, -1) : threshold,
      nanGoesLeft,
      left,
      right,
    };
  };
  return take(splits.length > 0 ? 0 : -1);
}
