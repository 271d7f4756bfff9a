import type { FittedNode, FittedSplit } from "./fitted-trees.js";

/** A saved forest, with an entry for each node. */
export interface NodeColumns {
  /** The rows of the children, or -1 for a leaf. */
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly featureIndex: Int32Array;
  readonly numCategories: Int32Array;
  /** A leaf's prediction, or a split's threshold. */
  readonly value: Float64Array;
  /** A leaf's impurity, or a split's gain. */
  readonly impurityOrGain: Float64Array;
  /** By row, for the splits on categories. */
  readonly categories: ReadonlyMap<number, readonly number[]>;
  /** As many for each node. */
  readonly stats: Float64Array;
}

/** A view of one row, made as the tree is walked. Millions of lasting objects would take gigabytes. */
export class StoredNode implements FittedNode {
  readonly #nodes: NodeColumns;
  readonly #row: number;

  constructor(nodes: NodeColumns, row: number) {
    this.#nodes = nodes;
    this.#row = row;
  }

  get prediction(): number {
    return this.#nodes.value[this.#row];
  }

  get impurity(): number {
    return this.#nodes.impurityOrGain[this.#row];
  }

  get stats(): number[] {
    const { stats, left } = this.#nodes;
    const own = new Array<number>(stats.length / left.length);
    for (let at = 0; at < own.length; at++) own[at] = stats[this.#row * own.length + at];
    return own;
  }

  get split(): FittedSplit | undefined {
    const nodes = this.#nodes;
    const row = this.#row;
    if (nodes.left[row] === -1) return undefined;
    const numCategories = nodes.numCategories[row];
    return {
      gain: nodes.impurityOrGain[row],
      featureIndex: nodes.featureIndex[row],
      values: numCategories < 0 ? [nodes.value[row]] : (nodes.categories.get(row) ?? []),
      numCategories,
      left: new StoredNode(nodes, nodes.left[row]),
      right: new StoredNode(nodes, nodes.right[row]),
    };
  }
}
