import type { Column } from "@pipeport/table";
import type { NodeOf } from "../nodes/node.js";
import { dense, numbers, shared, sharedFlag } from "./values.js";

export function linear(node: NodeOf<"linear">, input: Column, rows: number): Column {
  const outputs = node.weights.length;
  const out = new Float64Array(rows * outputs);
  const width = node.inputs[0].width ?? 1;
  const values = input.kind === "sparse" ? input.values : dense(input, rows, width);
  node.weights.forEach((weights, output) => {
    const bias = node.bias[output];
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      if (input.kind === "sparse") {
        const { offsets, indices } = input;
        for (let at = offsets[row]; at < offsets[row + 1]; at++) {
          sum += values[at] * weights[indices[at]];
        }
      } else {
        for (let slot = 0; slot < width; slot++) sum += values[row * width + slot] * weights[slot];
      }
      out[row * outputs + output] = sum + bias;
    }
  });
  return numbers(out, node.width);
}

export function distances(node: NodeOf<"distances">, input: Column, rows: number): Column {
  const { centres, metric } = node;
  const width = node.inputs[0].width ?? 1;
  const out = new Float64Array(rows * centres.length);
  const points = input.kind === "sparse" ? undefined : dense(input, rows, width);
  for (let row = 0; row < rows; row++) {
    const point = points?.subarray(row * width, (row + 1) * width) ?? rowOf(input, row, width);
    centres.forEach((centre, at) => {
      let sum = 0;
      for (let slot = 0; slot < width; slot++) {
        const gap = point[slot] - centre[slot];
        sum += metric === "cityBlock" ? Math.abs(gap) : gap * gap;
      }
      out[row * centres.length + at] = sum;
    });
  }
  return numbers(out, node.width);
}

/** One row of a sparse column, filled in. */
function rowOf(input: Column, row: number, width: number): Float64Array {
  return dense(
    input.kind === "sparse" ? { ...input, offsets: input.offsets.subarray(row) } : input,
    1,
    width,
  );
}

const STARTS = { sum: 0, max: -Infinity, min: Infinity, any: 0 };

export function reduce({ reducer, inputs }: NodeOf<"reduce">, input: Column, rows: number): Column {
  const width = inputs[0].width ?? 1;
  const values = input.kind === "sparse" ? input.values : dense(input, rows, width);
  if (reducer === "any" && sharedFlag(values) === false) return numbers(shared(false, rows));
  const offsets = input.kind === "sparse" ? input.offsets : undefined;
  const [start, isSum, isMin] = [STARTS[reducer], reducer === "sum", reducer === "min"];
  const out = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const from = offsets ? offsets[row] : row * width;
    const to = offsets ? offsets[row + 1] : from + width;
    let result = to - from < width ? 0 : start;
    for (let at = from; at < to; at++) {
      if (isSum) result += values[at];
      else result = isMin ? Math.min(result, values[at]) : Math.max(result, values[at]);
    }
    out[row] = result;
  }
  return numbers(out);
}

export function argmax(width: number, input: Column, rows: number): Column {
  const values = dense(input, rows, width);
  const out = new Float64Array(rows);
  for (let row = 0, start = 0; row < rows; row++, start += width) {
    let best = 0;
    // With no branch, which the processor would guess wrong for half of the rows.
    for (let slot = 1; slot < width; slot++)
      best += (slot - best) * +(values[start + slot] > values[start + best]);
    out[row] = best;
  }
  return numbers(out);
}

export function softmax(
  { width = 1, multipliesRest }: NodeOf<"softmax">,
  input: Column,
  rows: number,
): Column {
  const values = dense(input, rows, width);
  const out = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += width) {
    const end = start + width;
    let highest = -Number.MAX_VALUE;
    for (let at = start; at < end; at++) if (values[at] > highest) highest = values[at];
    if (highest === Infinity) {
      if (multipliesRest) for (let at = start; at < end; at++) out[at] = Math.abs(values[at] * 0);
      out[values.indexOf(Infinity, start)] = 1;
      continue;
    }
    let sum = 0;
    for (let at = start; at < end; at++) {
      out[at] = Math.exp(values[at] - highest);
      sum += out[at];
    }
    for (let at = start; at < end; at++) out[at] *= 1 / sum;
  }
  return numbers(out, width);
}
