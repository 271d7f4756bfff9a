import type { Node, NodeOf } from "../nodes/node.js";
import { allRootsOf, nodesOf, type Plan } from "../nodes/plan.js";
import { isLeaf, leavesOf, type Tree } from "../nodes/tree.js";
import * as ops from "../ops/index.js";
import { rewrite, withNodes } from "./rewrite.js";

/** Below this size, the roundings of a float sum move it by a few millionths each, at most. */
const MODEST = 128;

export function floatSumOf(start: Node, addends: readonly Node[]): Node {
  return addends.reduce((sum, addend) => ops.math("float32", ops.add(sum, addend)), start);
}

function isFloatSum(node: Node): node is NodeOf<"trees"> {
  return node.kind === "trees" && node.aggregate === "floatSum";
}

function isModest({ trees }: NodeOf<"trees">): boolean {
  return leavesOf(trees).every(({ value }) => Math.abs(value[0]) < MODEST);
}

/** For a format whose ensembles do not round after each tree. `isExact` says whether that shows. */
export function withoutFloatSums(given: Plan): { plan: Plan; isExact: boolean } {
  const roots = allRootsOf(given);
  const sums = nodesOf(roots).filter(isFloatSum);
  if (sums.length === 0) return { plan: given, isExact: true };
  const moved = rewrite(roots, (node) => (isFloatSum(node) ? withoutFloatSum(node) : undefined));
  return { plan: withNodes(given, moved), isExact: !sums.some(isModest) };
}

/**
 * A modest ensemble is added as doubles, and so stays one ensemble. Any other could be off by far
 * more where its leaves cancel, and is added tree by tree.
 */
function withoutFloatSum(node: NodeOf<"trees">): Node {
  const [first, ...rest] = node.trees;
  const start = ops.constant(leavesOf([first])[0].value[0]);
  const sumOf = (trees: readonly Tree[]): Node =>
    ops.trees(node.inputs[0], { trees, aggregate: "sum" });
  if (rest.length > 0 && isModest(node)) return ops.add(sumOf(rest), start);
  return floatSumOf(
    start,
    rest.map((tree) => (isLeaf(tree) ? ops.constant(tree.value[0]) : sumOf([tree]))),
  );
}
