import type { SavedRecord } from "../../format/saved-record.js";
import type { SavedStage } from "../../format/saved-stage.js";

/** A node of a tree as Spark fitted it. */
export interface FittedNode {
  readonly prediction: number;
  readonly impurity: number;
  /** The weight of each class; or, for regression, the weight, the sum and the sum of squares. */
  readonly stats: readonly number[];
  readonly split?: FittedSplit;
}

export interface FittedSplit {
  readonly gain: number;
  readonly featureIndex: number;
  /** The threshold alone, or the categories that go left. */
  readonly values: readonly number[];
  /** -1 for a threshold. */
  readonly numCategories: number;
  readonly left: FittedNode;
  readonly right: FittedNode;
}

export interface FittedTrees {
  readonly numFeatures: number;
  readonly roots: readonly FittedNode[];
  readonly weights: readonly number[];
}

export async function readTree(saved: SavedStage): Promise<FittedTrees> {
  const numFeatures = saved.metadata.size("numFeatures");
  return { numFeatures, roots: [link(await saved.rows(), numFeatures, saved)], weights: [1] };
}

export async function readEnsemble(saved: SavedStage): Promise<FittedTrees> {
  const numFeatures = saved.metadata.size("numFeatures");
  // The columns are treeID, metadata and weights in Spark 3, and _1, _2 and _3 in Spark 4.
  const listed = (await saved.rows("treesMetadata"))
    .map((row) => ({ id: row.number(row.names()[0]), weight: row.number(row.names()[2]) }))
    .sort((a, b) => a.id - b.id);
  const count = saved.metadata.has("numTrees") ? saved.metadata.number("numTrees") : listed.length;
  if (listed.length !== count || count === 0) {
    throw saved.damage(`it lists ${listed.length} of ${count} trees. A part file may be missing`);
  }
  const nodes = new Map(listed.map(({ id }): [number, SavedRecord[]] => [id, []]));
  if (nodes.size < listed.length) throw saved.damage("it lists one tree twice");
  for (const row of await saved.rows()) {
    const own = nodes.get(row.number("treeID"));
    if (!own)
      throw saved.damage(
        `it does not list tree ${row.number("treeID")}. A part file may be missing`,
      );
    own.push(row.record("nodeData"));
  }
  const roots = [...nodes.values()].map((rows) => link(rows, numFeatures, saved));
  return { numFeatures, roots, weights: listed.map(({ weight }) => weight) };
}

function link(rows: readonly SavedRecord[], numFeatures: number, saved: SavedStage): FittedNode {
  const unused = new Map(rows.map((row) => [row.number("id"), row]));
  const take = (id: number): FittedNode => {
    const row = unused.get(id);
    if (!row) throw saved.damage(`a tree lacks its node ${id}. A part file may be missing`);
    unused.delete(id);
    return {
      prediction: row.number("prediction"),
      impurity: row.number("impurity"),
      stats: row.numbers("impurityStats"),
      split: row.number("leftChild") === -1 ? undefined : splitOf(row),
    };
  };
  const splitOf = (row: SavedRecord): FittedSplit => {
    const split = row.record("split");
    const featureIndex = split.number("featureIndex");
    if (!(featureIndex >= 0 && featureIndex < numFeatures)) {
      throw saved.damage(`a tree splits on feature ${featureIndex} of ${numFeatures}`);
    }
    return {
      gain: row.number("gain"),
      featureIndex,
      values: split.numbers("leftCategoriesOrThreshold"),
      numCategories: split.number("numCategories"),
      left: take(row.number("leftChild")),
      right: take(row.number("rightChild")),
    };
  };
  return take(0);
}
