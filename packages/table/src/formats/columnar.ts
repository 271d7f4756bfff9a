import type { Column } from "../column.js";
import type { ColumnNames } from "../column-names.js";
import { JSON_TEXT } from "../kept.js";
import type { Notation } from "../notation.js";
import type { Field, Schema } from "../schema.js";
import { type Decoded, decodedBy } from "./decoded.js";

/* What the formats that give their values column by column have in common. */

export const ROWS_IN_BATCH = 4096;

export interface Columns {
  readonly names: ColumnNames;
  readonly notation: Notation;
  readonly rowsInBatch?: number;
  /** Some rows of the column at a position: as the field's own column, or as loose values. */
  values(position: number, from: number, to: number, field: Field): Column | readonly unknown[];
  /** Is told how many rows each batch has, before it is read. */
  advance?(count: number): void;
  /** What is wrong with a row that is invalid as a whole. */
  problemOf?(row: number): string | undefined;
  place(row: number): string;
}

/** The positions of a field's column, or of the columns that are its slots. */
export function positionsOf({ name }: Field, names: ColumnNames): number[] {
  return [names.position(name) ?? names.slots(name)].flat();
}

export function* batchesOf(
  columns: Columns,
  schema: Schema,
  start: number,
  end: number,
): Generator<Decoded> {
  const { names, notation, rowsInBatch = ROWS_IN_BATCH } = columns;
  for (let from = start; from < end; from += rowsInBatch) {
    const to = Math.min(end, from + rowsInBatch);
    columns.advance?.(to - from);
    const valuesOf = (field: Field): Column | readonly unknown[] => {
      const position = names.position(field.name);
      if (position !== undefined) return columns.values(position, from, to, field);
      const slots = names.slots(field.name).map((at) => {
        const slot = columns.values(at, from, to, { name: names.names[at], type: JSON_TEXT });
        if ("kind" in slot) throw new TypeError("expected loose values");
        return slot;
      });
      return slots[0].map((_, row) => slots.map((slot) => slot[row]));
    };
    const place = (row: number): string => columns.place(from + row);
    const problems = new Map<number, string>();
    for (let row = from; columns.problemOf && row < to; row++) {
      const problem = columns.problemOf(row);
      if (problem) problems.set(row - from, problem);
    }
    yield decodedBy(schema, valuesOf, { rowCount: to - from, place, notation, problems });
  }
}
