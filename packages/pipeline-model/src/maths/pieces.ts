/** Functions that are given piece by piece, between ascending points. */

import { type Node, ops, upTo } from "@pipeport/plan";

/** How many of the edges are at or below a number. Unlike Java's search, this has one zero. */
export function binOf(x: Node, edges: readonly number[]): Node {
  if (edges.length === 0) return ops.choose(ops.isNotANumber(x), Number.NaN, 0);
  const distinct = [...new Set(edges)];
  const bin = ops.bucket(distinct.includes(0) ? ops.choose(ops.equal(x, 0), 0, x) : x, distinct);
  if (distinct.length === edges.length) return bin;
  return entryAt(bin, [0, ...distinct.map((edge) => edges.lastIndexOf(edge) + 1)]);
}

/** NaN for an index that is NaN. */
export function entryAt(index: Node, entries: ArrayLike<number>): Node {
  const values = Array.from(entries);
  return ops.lookUp(index, { keys: upTo(values.length), values, otherwise: Number.NaN });
}

/**
 * Straight lines between the points, level beyond the ends, and rounded as NumPy's `interp` is.
 * Where points share their x, `atLeap` gives the value there from the first's y and the last's.
 */
export function interpolated(
  x: Node,
  xs: Float64Array,
  ys: Float64Array,
  atLeap = (_first: number, last: number): number => last,
): Node {
  const knots = [...new Set(xs)];
  const firsts = knots.map((knot) => ys[xs.indexOf(knot)]);
  const lasts = knots.map((knot) => ys[xs.lastIndexOf(knot)]);
  const slopes = knots.map((knot, at) =>
    at + 1 < knots.length ? (firsts[at + 1] - lasts[at]) / (knots[at + 1] - knot) : 0,
  );
  const piece = binOf(x, knots);
  const start = entryAt(piece, [knots[0], ...knots]);
  const rise = ops.multiply(entryAt(piece, [0, ...slopes]), ops.subtract(x, start));
  const line = ops.add(rise, entryAt(piece, [firsts[0], ...lasts]));
  const leaps = upTo(knots.length).filter((at) => firsts[at] !== lasts[at]);
  if (leaps.length === 0) return line;
  const keys = leaps.map((at) => knots[at]);
  const values = leaps.map((at) => atLeap(firsts[at], lasts[at]));
  return ops.choose(ops.isIn(x, keys), ops.lookUp(x, { keys, values, otherwise: 0 }), line);
}
