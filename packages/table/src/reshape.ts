import { buildColumn } from "./build-column.js";
import { cellAt } from "./cell.js";
import type { Cell, Column, SparseColumn } from "./column.js";
import type { DataType } from "./schema.js";

/** The column of these rows, in this order. */
export function takeRows(column: Column, rows: readonly number[]): Column {
  if (column.kind === "text") return { ...column, values: rows.map((row) => column.values[row]) };
  if (column.kind === "list") return { ...column, values: rows.map((row) => column.values[row]) };
  const given = column.nulls;
  const nulls = given && Uint8Array.from(rows, (row) => given[row]);
  if (column.kind === "number") {
    const exact = column.exact && takeEntries(column.exact, rows);
    return { kind: "number", values: takeRuns(column.values, 1, rows), nulls, exact };
  }
  const wrongSizes = column.wrongSizes && takeEntries(column.wrongSizes, rows);
  if (column.kind === "sparse")
    return { ...column, ...takeSparse(column, rows), nulls, wrongSizes };
  return { ...column, values: takeRuns(column.values, column.size, rows), nulls, wrongSizes };
}

/** What is known of some rows, under their new numbers. */
export function takeEntries<T>(
  entries: ReadonlyMap<number, T>,
  rows: readonly number[],
): Map<number, T> {
  const taken = new Map<number, T>();
  if (entries.size === 0) return taken;
  rows.forEach((row, at) => {
    const entry = entries.get(row);
    if (entry !== undefined) taken.set(at, entry);
  });
  return taken;
}

function takeRuns(values: Float64Array, size: number, rows: readonly number[]): Float64Array {
  const taken = new Float64Array(rows.length * size);
  for (let at = 0; at < rows.length; at++) {
    for (let slot = 0; slot < size; slot++)
      taken[at * size + slot] = values[rows[at] * size + slot];
  }
  return taken;
}

function takeSparse(
  column: SparseColumn,
  rows: readonly number[],
): Pick<SparseColumn, "offsets" | "indices" | "values"> {
  const offsets = new Int32Array(rows.length + 1);
  rows.forEach((row, at) => {
    offsets[at + 1] = offsets[at] + column.offsets[row + 1] - column.offsets[row];
  });
  const indices = new Int32Array(offsets[rows.length]);
  const values = new Float64Array(indices.length);
  rows.forEach((row, at) => {
    const [from, to] = [column.offsets[row], column.offsets[row + 1]];
    indices.set(column.indices.subarray(from, to), offsets[at]);
    values.set(column.values.subarray(from, to), offsets[at]);
  });
  return { offsets, indices, values };
}

/** Columns of one type, each with its number of rows, one after another. */
export function joinColumns(parts: readonly (readonly [Column, number])[], type: DataType): Column {
  if (parts.length === 1) return parts[0][0];
  const plain = parts.map(([column]) => column).filter(isPlain);
  const [first] = plain;
  const widths = new Set(plain.map((column) => (column.kind === "dense" ? column.size : -1)));
  if (plain.length === parts.length && widths.size === 1) {
    const values = new Float64Array(plain.reduce((sum, part) => sum + part.values.length, 0));
    let filled = 0;
    for (const part of plain) {
      values.set(part.values, filled);
      filled += part.values.length;
    }
    return { ...first, values };
  }
  const texts = parts.flatMap(([column]) => (column.kind === "text" ? [column.values] : []));
  if (type.kind === "string" && texts.length === parts.length)
    return { kind: "text", values: texts.flat() };
  const cells = parts.flatMap(([column, length]) =>
    Array.from({ length }, (_, row) => trueCell(column, type, row)),
  );
  if (parts[0]?.[0].kind === "list") return { kind: "list", values: cells };
  return buildColumn(cells, type, (_, problem) => {
    throw new Error(`a column does not hold its own type: ${problem}`);
  });
}

/** Whether `values` is all that there is to the column. */
function isPlain(column: Column): column is Extract<Column, { kind: "number" | "dense" }> {
  if (column.kind === "number") return !column.nulls && !column.exact;
  return column.kind === "dense" && !column.nulls && !column.wrongSizes?.size;
}

/** A decimal keeps its digits, and a vector of another size stays one. */
function trueCell(column: Column, type: DataType, row: number): Cell {
  const units = column.kind === "number" ? column.exact?.get(row) : undefined;
  if (units !== undefined && type.kind === "decimal") return `${units}e${-type.scale}`;
  const size = "wrongSizes" in column ? column.wrongSizes?.get(row) : undefined;
  return size === undefined ? cellAt(column, type, row) : new Array<number>(size).fill(0);
}
