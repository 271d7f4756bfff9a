import type { Node } from "../nodes/node.js";
import {
  type Ensemble,
  forEachNode,
  goesLeft,
  isLeaf,
  type Tree,
  withSides,
} from "../nodes/tree.js";
import { make } from "./fold.js";
import { concat, slot, sourcesOf, widthOf } from "./vectors.js";

/**
 * An ensemble over only the slots that it reads. A split on a one-hot slot becomes a test of the
 * index behind it, so the one-hot vector is never made. `width` is undefined for scalar leaves.
 */
export function trees(features: Node, ensemble: Ensemble, width?: number): Node {
  const read = new Set<number>();
  forEachNode(ensemble.trees, (tree) => isLeaf(tree) || read.add(tree.slot));
  const used = [...read].sort((a, b) => a - b);
  const positions = new Map<Node, number>();
  const moves = new Map<number, Move>();
  sourcesOf(features, used).forEach((source, at) => {
    const isOneHot = source.node.kind === "oneHot";
    const feature = isOneHot ? source.node.inputs[0] : slot(source.node, source.slot);
    const position = positions.get(feature) ?? positions.size;
    positions.set(feature, position);
    moves.set(used[at], { position, members: isOneHot ? [source.slot] : undefined });
  });

  const importances = ensemble.importances && [...positions].map(() => 0);
  const owners = ensemble.features && [...positions].map(() => 0);
  for (const [from, { position }] of moves) {
    if (owners) owners[position] = ensemble.features?.[from] ?? 0;
    if (importances) importances[position] += ensemble.importances?.[from] ?? 0;
  }
  const stays = [...moves].every(([from, { position, members }]) => from === position && !members);
  const moved = stays ? ensemble.trees : ensemble.trees.map((tree) => move(tree, moves));
  const own = { ...ensemble, trees: moved, importances, features: owners };
  return make({ ...own, kind: "trees" }, "number", width, [concat([...positions.keys()])]);
}

/** With `expectedValue`, these add up to that output. Every leaf must have its cover. */
export function contributions(vector: Node, ensemble: Ensemble, output = 0): Node {
  const { trees, aggregate, features } = ensemble;
  const operation = { kind: "contributions", trees, aggregate, features, output } as const;
  return make(operation, "number", widthOf(vector), [vector]);
}

interface Move {
  readonly position: number;
  /** The index for which the old slot was 1. */
  readonly members?: readonly number[];
}

function move(tree: Tree, moves: ReadonlyMap<number, Move>): Tree {
  if (isLeaf(tree)) return tree;
  const { position = 0, members } = moves.get(tree.slot) ?? {};
  const left = move(tree.left, moves);
  const right = move(tree.right, moves);
  if (members === undefined) {
    const stays = position === tree.slot && left === tree.left && right === tree.right;
    return stays ? tree : withSides(tree, left, right, position);
  }
  const hot = goesLeft(tree, 1) ? left : right;
  const cold = goesLeft(tree, 0) ? left : right;
  return hot === cold ? hot : { slot: position, members, left: hot, right: cold, isOneHot: true };
}
