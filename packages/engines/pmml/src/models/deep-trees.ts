/** A PMML tree can be thousands of tests deep, and what walks a plan's trees recurses. So it is cut. */
import { isLeaf, type Leaf, type Node, ops, type Tree, withSides } from "@pipeport/plan";

const DEEPEST = 1000;

/** The sum over some trees, with each leaf as `valued` gives it. */
export function sumOfTrees(
  roots: readonly Tree[],
  valued: (leaf: Leaf, tree: number) => Leaf,
  ensemble: (trees: readonly Tree[], width?: number) => Node,
  width?: number,
): Node {
  const nothing = { value: new Array<number>(width ?? 1).fill(0), cover: Number.NaN };
  /** What was cut off, with the rows that get there. */
  const parts: { root: Tree; tree: number; isReached: Node }[] = [];

  const top = (root: Tree, tree: number, isReached: Node): Tree => {
    const cuts: Tree[] = [];
    const cutOff = (rest: Tree): Leaf => {
      cuts.push(rest);
      return nothing;
    };
    const kept = pruned(root, (leaf) => valued(leaf, tree), cutOff);
    if (cuts.length === 0) return kept;
    const numbered = (rest: Tree): Leaf => ({ value: [cuts.indexOf(rest)] });
    const taken = ensemble([pruned(root, () => ({ value: [-1] }), numbered)]);
    for (const [at, rest] of cuts.entries())
      parts.push({ root: rest, tree, isReached: ops.and(isReached, ops.equal(taken, at)) });
    return kept;
  };

  let sum = ensemble(
    roots.map((root, tree) => top(root, tree, ops.TRUE)),
    width,
  );
  // The list grows as its parts are cut in their turn.
  for (const { root, tree, isReached } of parts)
    sum = ops.add(sum, ops.choose(isReached, ensemble([top(root, tree, isReached)], width), 0));
  return sum;
}

function pruned(root: Tree, forLeaf: (leaf: Leaf) => Leaf, forRest: (rest: Tree) => Leaf): Tree {
  const walk = (tree: Tree, depth: number): Tree => {
    if (isLeaf(tree)) return forLeaf(tree);
    if (depth === DEEPEST) return forRest(tree);
    return withSides(tree, walk(tree.left, depth + 1), walk(tree.right, depth + 1));
  };
  return walk(root, 0);
}
