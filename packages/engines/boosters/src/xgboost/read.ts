import { InputError } from "@pipeport/errors";
import { ByteCursor, decodeText, JsonRecord, parseJson } from "@pipeport/files";
import { upTo } from "@pipeport/plan";
import { parseUbjson } from "./ubjson.js";

/** A fitted XGBoost model, in whichever of its three formats it was saved. */
export interface Booster {
  readonly version: readonly number[];
  /** "gbtree", "dart" or "gblinear". */
  readonly kind: string;
  readonly objective: string;
  /** In the units of the prediction: one for all outputs, or one for each. */
  readonly baseScores: readonly number[];
  /** Whether they are margins already, as they were before version 1. */
  readonly isBaseMargin: boolean;
  readonly featureCount: number;
  readonly featureNames?: readonly string[];
  /** By feature, from 3.1. */
  readonly categories: ReadonlyMap<number, StoredCategories>;
  readonly outputCount: number;
  readonly treesPerRound: number;
  readonly bestIteration?: number;
  readonly trees: readonly BoosterTree[];
  /** For gblinear: each feature's weight in each output, and then the biases. */
  readonly weights: readonly number[];
}

/** Numbers, or with `offsets` the bytes of texts. */
export interface StoredCategories {
  readonly offsets?: readonly number[];
  readonly values: readonly number[];
}

export interface BoosterTree {
  readonly output: number;
  readonly weight: number;
  readonly nodes: readonly BoosterNode[];
}

export interface BoosterNode {
  /** -1 in a leaf. */
  readonly left: number;
  readonly right: number;
  readonly feature: number;
  /** The threshold, below which a value goes left; or a leaf's value. */
  readonly value: number;
  readonly defaultsLeft: boolean;
  /** The sum of the hessians of the training rows that reached it. */
  readonly cover?: number;
  /** In a categorical split, the categories that go right. */
  readonly categories?: readonly number[];
}

/** Whether a release before this one saved the booster. */
export function isBefore({ version }: Booster, ...release: readonly number[]): boolean {
  const steps = release.map((part, at) => (version[at] ?? 0) - part);
  return (steps.find((step) => step !== 0) ?? 0) < 0;
}

