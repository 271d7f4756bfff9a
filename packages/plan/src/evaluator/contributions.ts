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
import { COEFFICIENTS, type MultiplyAdd, multiplyAdd } from "./multiply-add.js";
import { dense, numbers } from "./values.js";

type Contributions = NodeOf<"contributions">;

/** What a walk holds for so many rows fits the processor's cache. */
const BLOCK = 256;
/** Very deep trees take fewer rows at once, so as to hold no more numbers than this. */
const MOST_HELD = 1 << 22;
const [ZEROS, ONES, LEVELS] = [0, 1, 2].map((blocks) => COEFFICIENTS + blocks * BLOCK);

export function contributions(
  node: Contributions,
  input: Column,
  rows: number,
  start = multiplyAdd,
): Column {
  const slots = node.width ?? 0;
  const walk = new Walk(node, dense(input, rows, slots), rows, start);
  for (const tree of node.trees) walk.add(branchesOf(node, tree));
  return numbers(walk.sums(), slots);
}

interface Extent {
  readonly depth: number;
  readonly points: number;
}

const extents = new WeakMap<Contributions, Extent>();

function extentOf(node: Contributions): Extent {
  let { depth, points } = extents.get(node) ?? { depth: 0, points: 0 };
  for (const tree of extents.has(node) ? [] : node.trees) {
    const branches = branchesOf(node, tree);
    depth = branches.reduce((most, branch) => Math.max(most, branch.depth + 1), depth);
    points = Math.max(points, quadratureFor(branches).length);
  }
  extents.set(node, { depth, points });
  return { depth, points };
}

/**
 * Each depth has blocks of numbers for the branch that is open there. One is 1 for the rows that
 * follow it and all above it on its feature. Each point has the product of the factors down to it,
 * and the sum of what its leaves count.
 */
class Walk {
  readonly #machine: MultiplyAdd;
  readonly #slots: number;
  /** The features and the sums lie slot after slot, each with this many numbers. */
  readonly #stride: number;
  readonly #features: Float64Array;
  readonly #sums: number;
  readonly #block: number;
  readonly #levelLength: number;
  #points: readonly QuadraturePoint[] = [];
  #first = 0;
  #count = 0;

  constructor(
    node: Contributions,
    features: Float64Array,
    private readonly rows: number,
    start: (length: number) => MultiplyAdd,
  ) {
    const { depth, points } = extentOf(node);
    this.#slots = node.width ?? 0;
    this.#stride = rows + (rows % 2);
    this.#block = Math.min(BLOCK, 2 * Math.ceil(MOST_HELD / (2 * depth * (1 + 2 * points))));
    this.#levelLength = (1 + 2 * points) * this.#block;
    this.#sums = LEVELS + depth * this.#levelLength;
    this.#machine = start(this.#sums + this.#slots * this.#stride);
    this.#machine.numbers.fill(1, ONES, ONES + BLOCK);
    this.#features = new Float64Array(this.#slots * this.#stride);
    for (let row = 0, at = 0; row < rows; row++)
      for (let slot = 0; slot < this.#slots; slot++)
        this.#features[slot * this.#stride + row] = features[at++];
  }

  add(branches: readonly Branch[]): void {
    this.#points = quadratureFor(branches);
    for (this.#first = 0; this.#first < this.#stride; this.#first += this.#block) {
      this.#count = Math.min(this.#block, this.#stride - this.#first);
      const open: Branch[] = [];
      const closeDownTo = (depth: number): void => {
        for (; open.length > depth; open.pop()) this.#up(open[open.length - 1]);
      };
      for (const branch of branches) {
        closeDownTo(branch.depth);
        this.#follow(branch);
        this.#down(branch);
        open.push(branch);
      }
      closeDownTo(0);
    }
  }

  /** Row after row. */
  sums(): Float64Array {
    const out = new Float64Array(this.rows * this.#slots);
    for (let row = 0, at = 0; row < this.rows; row++)
      for (let slot = 0; slot < this.#slots; slot++)
        out[at++] = this.#machine.numbers[this.#sums + slot * this.#stride + row];
    return out;
  }

  #follows(depth = -1): number {
    return depth < 0 ? ONES : LEVELS + depth * this.#levelLength;
  }

  #products(depth: number, point: number): number {
    return depth < 0 ? ONES : this.#follows(depth) + (1 + 2 * point) * this.#block;
  }

  #counts(depth: number, point: number): number {
    return this.#products(depth, point) + this.#block;
  }

  #follow(branch: Branch): void {
    const { split, isLeft, depth, earlier } = branch;
    const [own, before] = [this.#follows(depth), this.#follows(earlier?.depth)];
    // The rows that came this far and did not go left.
    if (!isLeft) {
      this.#multiplyAdd(branch, own, ZEROS, ONES, 0, 1, 0);
      return;
    }
    const { numbers } = this.#machine;
    const [features, count] = [this.#features, this.#count];
    const start = split.slot * this.#stride + this.#first;
    if ("members" in split) {
      for (let row = 0; row < count; row++)
        numbers[own + row] = numbers[before + row] * +goesLeft(split, features[start + row]);
      return;
    }
    // As `goesLeft`, with no branch for the processor to guess.
    const [threshold, takesNaN] = [split.threshold, +split.nanGoesLeft];
    for (let row = 0; row < count; row++) {
      const value = features[start + row];
      const goes = +(value <= threshold) | (takesNaN & +Number.isNaN(value));
      numbers[own + row] = numbers[before + row] * goes;
    }
  }

  #down(branch: Branch): void {
    const { depth, earlier, share, featureShare } = branch;
    for (let point = 0; point < this.#points.length; point++) {
      const { at } = this.#points[point];
      const old = (earlier?.featureShare ?? 1) * (1 - at) + at;
      const strays = (featureShare * (1 - at)) / old;
      const [to, from] = [this.#products(depth, point), this.#products(depth - 1, point)];
      this.#multiplyAdd(branch, to, ZEROS, from, share, strays, strays + at / old);
    }
  }

  #up(branch: Branch): void {
    const { depth, isLeft, slot, earlier, featureShare, value } = branch;
    const [sums, scale] = [this.#sums + slot * this.#stride + this.#first, value ?? 1];
    for (let point = 0; point < this.#points.length; point++) {
      const { at, weight } = this.#points[point];
      const own = value === undefined ? this.#counts(depth, point) : this.#products(depth, point);
      const old = gainOf(earlier?.featureShare ?? 1, at);
      const strays = scale * weight * (-1 / (1 - at) - old);
      const follows = scale * weight * (gainOf(featureShare, at) - old);
      this.#multiplyAdd(branch, sums, sums, own, 0, strays, follows);
      if (depth === 0) continue;
      const parent = this.#counts(depth - 1, point);
      this.#multiplyAdd(branch, parent, isLeft ? ZEROS : parent, own, scale, scale, scale);
    }
  }

  /** `to = base + x` times one of three factors, by how each row fares on the branch's feature. */
  #multiplyAdd(
    { depth, earlier }: Branch,
    to: number,
    base: number,
    x: number,
    strayedAbove: number,
    strays: number,
    follows: number,
  ): void {
    const { numbers, run } = this.#machine;
    numbers[0] = strayedAbove;
    numbers[1] = strays - strayedAbove;
    numbers[2] = follows - strays;
    run(to, base, x, this.#follows(earlier?.depth), this.#follows(depth), this.#count);
  }
}

/** For a row that follows. */
function gainOf(share: number, at: number): number {
  return (1 - share) / (share * (1 - at) + at);
}
