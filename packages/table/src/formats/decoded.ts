import type { Schema } from "../schema.js";
import { type RowFault, Table } from "../table.js";

/** Rows that have been read. */
export interface Decoded {
  readonly table: Table;
  /** Where a row came from: "rows.csv, line 7". */
  place(row: number): string;
}

/** `problems` says what is wrong with each row that could not be taken apart. */
export function decodedFrom(
  schema: Schema,
  values: ReadonlyMap<string, readonly unknown[]>,
  problems: ReadonlyMap<number, string>,
  rowCount: number,
  place: (row: number) => string,
): Decoded {
  const faults = new Map<number, RowFault>();
  for (const [row, problem] of problems) {
    faults.set(row, { status: "invalid", reason: `${place(row)}: ${problem}` });
  }
  const table = Table.fromValues(schema, values, rowCount, (row) => `${place(row)}, `, faults);
  return { table, place };
}
