import { quote } from "@pipeport/errors";
import { buildColumn } from "../build-column.js";
import type { Column } from "../column.js";
import { withPlainTimes } from "../nested-times.js";
import type { Notation } from "../notation.js";
import type { Field, Schema } from "../schema.js";
import { type RowFault, Table } from "../table.js";

/** Rows that have been read. */
export interface Decoded {
  readonly table: Table;
  /** Where a row came from: "rows.csv, line 7". */
  place(row: number): string;
}

/** Rows that are about to be read. */
export interface Reading extends Pick<Decoded, "place"> {
  readonly rowCount: number;
  readonly notation?: Notation;
  /** What is wrong with each row that could not be taken apart. */
  readonly problems?: ReadonlyMap<number, string>;
}

/** Field by field, as a column that is both kept and scored is read with two types. */
export function decodedBy(
  schema: Schema,
  valuesOf: (field: Field, position: number) => readonly unknown[] | Column,
  { rowCount, place, notation = {}, problems = new Map() }: Reading,
): Decoded {
  const faults = new Map<number, RowFault>();
  for (const [row, problem] of problems) {
    faults.set(row, { status: "invalid", reason: `${place(row)}: ${problem}` });
  }
  const columns = schema.map((field, position) => {
    const given = valuesOf(field, position);
    if ("kind" in given) return given;
    const naming = (row: number): string => `${place(row)}, column ${quote(field.name)}`;
    return buildColumn(
      withPlainTimes(given, field, notation, naming),
      field.type,
      (row, problem) => {
        const reason = `${naming(row)}: ${problem}`;
        if (!faults.has(row)) faults.set(row, { status: "invalid", reason });
      },
    );
  });
  return { table: new Table(schema, columns, rowCount, faults), place };
}
