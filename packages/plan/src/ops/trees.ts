import type { Node } from "../nodes/node.js";
import { type Ensemble, goesLeft, isLeaf, splitsOf, type Tree, withSides } from "../nodes/tree.js";
import { make } from "./fold.js";
import { concat, slot, sourcesOf } from "./vectors.js";

/**
 * An ensemble over only the slots that it reads. A split on a one-hot slot becomes a test of the
 * index behind it, so the one-hot vector is never made. `width` is undefined for scalar leaves.
 */
export function trees(features: Node, ensemble: Ensemble, width?: number): Node {
  const used = [...new Set(splitsOf(ensemble.trees).map((split) => split.slot))];
  used.sort((a, b) => a - b);
  const positions = new Map<Node, number>();
  const moves = new Map<number, Move>();
  sourcesOf(features, used).forEach((source, at) => {
    const isOneHot = source.node.kind === "oneHot";
    const feature = isOneHot ? source.node.inputs[0] : slot(source.node, source.slot);
    const position = positions.get(feature) ?? positions.size;
    positions.set(feature, position);
    moves.set(used[at], { position, category: isOneHot ? source.slot : undefined });
  });

  const importances = ensemble.importances && [...positions].map(() => 0);
  for (const [from, { position }] of moves) {
    if (importances) importances[position] += ensemble.importances?.[from] ?? 0;
  }
  const moved = ensemble.trees.map((tree) => move(tree, moves));
  const operation = { ...ensemble, kind: "trees", trees: moved, importances } as const;
  return make(operation, "number", width, [concat([...positions.keys()])]);
}

interface Move {
  readonly position: number;
  /** The index for which the old slot was 1. */
  readonly category?: number;
}

function move(tree: Tree, moves: ReadonlyMap<number, Move>): Tree {
  if (isLeaf(tree)) return tree;
  const { position = 0, category } = moves.get(tree.slot) ?? {};
  const left = move(tree.left, moves);
  const right = move(tree.right, moves);
  if (category === undefined) {
    const stays = position === tree.slot && left === tree.left && right === tree.right;
    return stays ? tree : withSides(tree, left, right, position);
  }
  const hot = goesLeft(tree, 1) ? left : right;
  const cold = goesLeft(tree, 0) ? left : right;
  return hot === cold ? hot : { slot: position, members: [category], left: hot, right: cold };
}
