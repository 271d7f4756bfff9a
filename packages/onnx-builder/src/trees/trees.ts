import type { ElementType } from "@pipeport/onnx-tools";
import { addend, type NodeOf, ops, splitsOf, type Tree } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import { HAS_TREE_ENSEMBLE } from "../releases/needs.js";
import { asRanks, type Features, featuresOf } from "./features.js";
import { DOUBLE_THRESHOLDS, type LeafNumbers, leafNumbers } from "./leaf-numbers.js";
import { leafNumbersByLevel } from "./levels.js";
import { treeEnsemble } from "./tree-ensemble.js";

type Trees = NodeOf<"trees">;

const SPLITS_IN_GROUP = 15_000;
/** Gather copies a row at a time, which takes about as long as GatherElements does for seven numbers. */
const WIDEST_BY_SLOT = 4;

export function trees(node: Trees, emitter: Emitter): string {
  const sum = sumOf(node, emitter);
  if (node.aggregate === "floatSum") return emitter.cast(sum, "double");
  const divides = node.aggregate === "average" && node.trees.length > 1;
  return divides ? emitter.op("Div", [sum, emitter.doubles(node.trees.length)]) : sum;
}

/** Each way compares in double and adds in the order of the trees, as the engines do. */
function sumOf(node: Trees, emitter: Emitter): string {
  const plain = featuresOf(node, emitter);
  if (
    node.width === undefined &&
    node.aggregate !== "floatSum" &&
    emitter.release >= HAS_TREE_ENSEMBLE
  )
    return treeEnsemble(node.trees, plain, emitter);
  const [first, ...others] = leavesByGroup(node.trees, plain, emitter);
  const isBySlot = ops.widthOf(node) <= WIDEST_BY_SLOT;
  const addendsOf = (group: LeafNumbers): string =>
    (isBySlot ? addendsBySlot : addendsByRow)(node, group, emitter);
  const sum = others.reduce(
    (soFar, group) => {
      const terms = [emitter.op("Unsqueeze", [soFar, emitter.ints([0])]), addendsOf(group)];
      return emitter.sumInOrder(emitter.op("Concat", terms, { axis: 0 }), 0);
    },
    emitter.sumInOrder(addendsOf(first), 0),
  );
  return isBySlot ? emitter.transposed(sum) : sum;
}

function leavesByGroup(trees: readonly Tree[], plain: Features, emitter: Emitter): LeafNumbers[] {
  const byOperator = (features: Features): LeafNumbers[] =>
    inGroups(trees).map((group) => leafNumbers(group, features, emitter));
  if (emitter.release < DOUBLE_THRESHOLDS)
    return byOperator(asRanks(plain, splitsOf(trees), emitter));
  return leafNumbersByLevel(trees, plain, emitter) ?? byOperator(plain);
}

/** What each row's leaves add, as `[trees, width, N]`. */
function addendsBySlot(node: Trees, { leaves, numbers }: LeafNumbers, emitter: Emitter): string {
  const [width, most] = [ops.widthOf(node), mostOf(leaves)];
  const values = new Float64Array(leaves.length * width * most);
  for (const [tree, own] of leaves.entries())
    for (const [at, leaf] of own.entries())
      for (const [slot, value] of addend(node, leaf).entries())
        values[(tree * width + slot) * most + at] = value;
  const once = emitter.op("Unsqueeze", [numbers, emitter.ints([1])]);
  const indices = width === 1 ? once : emitter.op("Expand", [once, emitter.ints([1, width, 1])]);
  const table = emitter.graph.constant(addedAs(node), values, [leaves.length, width, most]);
  return emitter.op("GatherElements", [table, indices], { axis: 2 });
}

/** The same, as `[trees, N, width]`. */
function addendsByRow(node: Trees, { leaves, numbers }: LeafNumbers, emitter: Emitter): string {
  const [width, most] = [ops.widthOf(node), mostOf(leaves)];
  const values = new Float64Array(leaves.length * most * width);
  for (const [tree, own] of leaves.entries())
    for (const [at, leaf] of own.entries())
      values.set(addend(node, leaf), (tree * most + at) * width);
  const starts = leaves.map((_, tree) => tree * most);
  const rows = emitter.op("Add", [
    numbers,
    emitter.graph.constant("int32", starts, [leaves.length, 1]),
  ]);
  const table = emitter.graph.constant(addedAs(node), values, [leaves.length * most, width]);
  return emitter.op("Gather", [table, rows]);
}

function addedAs({ aggregate }: Trees): ElementType {
  return aggregate === "floatSum" ? "float" : "double";
}

function mostOf(leaves: LeafNumbers["leaves"]): number {
  return leaves.reduce((longest, { length }) => Math.max(longest, length), 0);
}

/** ONNX Runtime takes a few rows at a time through all of an operator's trees. These stay in cache. */
function inGroups(trees: readonly Tree[]): Tree[][] {
  const groups: Tree[][] = [];
  let splits = Infinity;
  for (const tree of trees) {
    if (splits >= SPLITS_IN_GROUP) {
      groups.push([]);
      splits = 0;
    }
    groups[groups.length - 1].push(tree);
    splits += splitsOf([tree]).length;
  }
  return groups;
}
