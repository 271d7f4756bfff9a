import type { JsonRecord } from "@pipeport/files";
import {
  byDecision,
  lastAtMost,
  logistic,
  multilabel,
  type Prediction,
  regression,
} from "@pipeport/pipeline-model";
import { type Node, ops, type Tree, upTo } from "@pipeport/plan";
import type { Categorical } from "../categories.js";
import type { Faults } from "../faults.js";
import type { CatBoostModel } from "./read.js";
import {
  type Combinations,
  combinationsOf,
  type Element,
  entriesOf,
  hashOf,
  rankOf,
  UNNAMED_REMEDY,
} from "./statistics.js";

/** A split, given the tree for where it does not hold and the tree for where it does. */
type Test = (no: Tree, yes: Tree) => Tree;

export function catBoostCategoricals(
  model: CatBoostModel,
  faults: Faults,
): Map<number, Categorical> {
  const entries = model.categoricals.map((feature, at): [number, Categorical] => [
    feature.number("flat_feature_index"),
    { categories: namesOf(model, at, faults), unseen: "isMissing", missing: "raises" },
  ]);
  return new Map(entries);
}

/** The pool's categories are in one list. A feature's own are those that its hashes show, if any do. */
function namesOf(model: CatBoostModel, index: number, faults: Faults): string[] {
  const { hashes, statistics, counts } = model;
  const feature = model.categoricals[index];
  const isOwn = (element: JsonRecord): boolean =>
    element.json.combination_element === "cat_feature_value" &&
    element.json.cat_feature_index === index;
  const users = statistics.filter((each) => each.records("elements").some(isOwn));
  const alone = users.find((each) => each.records("elements").length === 1);
  const tested = feature.has("values") ? feature.numbers("values").map((value) => value | 0) : [];
  const known = new Set(hashes.values());
  if (!tested.every((hash) => known.has(hash)))
    throw faults.refusal("keeps only the hash of some of its categories", UNNAMED_REMEDY);
  const table = alone && counts ? entriesOf(counts.record(alone.string("identifier"))) : undefined;
  const isUsed = (hash: number): boolean =>
    tested.includes(hash) || (table?.has(hashOf(hash)) ?? users.length > 0);
  return [...hashes].filter(([, hash]) => isUsed(hash)).map(([name]) => name);
}

/** `vector` has each categorical feature as its code. The default for `isClassifier` goes by the loss. */
export function catBoostPrediction(
  vector: Node,
  model: CatBoostModel,
  faults: Faults,
  givesRawScores = false,
): Prediction {
  const { loss, classes = [0, 1], threshold } = model;
  const raw = rawScores(vector, model, faults);
  if (givesRawScores) return regression(raw);
  if (loss === "Poisson" || loss === "Tweedie") return regression(ops.math("exp", raw));
  if (loss === "RMSEWithUncertainty") {
    const [mean, logSpread] = ops.slotsOf(raw);
    return regression(ops.concat([mean, ops.math("exp", ops.multiply(logSpread, 2))]));
  }
  if (loss === "MultiLogloss" || loss === "MultiCrossEntropy")
    return { targets: multilabel(ops.greater(raw, 0)), probability: ops.math("sigmoid", raw) };
  if (loss === "Logloss" || loss === "CrossEntropy") {
    const value = ops.indicator(ops.greater(raw, -Math.log(1 / threshold - 1)));
    return {
      targets: [{ value, classes }],
      probability: logistic(raw),
      followsProbability: threshold === 0.5,
    };
  }
  if (!loss.startsWith("MultiClass")) return regression(raw);
  if (classes.length !== raw.width) throw faults.refusal("has classes of which it met no row");
  const isEach = loss === "MultiClassOneVsAll";
  const answer = byDecision(classes, raw, isEach ? ops.math("sigmoid", raw) : ops.softmax(raw));
  return { ...answer, decision: undefined, followsProbability: !isEach };
}

function rawScores(vector: Node, model: CatBoostModel, faults: Faults): Node {
  const { features, sources, tests } = testsOf(vector, model, faults);
  const testOf = (split: JsonRecord): Test => {
    const test = tests[split.number("split_index")];
    if (!test) throw faults.error("has a damaged tree.");
    return test;
  };
  const width = model.biases.length;
  const leafOf = (value: readonly number[], cover: number): Tree => {
    if (value.length !== width) throw faults.error("has a damaged tree.");
    return { value, cover };
  };
  const trees = model.trees.map((tree) =>
    model.isOblivious
      ? obliviousTree(tree, width, testOf, leafOf)
      : nestedTree(tree, testOf, leafOf),
  );
  const sum = ops.trees(
    features,
    { trees, aggregate: "sum", features: sources },
    width > 1 ? width : undefined,
  );
  return ops.add(ops.multiply(sum, model.scale), width > 1 ? model.biases : model.biases[0]);
}

