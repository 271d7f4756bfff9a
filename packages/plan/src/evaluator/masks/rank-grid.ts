/**
 * For `masked-trees.ts`: a short way to a value's rank among thresholds. Their range is cut into even
 * cells. A greater value never has a lesser cell, so only the thresholds in its own are left to compare.
 */

/** Added to a small number, it leaves the nearest whole one in the low bits. */
const ROUNDER = 2 ** 52;
const CELLS_FOR_A_THRESHOLD = 8;
const MOST_CELLS = 1024;

export interface RankGrid {
  /** What is taken from a value, its factor, the least and the greatest cell, NaN's cell, and `ROUNDER`. */
  readonly measures: Float64Array;
  /** For each cell, the first of the bounds that are left. */
  readonly starts: Int32Array;
  /** A power of two, above the number of thresholds in any cell. */
  readonly window: number;
  /** The thresholds, a window of Infinity for what is above them all, and one for NaN. */
  readonly bounds: Float64Array;
}

/** The thresholds ascend, and none is NaN. */
export function rankGrid(thresholds: Float64Array): RankGrid {
  const finite = thresholds.filter(Number.isFinite);
  const [origin, end] = [finite.at(0) ?? 0, finite.at(-1) ?? 0];
  const last = Math.min(CELLS_FOR_A_THRESHOLD * thresholds.length + 1, MOST_CELLS);
  const stretch = last / (end - origin);
  const scale = stretch > 0 && stretch < Infinity ? stretch : 1;
  const counts = new Int32Array(last + 1);
  for (const threshold of thresholds) {
    const place = Math.min(Math.max((threshold - origin) * scale, 1), last);
    counts[place + ROUNDER - ROUNDER]++;
  }
  const window = Math.max(2, 2 ** Math.ceil(Math.log2(Math.max(...counts) + 1)));
  const starts = new Int32Array(last + 1);
  for (let cell = 2; cell <= last; cell++) starts[cell] = starts[cell - 1] + counts[cell - 1];
  starts[0] = thresholds.length + window;
  const bounds = new Float64Array(thresholds.length + 2 * window).fill(Infinity);
  bounds.set(thresholds);
  return { measures: Float64Array.of(origin, scale, 1, last, 0, ROUNDER), starts, window, bounds };
}
