import type { Column } from "../column.js";
import { type DataType, type Field, type Schema, types } from "../schema.js";
import type { Table } from "../table.js";
import type { Marking } from "./format.js";

/** The columns that say why a row has no answer. */
export const MARKS: Schema = [
  { name: "$status", type: types.string },
  { name: "$reason", type: types.string },
];

export function markColumns({ rowCount: length, faults }: Table): Column[] {
  return (["status", "reason"] as const).map((key) => ({
    kind: "text",
    values: Array.from({ length }, (_, row) => faults.get(row)?.[key] ?? null),
  }));
}

/** The rows whose cells in this column mean nothing, and are not to be shown. */
export function blankRows(table: Table, name: string, { kept }: Marking): Iterable<number> {
  return kept?.includes(name) ? [] : table.faults.keys();
}

/** In a format of text, a kept column has the type of whichever part a table came from. */
export function typeIn(table: Table, { name, type, isKept }: Field): DataType {
  return isKept ? table.field(name).type : type;
}
