import { isAlwaysFinite, type Node, ops, upTo } from "@pipeport/plan";

/** A saved matrix times a vector. The zeros of a sparse one take no part, even against a NaN. */
export function matrixProduct(x: Node, matrix: Matrix, bias?: readonly number[]): Node {
  const rows = matrix.rows.map((row) => usedSlots(x, row, matrix.isSparse));
  if (rows.every((used) => !used)) return ops.linear(x, matrix.rows, bias);
  return ops.concat(matrix.rows.map((row, at) => dotOver(x, row, rows[at], bias?.[at])));
}

/** The same for a matrix of one row, giving a scalar. */
export function dotProduct(x: Node, { rows: [row], isSparse }: Matrix, bias = 0): Node {
  return dotOver(x, row, usedSlots(x, row, isSparse), bias);
}

/** Undefined where every slot can take part. */
function usedSlots(x: Node, weights: Float64Array, isSparse: boolean): number[] | undefined {
  if (!isSparse || isAlwaysFinite(x)) return undefined;
  const slots = upTo(ops.widthOf(x));
  const sources = ops.sourcesOf(x, slots);
  const used = slots.filter((slot) => weights[slot] !== 0 || isAlwaysFinite(sources[slot].node));
  return used.length < slots.length ? used : undefined;
}

function dotOver(x: Node, weights: Float64Array, used: number[] | undefined, bias = 0): Node {
  if (!used) return ops.dot(x, weights, bias);
  const kept = Float64Array.from(used, (slot) => weights[slot]);
  return ops.dot(ops.pick(x, used), kept, bias);
}

export interface Matrix {
  readonly rows: readonly Float64Array[];
  readonly columnCount: number;
  /** Spark skips the zeros of a sparse matrix, so a NaN that meets one of them does no harm. */
  readonly isSparse: boolean;
}
