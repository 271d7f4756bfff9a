import type { NumberRun } from "../../format/parquet-numbers.js";
import type { SavedStage } from "../../format/saved-stage.js";
import type { FittedTrees } from "./fitted-trees.js";
import { type NodeColumns, StoredNode } from "./stored-node.js";

type Column = (...names: string[]) => Iterable<NumberRun>;

export async function readTree(saved: SavedStage): Promise<FittedTrees> {
  const column = saved.numberColumns();
  const trees = wholeNumbers(column("id")).fill(0);
  return linked(saved, column, trees, [1]);
}

export async function readEnsemble(saved: SavedStage): Promise<FittedTrees> {
  // The columns are treeID, metadata and weights in Spark 3, and _1, _2 and _3 in Spark 4.
  const listed = (await saved.rows("treesMetadata"))
    .map((row) => ({ id: row.number(row.names()[0]), weight: row.number(row.names()[2]) }))
    .sort((a, b) => a.id - b.id);
  const count = saved.metadata.has("numTrees") ? saved.metadata.number("numTrees") : listed.length;
  if (listed.length !== count || count === 0) {
    throw saved.damage(`it lists ${listed.length} of ${count} trees. A part file may be missing`);
  }
  const numbers = new Map(listed.map(({ id }, at) => [id, at]));
  if (numbers.size < count) throw saved.damage("it lists one tree twice");
  const column = saved.numberColumns();
  const trees = wholeNumbers(column("treeID")).map((id) => {
    const tree = numbers.get(id);
    if (tree !== undefined) return tree;
    throw saved.damage(`it does not list tree ${id}. A part file may be missing`);
  });
  const weights = listed.map(({ weight }) => weight);
  return linked(saved, (...names) => column("nodeData", ...names), trees, weights);
}

/** `trees` has the number of each row's tree. The rows may be in any order. */
function linked(
  saved: SavedStage,
  column: Column,
  trees: Int32Array,
  weights: number[],
): FittedTrees {
  const numFeatures = saved.metadata.size("numFeatures");
  const count = trees.length;
  const nodes = nodeColumns(saved, column, count);
  const take = rowFinder(saved, trees, wholeNumbers(column("id")), weights.length);
  const roots = weights.map((_, tree) => {
    const root = take(tree, 0);
    const waiting = [root];
    for (let row = waiting.pop(); row !== undefined; row = waiting.pop()) {
      if (nodes.left[row] === -1) continue;
      const feature = nodes.featureIndex[row];
      if (!(feature >= 0 && feature < numFeatures))
        throw saved.damage(`a tree splits on feature ${feature} of ${numFeatures}`);
      nodes.left[row] = take(tree, nodes.left[row]);
      nodes.right[row] = take(tree, nodes.right[row]);
      waiting.push(nodes.right[row], nodes.left[row]);
    }
    return new StoredNode(nodes, root);
  });
  return { numFeatures, roots, weights };
}

/** Gives the row of a tree's node, and only once. A tree's ids count from 0. */
function rowFinder(
  saved: SavedStage,
  trees: Int32Array,
  ids: Int32Array,
  count: number,
): (tree: number, id: number) => number {
  const starts = new Int32Array(count + 1);
  for (const tree of trees) starts[tree + 1]++;
  for (let tree = 0; tree < count; tree++) starts[tree + 1] += starts[tree];
  const placeOf = (tree: number, id: number): number =>
    id >= 0 && starts[tree] + id < starts[tree + 1] ? starts[tree] + id : trees.length;
  const rows = new Int32Array(trees.length + 1).fill(-1);
  for (let row = 0; row < trees.length; row++) rows[placeOf(trees[row], ids[row])] = row;
  rows[trees.length] = -1;
  return (tree, id) => {
    const row = rows[placeOf(tree, id)];
    if (row < 0) throw saved.damage(`a tree lacks its node ${id}. A part file may be missing`);
    rows[placeOf(tree, id)] = -1;
    return row;
  };
}

function nodeColumns(saved: SavedStage, column: Column, count: number): NodeColumns {
  const wholes = (...names: string[]): Int32Array =>
    filled(new Int32Array(count), column(...names));
  const [left, numCategories] = [wholes("leftChild"), wholes("split", "numCategories")];
  const [value, impurityOrGain] = ["prediction", "impurity"].map((name) =>
    filled(new Float64Array(count), column(name)),
  );
  const categories = new Map<number, number[]>();
  let stats = new Float64Array(0);
  eachRow(column("gain"), (row, values, start) => {
    if (left[row] !== -1) impurityOrGain[row] = values[start];
  });
  eachRow(column("split", "leftCategoriesOrThreshold"), (row, values, start, end) => {
    if (left[row] === -1) return;
    if (numCategories[row] >= 0) categories.set(row, [...values.subarray(start, end)]);
    else if (end === start + 1) value[row] = values[start];
    else throw saved.damage("a split has no threshold");
  });
  eachRow(column("impurityStats"), (row, values, start, end) => {
    if (row === 0) stats = new Float64Array(count * (end - start));
    if (stats.length !== count * (end - start))
      throw saved.damage("its nodes differ in their number of classes");
    for (let at = start; at < end; at++) stats[row * (end - start) + at - start] = values[at];
  });
  const [right, featureIndex] = [wholes("rightChild"), wholes("split", "featureIndex")];
  return { left, right, featureIndex, numCategories, value, impurityOrGain, categories, stats };
}

function eachRow(
  runs: Iterable<NumberRun>,
  visit: (row: number, values: Float64Array, start: number, end: number) => void,
): void {
  let row = 0;
  for (const { values, starts } of runs)
    for (let at = 1; at < starts.length; at++) visit(row++, values, starts[at - 1], starts[at]);
}

function filled<Numbers extends Int32Array | Float64Array>(
  all: Numbers,
  runs: Iterable<NumberRun>,
): Numbers {
  let row = 0;
  for (const { values, starts } of runs) {
    all.set(values.subarray(0, starts.length - 1), row);
    row += starts.length - 1;
  }
  return all;
}

function wholeNumbers(runs: Iterable<NumberRun>): Int32Array {
  const parts = Array.from(
    runs,
    ({ values, starts }) => new Int32Array(values.subarray(0, starts.length - 1)),
  );
  const all = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((start, part) => {
    all.set(part, start);
    return start + part.length;
  }, 0);
  return all;
}
