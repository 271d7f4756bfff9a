import { dot } from "../statistics/vectors.js";

/** A pivot that has shrunk by this much is rounding error: its column repeats earlier ones. */
const VANISHED = 1e-12;

/** Solves `matrix * x = right` for a symmetric matrix, unless it is not positive definite. */
export function solveCholesky(
  matrix: readonly Float64Array[],
  right: Float64Array,
): Float64Array | undefined {
  const lower: Float64Array[] = [];
  // The dot products run over the entries that are known so far: the others are still 0.
  const forward = (wanted: Float64Array, count: number): Float64Array => {
    const found = new Float64Array(count + 1);
    for (let at = 0; at < count; at++)
      found[at] = (wanted[at] - dot(lower[at], found)) / lower[at][at];
    return found;
  };
  for (const [at, row] of matrix.entries()) {
    const factors = forward(row, at);
    const pivot = row[at] - dot(factors, factors);
    if (!(pivot > VANISHED * row[at])) return undefined;
    factors[at] = Math.sqrt(pivot);
    lower.push(factors);
  }
  const x = forward(right, right.length).slice(0, -1);
  for (let at = x.length - 1; at >= 0; at--) {
    x[at] /= lower[at][at];
    for (let before = 0; before < at; before++) x[before] -= lower[at][before] * x[at];
  }
  return x;
}
