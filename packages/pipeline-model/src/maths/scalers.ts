import type { Node } from "@pipeport/plan";
import { ops } from "@pipeport/plan";
import type { Columns } from "../lowering/columns.js";

/** A slot with no spread gives 0. */
export function standardized(
  vector: Node,
  centre: Float64Array | false,
  spread: Float64Array | false,
): Node {
  const centred = centre ? ops.subtract(vector, centre) : vector;
  return spread ? ops.multiply(centred, reciprocals(spread)) : centred;
}

/** Spark multiplies by these; dividing can differ in the last bit. */
export function reciprocals(spread: Float64Array): Float64Array {
  return spread.map((size) => (size === 0 ? 0 : 1 / size));
}

export function norm(vector: Node, p: number, columns: Columns): Node {
  const sizes = ops.math("abs", vector);
  if (p === 1) return ops.sum(sizes);
  if (p === 2) return ops.math("sqrt", ops.sum(ops.multiply(vector, vector)));
  // Spark's search for the largest passes over NaN.
  if (p === Infinity) return ops.reduce("max", ops.choose(ops.isNotANumber(vector), 0, sizes));
  const value = ops.power(ops.sum(ops.power(sizes, p)), 1 / p);
  // Its last digits hang on the JVM's own pow.
  columns.roundsOtherwise({ value });
  return value;
}
