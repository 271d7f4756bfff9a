/**
 * A tree as TreeSHAP sees it. Where a feature is unknown, a row goes down both sides of each split
 * on it, in proportion to their cover. A contribution is a feature's Shapley value in that game.
 */
import { addend, type Ensemble, isLeaf, leavesOf, type Split, type Tree } from "./tree.js";

/** One side of a split. */
export interface Branch {
  readonly split: Split;
  readonly isLeft: boolean;
  /** How many branches lie above it. */
  readonly depth: number;
  /** The slot that is given its feature's contribution. */
  readonly slot: number;
  /** The nearest branch above it on the same feature. */
  readonly earlier?: Branch;
  /** Its part of the split's cover. */
  readonly share: number;
  /** The product of the shares of the branches on its feature, down to this one. */
  readonly featureShare: number;
  /** How many features the path has met, with this one. */
  readonly featureCount: number;
  /** What it adds to the output, if it ends in a leaf. */
  readonly value?: number;
}

type Output = Ensemble & { readonly output: number };

/** A tree of one leaf needs none. */
export function hasCover({ trees }: Ensemble): boolean {
  const isCovered = (tree: Tree): boolean => {
    const covers = leavesOf([tree]).map(({ cover = Number.NaN }) => cover);
    return covers.every((cover) => cover >= 0 && cover < Infinity) && covers.some(Boolean);
  };
  return trees.every((tree) => isLeaf(tree) || isCovered(tree));
}

/** The output where no feature is known: each tree's mean, by the cover of its leaves. */
export function expectedValue(ensemble: Ensemble, output = 0): number {
  let sum = 0;
  for (const tree of ensemble.trees) {
    let [weighted, total] = [0, 0];
    for (const leaf of leavesOf([tree])) {
      const cover = leaf === tree ? 1 : (leaf.cover ?? 0);
      if (cover > 0) weighted += cover * addend(ensemble, leaf)[output];
      total += cover;
    }
    sum += weighted / total;
  }
  return sum / divisorOf(ensemble);
}

function divisorOf({ aggregate, trees }: Ensemble): number {
  return aggregate === "average" ? trees.length : 1;
}

/** Each branch comes just before those below it. */
export function branchesOf(ensemble: Output, root: Tree): Branch[] {
  const covers = new Map<Tree, number>();
  const coverOf = (tree: Tree): number => {
    if (isLeaf(tree)) return tree.cover ?? 0;
    if (!covers.has(tree)) covers.set(tree, coverOf(tree.left) + coverOf(tree.right));
    return covers.get(tree) ?? 0;
  };
  const addendOf = (tree: Tree): number | undefined =>
    isLeaf(tree) ? addend(ensemble, tree)[ensemble.output] / divisorOf(ensemble) : undefined;
  // A row that gets there has no answer to explain.
  const isDeadEnd = (tree: Tree): boolean => Number.isNaN(addendOf(tree)) && coverOf(tree) === 0;
  const pruned = (tree: Tree): Tree => {
    if (isLeaf(tree)) return tree;
    if (isDeadEnd(tree.left)) return pruned(tree.right);
    return isDeadEnd(tree.right) ? pruned(tree.left) : tree;
  };

  const [branches, path]: Branch[][] = [[], []];
  const visit = (split: Split): void => {
    const slot = ensemble.features?.indexOf(ensemble.features[split.slot]) ?? split.slot;
    const earlier = path.findLast(
      (above) => above.slot === slot && categoryOf(above.split) === categoryOf(split),
    );
    const featureCount = (path.at(-1)?.featureCount ?? 0) + (earlier ? 0 : 1);
    for (const isLeft of [true, false]) {
      const side = pruned(isLeft ? split.left : split.right);
      const share = coverOf(side) / (coverOf(split) || 1);
      const featureShare = share * (earlier?.featureShare ?? 1);
      const [depth, value] = [path.length, isDeadEnd(side) ? 0 : addendOf(side)];
      const branch = {
        split,
        isLeft,
        depth,
        slot,
        earlier,
        share,
        featureShare,
        featureCount,
        value,
      };
      branches.push(branch);
      path.push(branch);
      if (!isLeaf(side)) visit(side);
      path.pop();
    }
  };
  const first = pruned(root);
  if (!isLeaf(first)) visit(first);
  return branches;
}

function categoryOf(split: Split): number | undefined {
  return "members" in split && split.isOneHot ? split.members[0] : undefined;
}