export function readBooster(bytes: Uint8Array, source: string): Booster {
  try {
    const start = String.fromCharCode(...bytes.subarray(0, 16));
    const brace = start.search(/\{[L"\s]/);
    // XGBoost4J-Spark before 3.0 may put the number of classes first.
    if (brace !== 0 && brace !== 4) return fromLegacy(bytes);
    const body = bytes.subarray(brace);
    const json =
      start[brace + 1] === "L" ? parseUbjson(body) : parseJson(decodeText(body, source), source);
    return fromJson(new JsonRecord(json, source));
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError(`${source} is no XGBoost model: ${error.message}.`);
    throw error;
  }
}

function fromJson(root: JsonRecord): Booster {
  const learner = root.record("learner");
  const about = learner.record("learner_model_param");
  const outer = learner.record("gradient_booster");
  const model = (outer.has("gbtree") ? outer.record("gbtree") : outer).record("model");
  const count = (record: JsonRecord, name: string): number =>
    record.has(name) ? Number(record.string(name)) : 1;
  const outputCount = Math.max(count(about, "num_class"), count(about, "num_target"), 1);
  const trees = model.has("trees") ? model.records("trees") : [];
  const outputs = model.has("tree_info") ? model.numbers("tree_info") : [];
  const drops =
    [outer, model].find((record) => record.has("weight_drop"))?.numbers("weight_drop") ?? [];
  const attributes = learner.record("attributes");
  const names = learner.has("feature_names") ? learner.strings("feature_names") : [];
  return {
    version: root.numbers("version"),
    kind: outer.string("name"),
    objective: learner.record("objective").string("name"),
    baseScores: about
      .string("base_score")
      .replace(/[[\]]/g, "")
      .split(",")
      .map(Number)
      .map(Math.fround),
    isBaseMargin: false,
    featureCount: count(about, "num_feature"),
    featureNames: names.length > 0 ? names : undefined,
    categories: categoriesIn(model),
    outputCount,
    treesPerRound:
      outputCount *
      (model.has("gbtree_model_param")
        ? count(model.record("gbtree_model_param"), "num_parallel_tree")
        : 1),
    bestIteration: attributes.has("best_iteration")
      ? count(attributes, "best_iteration")
      : undefined,
    trees: trees.flatMap((tree, at) => {
      const [weight, nodes] = [Math.fround(drops[at] ?? 1), nodesIn(tree)];
      const size = count(tree.record("tree_param"), "size_leaf_vector");
      return size > 1
        ? upTo(size).map((output) => ({
            output,
            weight,
            nodes: forOutput(tree, nodes, output, size),
          }))
        : { output: outputs[at], weight, nodes };
    }),
    weights: model.has("weights") ? model.numbers("weights").map(Math.fround) : [],
  };
}

function categoriesIn(model: JsonRecord): Map<number, StoredCategories> {
  const columns = model.has("cats") ? model.record("cats").records("enc") : [];
  const entries = columns.map((column, feature): [number, StoredCategories] => {
    const offsets = column.has("offsets") ? column.numbers("offsets") : undefined;
    return [feature, { offsets, values: column.numbers("values") }];
  });
  return new Map(entries.filter(([, { offsets, values }]) => (offsets ?? values).length > 0));
}

/** A tree whose leaves are vectors, as the tree of one output. From 3.2 a leaf's `right` is its number. */
function forOutput(
  tree: JsonRecord,
  nodes: readonly BoosterNode[],
  output: number,
  size: number,
): BoosterNode[] {
  const isByLeaf = tree.has("leaf_weights");
  const weights = tree.numbers(isByLeaf ? "leaf_weights" : "base_weights");
  return nodes.map((node, id) => {
    if (node.left !== -1) return node;
    const value = weights[(isByLeaf ? node.right : id) * size + output];
    if (value === undefined) throw new RangeError("a leaf has no weights");
    return { ...node, value: Math.fround(value) };
  });
}

function nodesIn(tree: JsonRecord): BoosterNode[] {
  const column = (name: string): number[] => (tree.has(name) ? tree.numbers(name) : []);
  const [rights, features, values] = ["right_children", "split_indices", "split_conditions"].map(
    (name) => tree.numbers(name),
  );
  const defaults = Array.isArray(tree.json.default_left) ? tree.json.default_left : [];
  const [all, starts, sizes] = ["categories", "categories_segments", "categories_sizes"].map(
    column,
  );
  const categories = new Map(
    column("categories_nodes").map((node, at) => [
      node,
      all.slice(starts[at], starts[at] + sizes[at]),
    ]),
  );
  const covers = column("sum_hessian");
  return tree.numbers("left_children").map((left, at) => ({
    left,
    right: rights[at],
    feature: features[at],
    value: Math.fround(values[at]),
    defaultsLeft: Boolean(defaults[at]),
    cover: covers[at],
    categories: categories.get(at),
  }));
}

/** The sizes, in bytes, of the C structs that the old binary format is made of. */
const [LEARNER, ENSEMBLE, TREE] = [136, 160, 148];
/** The numbers that it keeps of each node, of which the second is its cover. */
const NODE_STATISTICS = 4;

function fromLegacy(bytes: Uint8Array): Booster {
  const cursor = new ByteCursor(bytes, true);
  // The number of classes is written big-endian, so it starts with zeros where no base score does.
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[3] !== 0 && bytes[3] !== 0x3f) cursor.skip(4);
  if (String.fromCharCode(...bytes.subarray(cursor.at, cursor.at + 4)) === "binf") cursor.skip(4);
  const struct = (size: number, count: number): number[] => {
    const fields = cursor.list(count, () => cursor.int32());
    cursor.skip(size - 4 * count);
    return fields;
  };
  const baseScore = cursor.float32();
  const [featureCount, classCount, , , major, minor] = struct(LEARNER - 4, 6);
  const [objective, kind] = upTo(2).map(() => cursor.text(cursor.int64()));
  if (kind !== "gbtree" && kind !== "dart")
    throw new RangeError("it is in the old binary format, and holds no trees");
  const [treeCount] = struct(ENSEMBLE, 1);
  const trees = cursor.list(treeCount, () => {
    const [, nodeCount] = struct(TREE, 2);
    const nodes = cursor.list(nodeCount, (): BoosterNode => {
      const [, left, right, split] = struct(16, 4);
      return {
        left,
        right,
        feature: split & 0x7fff_ffff,
        defaultsLeft: split < 0,
        value: cursor.float32(),
      };
    });
    return nodes.map((node) => {
      const [, cover] = cursor.list(NODE_STATISTICS, () => cursor.float32());
      return { ...node, cover };
    });
  });
  const outputs = cursor.list(treeCount, () => cursor.int32());
  const drops =
    kind === "dart" && treeCount > 0 ? cursor.list(cursor.int64(), () => cursor.float32()) : [];
  const outputCount = Math.max(classCount, 1);
  return {
    version: [major, minor],
    kind,
    objective,
    baseScores: [baseScore],
    isBaseMargin: major < 1,
    featureCount,
    categories: new Map(),
    outputCount,
    treesPerRound: outputCount,
    trees: trees.map((nodes, at) => ({ output: outputs[at], weight: drops[at] ?? 1, nodes })),
    weights: [],
  };
}
