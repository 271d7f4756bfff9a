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

/** NumPy's `interp`: straight lines between the points, and level beyond the ends. */
export function interpolated(x: Node, xs: Float64Array, ys: Float64Array): Node {
  const knots = [...new Set(xs)];
  // Where points share their x, the line arrives at the first, and leaves from the last.
  const firsts = knots.map((knot) => ys[xs.indexOf(knot)]);
  const lasts = knots.map((knot) => ys[xs.lastIndexOf(knot)]);
  const slopes = knots.map((knot, at) =>
    at + 1 < knots.length ? (firsts[at + 1] - lasts[at]) / (knots[at + 1] - knot) : 0,
  );
  const piece = binOf(x, knots);
  const start = entryAt(piece, [knots[0], ...knots]);
  const rise = ops.multiply(entryAt(piece, [0, ...slopes]), ops.subtract(x, start));
  return ops.add(rise, entryAt(piece, [firsts[0], ...lasts]));
}
