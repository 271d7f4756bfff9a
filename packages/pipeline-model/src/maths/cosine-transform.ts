import type { Node } from "@pipeport/plan";
import { ops, upTo } from "@pipeport/plan";
import type { Columns } from "../lowering/columns.js";

export function cosineTransform(vector: Node, inverse: boolean, columns: Columns): Node {
  // Which slots the engine's FFT then makes NaN, and which infinite, depends on its order of work.
  columns.unsupported(ops.any(ops.equal(ops.math("abs", vector), Infinity)), "a slot is infinite");
  const n = ops.widthOf(vector);
  // The DCT-II, scaled to be orthonormal, so that its inverse is its transpose.
  const basis = upTo(n).map((k) =>
    Float64Array.from(
      upTo(n),
      (at) => Math.sqrt((k === 0 ? 1 : 2) / n) * cosineOfQuarters((2 * at + 1) * k, n),
    ),
  );
  const value = ops.linear(vector, inverse ? ops.transposed(basis) : basis);
  // Its last digits are not those of the engine's FFT.
  columns.roundsOtherwise({ value, canCancel: true });
  return value;
}

/** `Math.sin` is a bit off at these angles, in right angles, and terms that should cancel then do not. */
const EXACT_SINES = new Map([
  [1 / 3, 0.5],
  [1 / 2, Math.SQRT1_2],
]);

/** The cosine of `steps / n` right angles. Reduced as whole numbers, it is exactly 0 where it should be. */
function cosineOfQuarters(steps: number, n: number): number {
  const angle = Math.abs((steps % (4 * n)) - 2 * n) - n;
  const size =
    EXACT_SINES.get(Math.abs(angle) / n) ?? Math.sin((Math.PI * Math.abs(angle)) / (2 * n));
  return angle < 0 ? -size : size;
}
