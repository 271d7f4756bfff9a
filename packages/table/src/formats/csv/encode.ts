import { cellAt, scalarsOf, toBase64 } from "../../cell.js";
import type { Cell, Column } from "../../column.js";
import { parseExactJson, toJson } from "../../exact-json.js";
import type { DataType, Field, Schema } from "../../schema.js";
import { wideDigits } from "../decimals.js";
import type { Encoder, Marking } from "../format.js";
import { blankRows, MARKS, markColumns, typeIn } from "../marks.js";
import { type Fields, joinFields } from "./join.js";

/** A vector up to this size takes a column for each slot: `name[0]`, `name[1]`, ... */
const WIDEST_SPREAD = 256;

export function csvEncoder(schema: Schema, marking: Marking, delimiter: string): Encoder {
  const names = [...schema, ...(marking.marks ? MARKS : [])].flatMap(columnNames);
  return {
    start: `${names.map(fieldText).join(delimiter)}\n`,
    encode(table) {
      const { rowCount } = table;
      const columns = schema.flatMap((field) => {
        const [{ name }, type] = [field, typeIn(table, field)];
        const [column, blank] = [table.column(name), [...blankRows(table, name, marking)]];
        const doubles = blank.length === 0 ? doublesOf(column, type) : undefined;
        if (doubles) return doubles;
        const slots = columnTexts(column, type, rowCount);
        for (const row of blank) for (const texts of slots) texts[row] = "";
        if (names.length === 1) holdLines(slots[0], type, blank);
        return slots.map((texts): Fields => ({ texts }));
      });
      for (const column of marking.marks ? markColumns(table) : []) {
        columns.push({ texts: columnTexts(column, MARKS[0].type, rowCount)[0] });
      }
      return joinFields(columns, rowCount, delimiter.charCodeAt(0));
    },
  };
}

/** Most readers pass over a blank line. Only in text would quotes make another value of a null. */
function holdLines(texts: string[], type: DataType, blank: readonly number[]): void {
  for (const row of type.kind === "string" ? blank : texts.keys()) texts[row] ||= '""';
}

/** The fields of each CSV column, where a table's column is doubles with no null. */
function doublesOf(column: Column, type: DataType): Fields[] | undefined {
  const isDouble = type.kind === "double" || type.kind === "float";
  const size = column.kind === "number" && isDouble ? 1 : spreadSize(type);
  if ((column.kind !== "number" && column.kind !== "dense") || column.nulls || !size)
    return undefined;
  return Array.from({ length: size }, (_, slot) => ({ doubles: column.values, size, slot }));
}

function spreadSize(type: DataType): number | undefined {
  const size = type.kind === "vector" ? type.size : undefined;
  return size !== undefined && size > 0 && size <= WIDEST_SPREAD ? size : undefined;
}

function columnNames({ name, type }: Field): string[] {
  const length = spreadSize(type);
  if (length === undefined) return [name];
  return Array.from({ length }, (_, slot) => `${name}[${slot}]`);
}

/** The fields of each CSV column that a table's column becomes. */
function columnTexts(column: Column, type: DataType, length: number): string[][] {
  const size = spreadSize(type);
  const byRow = (text: (row: number) => string): string[] => {
    const texts = new Array<string>(length);
    for (let row = 0; row < length; row++) texts[row] = text(row);
    return texts;
  };
  const cell = (row: number): Cell => cellAt(column, type, row);
  if (type.kind === "other") return [byRow((row) => jsonText(cell(row)))];
  if (size === undefined)
    return [byRow((row) => wideDigits(column, type, row) ?? fieldText(cell(row)))];
  if (column.kind === "dense") {
    const { values, nulls } = column;
    return Array.from({ length: size }, (_, slot) =>
      byRow((row) => (nulls?.[row] ? "" : numberText(values[row * size + slot]))),
    );
  }
  const vectors = Array.from({ length }, (_, row) => scalarsOf(cell(row)));
  return Array.from({ length: size }, (_, slot) =>
    byRow((row) => fieldText(vectors[row][slot] ?? null)),
  );
}

/** A JSON string is written as the text that it holds. */
function jsonText(json: Cell): string {
  if (typeof json !== "string") return "";
  return json.startsWith('"') ? fieldText(String(parseExactJson(json))) : quoted(json);
}

function numberText(value: number): string {
  return Object.is(value, -0) ? "-0.0" : String(value);
}

function fieldText(cell: Cell): string {
  if (typeof cell === "number") return numberText(cell);
  if (cell === null) return "";
  if (typeof cell === "string") return quoted(asPlainText(cell));
  if (cell instanceof Uint8Array) return fieldText(toBase64(cell));
  return typeof cell === "object" ? quoted(toJson(cell)) : String(cell);
}

/** Also quotes what a reader could take for null, a comment, padding or another delimiter. */
function quoted(text: string): string {
  return /^$|^[#\s]|\s$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
function asPlainText(text: string): string {
  if (!/^(\s*[=+\-@]|[\t\r])/.test(text)) return text;
  return /^\s*[+-]\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text) ? text : `'${text}`;
}
