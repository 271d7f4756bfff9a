/**
 * The fast path of `linear`, for a concat that is sparse or is of scalars. It adds the same terms in
 * the same order.
 */

import type { Column, SparseColumn } from "@pipeport/table";
import type { Node, NodeOf } from "../nodes/node.js";
import { dense, numbers, WIDEST_DENSE } from "./values.js";

export function linearOfParts(
  node: NodeOf<"linear">,
  resultOf: (part: Node) => Column,
  rows: number,
): Column | undefined {
  const [vector] = node.inputs;
  if (vector.kind !== "concat") return undefined;
  const parts = vector.inputs;
  const isSparse =
    (vector.width ?? 0) > WIDEST_DENSE &&
    parts.some((part) => part.kind === "oneHot" || resultOf(part).kind === "sparse");
  if (!isSparse && parts.some(({ width }) => width !== undefined)) return undefined;
  const outputs = node.weights.length;
  const out = new Float64Array(rows * outputs);
  node.weights.forEach((weights, output) => {
    const sums = new Float64Array(rows);
    let start = 0;
    for (const part of parts) {
      const own = weights.subarray(start, start + (part.width ?? 1));
      start += own.length;
      const isOneHot = part.kind === "oneHot";
      const column = resultOf(isOneHot ? part.inputs[0] : part);
      if (isOneHot) addOneHot(sums, dense(column, rows), own);
      else if (column.kind === "sparse") addSparse(sums, column, own);
      else if (!isSparse) addScalar(sums, dense(column, rows), own[0]);
      else addDense(sums, dense(column, rows, own.length), own);
    }
    const bias = node.bias[output];
    for (let row = 0; row < rows; row++) out[row * outputs + output] = sums[row] + bias;
  });
  return numbers(out, node.width);
}

function addScalar(sums: Float64Array, values: Float64Array, weight: number): void {
  for (let row = 0; row < sums.length; row++) sums[row] += values[row] * weight;
}

function addOneHot(sums: Float64Array, indices: Float64Array, weights: Float64Array): void {
  for (let row = 0; row < sums.length; row++) {
    const index = indices[row];
    if (index >= 0 && index < weights.length) sums[row] += weights[index | 0];
  }
}

function addSparse(
  sums: Float64Array,
  { offsets, indices, values }: SparseColumn,
  weights: Float64Array,
): void {
  for (let row = 0; row < sums.length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (values[at] !== 0) sums[row] += values[at] * weights[indices[at]];
    }
  }
}

function addDense(sums: Float64Array, values: Float64Array, weights: Float64Array): void {
  const width = weights.length;
  for (let slot = 0; slot < width; slot++) {
    const weight = weights[slot];
    for (let row = 0; row < sums.length; row++) {
      const value = values[row * width + slot];
      if (value !== 0) sums[row] += value * weight;
    }
  }
}