type LeafOf = (value: readonly number[], cover: number) => Tree;

/** Each level has one test, which is one bit of the leaf's number. */
function obliviousTree(
  tree: JsonRecord,
  width: number,
  testOf: (split: JsonRecord) => Test,
  leafOf: LeafOf,
): Tree {
  const [values, covers] = [tree.numbers("leaf_values"), tree.numbers("leaf_weights")];
  const tests = tree.has("splits") ? tree.records("splits").map(testOf) : [];
  const take = (level: number, leaf: number): Tree =>
    level < 0
      ? leafOf(values.slice(leaf * width, (leaf + 1) * width), covers[leaf])
      : tests[level](take(level - 1, leaf), take(level - 1, leaf + 2 ** level));
  return take(tests.length - 1, 0);
}

function nestedTree(node: JsonRecord, testOf: (split: JsonRecord) => Test, leafOf: LeafOf): Tree {
  if (!node.has("split"))
    return leafOf([node.json.value].flat().map(Number), node.number("weight"));
  const [no, yes] = ["left", "right"].map((side) => nestedTree(node.record(side), testOf, leafOf));
  return testOf(node.record("split"))(no, yes);
}

/** In the order of `split_index`: each number's borders, each category's values, each statistic's borders. */
function testsOf(
  vector: Node,
  model: CatBoostModel,
  faults: Faults,
): { features: Node; sources: number[]; tests: Test[] } {
  const slotOf = (feature: JsonRecord): number => feature.number("flat_feature_index");
  const listed = (feature: JsonRecord, name: string): number[] =>
    feature.has(name) ? feature.numbers(name) : [];
  const hashes = model.categoricals.map((_, at) =>
    namesOf(model, at, faults).map((name) => model.hashes.get(name) ?? 0),
  );
  const above =
    (slot: number, threshold: number, nanGoesLeft: boolean): Test =>
    (left, right) => ({ slot, threshold, nanGoesLeft, left, right });
  const ofNumbers = model.numbers.flatMap((feature) =>
    listed(feature, "borders").map((border) =>
      above(slotOf(feature), edgeOf(border), !nanIsAbove(feature)),
    ),
  );
  const ofCategories = model.categoricals.flatMap((feature, at) =>
    listed(feature, "values").map((value): Test => {
      const [slot, members] = [slotOf(feature), [hashes[at].indexOf(value | 0)]];
      return (right, left) => ({ slot, members, left, right });
    }),
  );
  const featureOf = (element: JsonRecord): { kind: string; index: number; feature: JsonRecord } => {
    const kind = element.string("combination_element");
    const index = element.number(
      kind === "float_feature" ? "float_feature_index" : "cat_feature_index",
    );
    const feature = (kind === "float_feature" ? model.numbers : model.categoricals)[index];
    if (!feature) throw faults.error("has a damaged statistic.");
    return { kind, index, feature };
  };
  const elementOf = (element: JsonRecord): Element => {
    const { kind, index, feature } = featureOf(element);
    const x = ops.slot(vector, slotOf(feature));
    if (kind === "cat_feature_value") return { code: x, values: hashes[index] };
    const holds =
      kind === "float_feature"
        ? ops.or(
            ops.greater(x, edgeOf(element.number("border"))),
            nanIsAbove(feature) ? ops.isNotANumber(x) : ops.FALSE,
          )
        : ops.equal(x, hashes[index].indexOf(element.number("value") | 0));
    return { code: ops.indicator(holds), values: [0, 1] };
  };
  const tables = new Map<string, Combinations>();
  const ranks = model.statistics.map((statistic) => {
    const identifier = statistic.string("identifier");
    if (!model.counts?.has(identifier)) throw faults.error("has a statistic with no table.");
    const table = model.counts.record(identifier);
    const known =
      tables.get(identifier) ??
      combinationsOf(table, statistic.records("elements").map(elementOf), faults);
    tables.set(identifier, known);
    return rankOf(statistic, table, known, faults);
  });
  const ofStatistics = model.statistics.flatMap((statistic, at) =>
    upTo(statistic.numbers("borders").length).map((rank) =>
      above(model.featureCount + at, rank + 0.5, false),
    ),
  );
  // In contributions, all statistics of the same columns count as one feature.
  const combinations = model.statistics.map((statistic) =>
    statistic
      .records("elements")
      .map((element) => slotOf(featureOf(element).feature))
      .sort(),
  );
  const keys = [...upTo(model.featureCount), ...combinations].map(String);
  return {
    features: ops.concat([vector, ...ranks]),
    sources: keys.map((key) => keys.indexOf(key)),
    tests: [...ofNumbers, ...ofCategories, ...ofStatistics],
  };
}

function edgeOf(border: number): number {
  return lastAtMost(Math.fround(border));
}

function nanIsAbove(feature: JsonRecord): boolean {
  return feature.json.nan_value_treatment === "AsTrue";
}
