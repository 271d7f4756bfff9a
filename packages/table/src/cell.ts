import type { Cell, Column, SparseColumn, SparseVector } from "./column.js";
import { formatDate, formatMicros, formatTimestamp } from "./dates.js";
import type { DataType } from "./schema.js";

/** Sparse vectors up to this size are given as arrays, which are easier to read. */
const WIDEST_FILLED_IN = 256;

export function cellAt(column: Column, type: DataType, row: number): Cell {
  if (column.kind === "text" || column.kind === "list") return column.values[row];
  if (column.nulls?.[row]) return null;
  switch (column.kind) {
    case "number":
      return exactCell(column.exact?.get(row), type) ?? numberCell(column.values[row], type);
    case "dense":
      return Array.from(column.values.subarray(row * column.size, (row + 1) * column.size));
    case "sparse":
      return sparseCell(column, row);
  }
}

/** A decimal is given as a number, however many digits it has. */
export function exactCell(units: bigint | undefined, { kind }: DataType): Cell | undefined {
  if (units === undefined || kind === "decimal") return undefined;
  return kind === "timestamp" ? formatMicros(units) : units;
}

export function numberCell(value: number, { kind }: DataType): Cell {
  if (kind === "double" || kind === "float") return value;
  if (Number.isNaN(value)) return null;
  if (kind === "boolean") return value !== 0;
  if (kind === "date") return formatDate(value);
  if (kind === "timestamp") return formatTimestamp(value);
  return value + 0; // Whole numbers have no negative zero.
}

function sparseCell({ size, offsets, indices, values }: SparseColumn, row: number): Cell {
  const vector = {
    size,
    indices: Array.from(indices.subarray(offsets[row], offsets[row + 1])),
    values: Array.from(values.subarray(offsets[row], offsets[row + 1])),
  };
  return size > WIDEST_FILLED_IN ? vector : filledIn(vector);
}

export function filledIn({ size, indices, values }: SparseVector): number[] {
  const dense = new Array<number>(size).fill(0);
  indices.forEach((index, entry) => {
    dense[index] = values[entry];
  });
  return dense;
}

/** The numbers, strings and nulls of a cell, in order. Bytes are given in base64. */
export function scalarsOf(cell: Cell): (null | number | boolean | string)[] {
  if (isSparse(cell)) return filledIn(cell);
  if (cell instanceof Uint8Array) return [toBase64(cell)];
  if (typeof cell === "bigint") return [Number(cell)];
  return typeof cell === "object" && cell !== null ? cell.flatMap(scalarsOf) : [cell];
}

export function isSparse(cell: Cell): cell is SparseVector {
  return typeof cell === "object" && cell !== null && "indices" in cell;
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64");
}
