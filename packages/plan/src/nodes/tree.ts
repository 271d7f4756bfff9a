export interface Ensemble {
  readonly trees: readonly Tree[];
  /**
   * Leaves are added in the order of the trees. An `average` then divides by their number. For
   * `shares`, a leaf holds the weight of each class, and is divided by its total before it is added.
   * A `floatSum` adds floats, as floats, and its first tree is a leaf: where it starts.
   */
  readonly aggregate: "sum" | "floatSum" | "average" | "shares";
  /** The share of each input slot in the trees' decisions, where the engine defines one. */
  readonly importances?: readonly number[];
  /** Where several input slots are readings of one of the engine's features: a number for each slot. */
  readonly features?: readonly number[];
}

export type Tree = Leaf | Split;

export interface Leaf {
  /** One number for each slot of the ensemble's output. */
  readonly value: readonly number[];
  /** The weight of the training rows that reached it, where the engine keeps that. */
  readonly cover?: number;
}

export type Split = ThresholdSplit | MemberSplit;

interface Fork {
  readonly slot: number;
  readonly left: Tree;
  readonly right: Tree;
}

/** Left at or below the threshold. */
export interface ThresholdSplit extends Fork {
  readonly threshold: number;
  readonly nanGoesLeft: boolean;
}

/** Left for one of the members, which are whole numbers from 0. Anything else goes right. */
export interface MemberSplit extends Fork {
  readonly members: readonly number[];
  /** Set where the engine split on a one-hot slot, so that each member is a feature of its own. */
  readonly isOneHot?: true;
}

/** V8 is slow at `in` once it has met trees of more than four shapes. */
export function isLeaf(tree: Tree): tree is Leaf {
  return (tree as Partial<Leaf>).value !== undefined;
}

/** The same test, over other trees. A spread would give V8 yet more shapes. */
export function withSides(split: Split, left: Tree, right: Tree, slot = split.slot): Split {
  if ("members" in split) return { slot, members: split.members, left, right };
  return { slot, threshold: split.threshold, nanGoesLeft: split.nanGoesLeft, left, right };
}

/** What a leaf adds to its ensemble's sum. */
export function addend({ aggregate }: Ensemble, { value }: Leaf): readonly number[] {
  if (aggregate !== "shares") return value;
  const total = value.reduce((sum, weight) => sum + weight, 0);
  return value.map((weight) => (total === 0 ? 0 : weight / total));
}

export function goesLeft(split: Split, value: number): boolean {
  if ("members" in split) return split.members.includes(value);
  return value <= split.threshold || (split.nanGoesLeft && Number.isNaN(value));
}

/** Visits every node of the trees, parents first and left before right. */
export function forEachNode(trees: readonly Tree[], visit: (tree: Tree) => void): void {
  const waiting = trees.toReversed();
  for (let tree = waiting.pop(); tree; tree = waiting.pop()) {
    visit(tree);
    if (!isLeaf(tree)) waiting.push(tree.right, tree.left);
  }
}

export function nodeCount(trees: readonly Tree[]): number {
  let count = 0;
  forEachNode(trees, () => count++);
  return count;
}

/** The most splits from a root to a leaf. */
export function depthOf(trees: readonly Tree[]): number {
  const below = (tree: Tree): number =>
    isLeaf(tree) ? 0 : 1 + Math.max(below(tree.left), below(tree.right));
  return trees.reduce((most, tree) => Math.max(most, below(tree)), 0);
}

export function splitsOf(trees: readonly Tree[]): Split[] {
  const splits: Split[] = [];
  forEachNode(trees, (tree) => isLeaf(tree) || splits.push(tree));
  return splits;
}

export function leavesOf(trees: readonly Tree[]): Leaf[] {
  const leaves: Leaf[] = [];
  forEachNode(trees, (tree) => isLeaf(tree) && leaves.push(tree));
  return leaves;
}
