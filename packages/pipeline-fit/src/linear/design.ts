import type { Moments } from "../statistics/summary.js";
import { addRows, dot, eachNonZero, sum, times, type Vectors } from "../statistics/vectors.js";

/**
 * Features as a linear model is fitted on them: only the slots that vary, each divided by its
 * deviation and, with an intercept, centred. The rows are never copied, so sparse ones stay sparse.
 */
export class Design {
  /** The slots that vary. The others get a coefficient of 0. */
  readonly slots: Int32Array;
  readonly std: Float64Array;
  readonly #centres: Float64Array;
  readonly #bySlot: Float64Array;

  constructor(
    private readonly vectors: Vectors,
    { mean, std }: Moments,
    isCentred: boolean,
  ) {
    this.slots = Int32Array.from(std.keys()).filter((slot) => std[slot] !== 0);
    this.std = Float64Array.from(this.slots, (slot) => std[slot]);
    this.#centres = Float64Array.from(this.slots, (slot) =>
      isCentred ? mean[slot] / std[slot] : 0,
    );
    this.#bySlot = new Float64Array(vectors.size);
  }

  get width(): number {
    return this.slots.length;
  }

  /** Each row's margin. */
  margins(coefficients: Float64Array, intercept: number, into: Float64Array): void {
    this.slots.forEach((slot, at) => {
      this.#bySlot[slot] = coefficients[at] / this.std[at];
    });
    times(this.vectors, this.#bySlot, intercept - dot(coefficients, this.#centres), into);
  }

  /** The sum of the rows, each times its factor. */
  weightedSum(factors: Float64Array): Float64Array {
    const sums = new Float64Array(this.vectors.size);
    addRows(this.vectors, factors, sums);
    const total = sum(factors);
    return this.std.map((std, at) => sums[this.slots[at]] / std - total * this.#centres[at]);
  }

  /** The mean product of each two features, under weights that add up to 1. */
  gram(shares: Float64Array): Float64Array[] {
    const { width, slots, std } = this;
    const products = Array.from(slots, () => new Float64Array(width));
    const positions = new Int32Array(this.vectors.size).fill(-1);
    slots.forEach((slot, at) => {
      positions[slot] = at;
    });
    const [seenAt, seen] = [new Int32Array(width), new Float64Array(width)];
    let [current, count] = [-1, 0];
    eachNonZero(this.vectors, (value, slot, row) => {
      const at = positions[slot];
      if (at < 0) return;
      if (row !== current) [current, count] = [row, 0];
      seenAt[count] = at;
      seen[count++] = value / std[at];
      const [own, factor] = [products[at], shares[row] * seen[count - 1]];
      for (let other = 0; other < count; other++) own[seenAt[other]] += factor * seen[other];
    });
    for (let at = 0; at < width; at++) {
      for (let other = 0; other <= at; other++) {
        products[at][other] -= this.#centres[at] * this.#centres[other];
        products[other][at] = products[at][other];
      }
    }
    return products;
  }

  /** The same model over the features as they came. */
  original(
    coefficients: Float64Array,
    intercept: number,
  ): { row: Float64Array; intercept: number } {
    const row = new Float64Array(this.vectors.size);
    this.slots.forEach((slot, at) => {
      row[slot] = coefficients[at] / this.std[at];
    });
    return { row, intercept: intercept - dot(coefficients, this.#centres) };
  }
}
