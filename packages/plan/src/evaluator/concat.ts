import type { Column, SparseColumn } from "@pipeport/table";
import type { Node, NodeOf } from "../nodes/node.js";
import { dense, numbers, WIDEST_DENSE } from "./values.js";

/** So many rows of a dense vector are filled at once. */
const ROWS_IN_CACHE = 128;

function joinsSparse({ width = 0 }: Node, parts: readonly Column[]): boolean {
  return width > WIDEST_DENSE && parts.some(({ kind }) => kind === "sparse");
}

export function concat(node: NodeOf<"concat">, inputs: readonly Column[], rows: number): Column {
  const total = node.width ?? 0;
  const widths = node.inputs.map(({ width }) => width ?? 1);
  if (joinsSparse(node, inputs)) {
    return concatSparse(inputs, widths, rows);
  }
  const parts = inputs.map((input, part) => dense(input, rows, widths[part]));
  return numbers(concatDense(parts, widths, rows, total), total);
}

function concatDense(
  parts: readonly Float64Array[],
  widths: number[],
  rows: number,
  total: number,
): Float64Array {
  const out = new Float64Array(rows * total);
  for (let first = 0; first < rows; first += ROWS_IN_CACHE) {
    const end = Math.min(rows, first + ROWS_IN_CACHE);
    for (let part = 0, start = 0; part < parts.length; part++) {
      const width = widths[part];
      for (let slot = 0; slot < width; slot++, start++) {
        const values = parts[part];
        for (let row = first; row < end; row++)
          out[row * total + start] = values[row * width + slot];
      }
    }
  }
  return out;
}

/** Each row gets room for all that it could hold, and any zeros are then squeezed out. */
function concatSparse(inputs: readonly Column[], widths: number[], rows: number): SparseColumn {
  const sparse = inputs.filter((input) => input.kind === "sparse");
  const denseSlots = widths.reduce(
    (sum, own, at) => sum + (inputs[at].kind === "sparse" ? 0 : own),
    0,
  );
  const offsets = new Int32Array(rows + 1);
  for (let row = 0; row <= rows; row++) offsets[row] = row * denseSlots;
  for (const { offsets: own } of sparse) {
    for (let row = 0; row <= rows; row++) offsets[row] += own[row] - own[0];
  }
  const [indices, values] = [new Int32Array(offsets[rows]), new Float64Array(offsets[rows])];
  const size = widths.reduce((sum, width) => sum + width);
  const whole: SparseColumn = { kind: "sparse", size, offsets, indices, values };
  const next = offsets.slice(0, rows);
  let start = 0;
  inputs.forEach((input, at) => {
    if (input.kind === "sparse") addSparse(whole, next, start, input);
    else addDense(whole, next, start, dense(input, rows, widths[at]), widths[at]);
    start += widths[at];
  });
  return values.includes(0) ? withoutZeros(whole) : whole;
}

/** `next` has the first free entry of each row, and `start` is the part's first slot. */
function addSparse(whole: SparseColumn, next: Int32Array, start: number, part: SparseColumn): void {
  const { indices, values } = whole;
  const { offsets, indices: slots, values: own } = part;
  for (let row = 0; row < next.length; row++) {
    let to = next[row];
    for (let from = offsets[row]; from < offsets[row + 1]; from++, to++) {
      indices[to] = start + slots[from];
      values[to] = own[from];
    }
    next[row] = to;
  }
}

function addDense(
  { indices, values }: SparseColumn,
  next: Int32Array,
  start: number,
  part: Float64Array,
  width: number,
): void {
  for (let slot = 0; slot < width; slot++) {
    for (let row = 0; row < next.length; row++) {
      const to = next[row]++;
      indices[to] = start + slot;
      values[to] = part[row * width + slot];
    }
  }
}

/** In place. */
function withoutZeros({ size, offsets, indices, values }: SparseColumn): SparseColumn {
  let kept = 0;
  for (let row = 1, from = 0; row < offsets.length; row++) {
    for (const end = offsets[row]; from < end; from++) {
      if (values[from] === 0) continue;
      indices[kept] = indices[from];
      values[kept++] = values[from];
    }
    offsets[row] = kept;
  }
  const [slots, stored] = [indices.subarray(0, kept), values.subarray(0, kept)];
  return { kind: "sparse", size, offsets, indices: slots, values: stored };
}
