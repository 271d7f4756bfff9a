/**
 * TreeSHAP by quadrature. At a point t, each feature of a path has the factor `share (1 - t) + t`
 * if the row follows all its branches, and else `share (1 - t)`. A leaf counts by the product of
 * its path's factors, and a feature gains `(follows - share) / factor` of what the leaves count.
 * A branch on a feature that was met before corrects that feature's factor and gain, so one walk
 * down and up serves every leaf. Each step of it is taken for a block of rows at once.
 */
import type { Column } from "@pipeport/table";
import { type Branch, branchesOf } from "../nodes/branches.js";
import type { NodeOf } from "../nodes/node.js";
import { type QuadraturePoint, quadratureFor } from "../nodes/quadrature.js";
import { goesLeft } from "../nodes/tree.js";
import { dense, numbers } from "./values.js";

/** What a walk holds for so many rows fits the processor's cache. */
const BLOCK_ROWS = 256;

/** Where a row stands with a branch's feature: it left at an earlier branch, leaves here, or follows. */
const [HAS_LEFT, LEAVES, FOLLOWS] = [0, 1, 2];

export function contributions(node: NodeOf<"contributions">, input: Column, rows: number): Column {
  const slots = node.width ?? 0;
  const features = transposed(dense(input, rows, slots), rows, slots);
  const walk = new Walk(features, rows);
  for (const tree of node.trees) walk.add(branchesOf(node, tree));
  return numbers(transposed(walk.sums, slots, rows), slots);
}

/** What a walk holds of the branch that is open at one depth, for each row of the block. */
interface Level {
  readonly stands: Uint8Array;
  /** For each point: the product of the factors down to it, and the sum of its leaves' counts. */
  readonly products: Float64Array;
  readonly counts: Float64Array;
}

class Walk {
  /** Slot after slot, as the features are. */
  readonly sums: Float64Array;
  #levels: Level[] = [];
  #points: readonly QuadraturePoint[] = [];
  #first = 0;
  #size = 0;

  constructor(
    private readonly features: Float64Array,
    private readonly rows: number,
  ) {
    this.sums = new Float64Array(features.length);
  }

  add(branches: readonly Branch[]): void {
    this.#points = quadratureFor(branches);
    if (this.#levels[0]?.products.length < this.#points.length * BLOCK_ROWS) this.#levels = [];
    for (this.#first = 0; this.#first < this.rows; this.#first += BLOCK_ROWS) {
      this.#size = Math.min(BLOCK_ROWS, this.rows - this.#first);
      const open: Branch[] = [];
      for (const branch of branches) {
        for (const done of open.splice(branch.depth).reverse()) this.#up(done);
        this.#down(branch);
        open.push(branch);
      }
      for (const done of open.reverse()) this.#up(done);
    }
  }

  /** The level above the root is -1. Every row follows it. */
  #level(depth: number): Level {
    const length = this.#levels[0]?.products.length ?? this.#points.length * BLOCK_ROWS;
    this.#levels[depth + 1] ??= {
      stands: new Uint8Array(BLOCK_ROWS).fill(FOLLOWS),
      products: new Float64Array(length).fill(1),
      counts: new Float64Array(length),
    };
    return this.#levels[depth + 1];
  }

  #down({ split, isLeft, depth, earlier, share, featureShare }: Branch): void {
    const [above, before] = [this.#level(depth - 1), this.#level(earlier?.depth ?? -1).stands];
    const { stands, products, counts } = this.#level(depth);
    const { features } = this;
    const size = this.#size;
    const start = split.slot * this.rows + this.#first;
    for (let row = 0; row < size; row++) {
      const follows = +(goesLeft(split, features[start + row]) === isLeft);
      stands[row] = (before[row] >> 1) * (LEAVES + follows);
    }
    const parents = above.products;
    this.#points.forEach(({ at }, point) => {
      const old = (earlier?.featureShare ?? 1) * (1 - at) + at;
      table[HAS_LEFT] = share;
      table[LEAVES] = (featureShare * (1 - at)) / old;
      table[FOLLOWS] = (featureShare * (1 - at) + at) / old;
      for (let row = 0, to = point * BLOCK_ROWS; row < size; row++, to++) {
        products[to] = parents[to] * table[stands[row]];
        counts[to] = 0;
      }
    });
  }

  #up({ depth, slot, earlier, featureShare, value }: Branch): void {
    const { stands, products, counts } = this.#level(depth);
    const parents = this.#level(depth - 1).counts;
    const [own, scale] = value === undefined ? [counts, 1] : [products, value];
    const { sums } = this;
    const size = this.#size;
    const start = slot * this.rows + this.#first;
    this.#points.forEach(({ at, weight }, point) => {
      const old = gainOf(earlier?.featureShare ?? 1, at);
      table[HAS_LEFT] = 0;
      table[LEAVES] = weight * (-1 / (1 - at) - old);
      table[FOLLOWS] = weight * (gainOf(featureShare, at) - old);
      for (let row = 0, from = point * BLOCK_ROWS; row < size; row++, from++) {
        const count = own[from] * scale;
        parents[from] += count;
        sums[start + row] += count * table[stands[row]];
      }
    });
  }
}

/** A number for each way that a row can stand, so that no row takes a branch of the processor's. */
const table = new Float64Array(3);

/** For a row that follows. */
function gainOf(share: number, at: number): number {
  return (1 - share) / (share * (1 - at) + at);
}

function transposed(matrix: Float64Array, rows: number, columns: number): Float64Array {
  const out = new Float64Array(matrix.length);
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++)
      out[column * rows + row] = matrix[row * columns + column];
  return out;
}
