/** Transformers that make many columns of each: products and splines. */

import { binOf, entryAt } from "@pipeport/pipeline-model";
import { type Node, nextDouble, ops, upTo } from "@pipeport/plan";
import { finiteMatrix, type Matrix, matrixOf } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

export const polynomialFeatures: Reader = {
  transform(saved, data, scope) {
    const matrix = finiteMatrix(data, scope);
    const [lowest, highest] = [
      Math.max(saved.number("_min_degree"), 1),
      saved.number("_max_degree"),
    ];
    const gap = Number(saved.is("interaction_only", true));
    const parts = saved.is("include_bias", true) ? [ops.constant([1])] : [];
    // Each term of a degree is a feature times a term of the degree before, whose first is no earlier.
    let [terms, firsts] = [matrix.x, upTo(matrix.width)];
    for (let degree = 1; degree <= highest && firsts.length > 0; degree++) {
      if (degree >= lowest) parts.push(terms);
      if (degree === highest) break;
      const pairs = upTo(matrix.width).flatMap((feature) =>
        upTo(firsts.length).flatMap((term) =>
          firsts[term] >= feature + gap ? { feature, term } : [],
        ),
      );
      firsts = pairs.map(({ feature }) => feature);
      const earlier = ops.pick(
        terms,
        pairs.map(({ term }) => term),
      );
      terms = matrix.rounded(ops.multiply(earlier, ops.pick(matrix.x, firsts)));
    }
    return { ...matrix.made(ops.concat(parts)), container: matrix.isSparse ? "sparse" : "array" };
  },
};

/** Coefficients, from the constant up. */
type Polynomial = readonly number[];

/** A polynomial in the distance from `origin`, for each spline. */
interface Piece {
  readonly origin: number;
  readonly splines: readonly Polynomial[];
}

export const splineTransformer: Reader = {
  transform(saved, data, scope) {
    const takesNaN = saved.is("handle_missing", "zeros");
    const matrix = matrixOf(data, scope, takesNaN);
    if (saved.is("extrapolation", "linear") && saved.number("degree") < 2 && matrix.width > 1)
      throw scope.refusal(
        "extrapolates splines below degree 2 linearly, which differs between releases",
      );
    const blocks = saved.objects("bsplines_").map((spline, at) => {
      const x = ops.slot(matrix.x, at);
      const all = splinesAt(x, matrix.dtype, spline, saved, scope);
      const kept = saved.is("include_bias", true) ? all : ops.pick(all, upTo(ops.widthOf(all) - 1));
      const value = matrix.rounded(takesNaN ? ops.choose(ops.isNotANumber(x), 0, kept) : kept);
      const vetted = saved.is("extrapolation", "continue") ? undefined : ("finite" as const);
      return { value, dtype: matrix.dtype, vetted, storesZeros: true };
    });
    return { container: saved.is("sparse_output", true) ? "sparse" : "array", blocks };
  },
};

/** Beyond so many periods, the rounding of a value shows in its place within one. */
const MOST_PERIODS = { float32: 16, float64: 1e5 };

/** The value, moved by whole periods to between `start` and `end`. */
function inPeriod(x: Node, start: number, end: number, dtype: Matrix["dtype"], scope: Scope): Node {
  if (!(end > start)) return ops.constant(0);
  const [offset, period, most] = [ops.subtract(x, start), end - start, MOST_PERIODS[dtype]];
  const isFar = ops.greater(ops.math("abs", offset), most * period);
  scope.unsupported(isFar, `a value is over ${most} periods from its knots`);
  return ops.add(ops.modulo(offset, period), start);
}

function splinesAt(
  given: Node,
  dtype: Matrix["dtype"],
  spline: Saved,
  saved: Saved,
  scope: Scope,
): Node {
  const [knots, degree] = [[...spline.numbers("t")], spline.number("k")];
  const inner = knots.slice(degree, knots.length - degree);
  const [start, end] = [inner[0], inner[inner.length - 1]];
  const pieces = upTo(inner.length - 1).map((at) =>
    pieceOf(knots, degree, degree + at, spline.rows("c")),
  );
  const edges = inner.slice(1, -1);
  const isOutside = ops.or(ops.less(given, start), ops.greater(given, end));
  const way = saved.text("extrapolation");
  if (way === "error") scope.reject(isOutside, "a value is outside its knots");
  if (way === "periodic")
    return piecewise(inPeriod(given, start, end, dtype, scope), edges, pieces);
  if (way === "error" || way === "continue") return piecewise(given, edges, pieces);
  if (degree === 0)
    scope.unsupported(isOutside, "a value is outside the knots of splines of degree 0");
  const reach = way === "linear" ? Math.max(degree, 2) : degree;
  const beyond = (origin: number, isNear: (spline: number) => boolean): Piece => {
    // About its own origin, a spline that ends there is exactly 0, which a tree may test for.
    const interval = degree + edges.filter((edge) => edge <= origin).length;
    const piece = pieceOf(knots, degree, interval, spline.rows("c"), origin);
    const splines = piece.splines.map(([value, slope = 0], at) =>
      isNear(at) ? [value, way === "linear" ? slope : 0] : [],
    );
    return { origin, splines };
  };
  const count = pieces[0].splines.length;
  const all = [
    beyond(start, (at) => at < reach),
    ...pieces,
    beyond(end, (at) => at >= count - reach),
  ];
  return piecewise(given, [start, ...edges, degree > 0 ? end : nextDouble(end, 1)], all);
}

/** By de Boor's recurrence, on the interval that starts at a knot. `weights` mixes its B-splines. */
function pieceOf(
  knots: readonly number[],
  degree: number,
  interval: number,
  weights: readonly Float64Array[],
  origin = knots[interval],
): Piece {
  let bases: Polynomial[] = [[1]];
  for (let order = 1; order <= degree; order++) {
    const next = upTo(order + 1).map(() => upTo(order + 1).fill(0));
    for (const [at, basis] of bases.entries()) {
      const [low, high] = [knots[interval + at + 1 - order], knots[interval + at + 1]];
      for (const [power, coefficient] of high > low ? basis.entries() : []) {
        const share = coefficient / (high - low);
        next[at][power] += share * (high - origin);
        next[at][power + 1] -= share;
        next[at + 1][power] += share * (origin - low);
        next[at + 1][power + 1] += share;
      }
    }
    bases = next;
  }
  const splines = upTo(weights[0].length).map((spline) =>
    upTo(degree + 1).map((power) =>
      bases.reduce(
        (sum, basis, at) => sum + basis[power] * weights[interval - degree + at][spline],
        0,
      ),
    ),
  );
  return { origin, splines };
}

function piecewise(x: Node, edges: readonly number[], pieces: readonly Piece[]): Node {
  const piece = binOf(x, edges);
  const offset = ops.subtract(
    x,
    entryAt(
      piece,
      pieces.map(({ origin }) => origin),
    ),
  );
  const terms = Math.max(...pieces.flatMap(({ splines }) => splines.map(({ length }) => length)));
  return upTo(terms)
    .map((power) =>
      ops.rowAt(
        piece,
        pieces.map(({ splines }) => splines.map((own) => own[power] ?? 0)),
      ),
    )
    .reduceRight((sum, coefficients) => ops.add(ops.multiply(sum, offset), coefficients));
}
