import { quote } from "@pipeport/errors";
import { ColumnNames } from "../../column-names.js";
import { inferSchema } from "../../infer-schema.js";
import type { Input } from "../../io/input.js";
import { givenNotation, isTime, type Notation, respelled, settleNotation } from "../../notation.js";
import type { ReadOptions } from "../../read-options.js";
import {
  type DataType,
  type Field,
  isNumeric,
  LOCAL_TIMESTAMP,
  type Schema,
  types,
} from "../../schema.js";
import { batchesOf, positionsOf } from "../columnar.js";
import { EMPTY_ROW, isTotalsLabel, TOTALS_ROW } from "../doubtful-rows.js";
import type { OpenFile } from "../format.js";
import { type Cells, Fault } from "./cells.js";
import { chooseSheet, namesIn } from "./choose-sheet.js";
import { sheetsOf } from "./workbook.js";

/** Reads one sheet of an Excel workbook, in memory. A formula is the value that it last had. */
export async function openWorkbook(
  input: Input,
  wanted: Schema,
  options: ReadOptions,
): Promise<OpenFile> {
  const sheets = sheetsOf(await input.bytes.peek(Infinity), input.source);
  const sheet = chooseSheet(sheets, input.source, wanted, options);
  const source = `${input.source}, sheet ${quote(sheet.name)}`;
  const listed = options.header === false ? (options.columns ?? wanted) : undefined;
  const above = listed ? 0 : sheet.header + 1;
  const rows = dataRows(sheet.rows(), above, options);
  const column = (at: number, from?: number, to?: number): unknown[] =>
    rows.slice(from, to).map(({ cells }) => cells[at] ?? null);
  const header = listed?.map(({ name }) => name) ?? namesIn(sheet.top[sheet.header]);
  const names = new ColumnNames(
    header.map((name, at) => name || (column(at).some((cell) => cell !== null) ? `_c${at}` : "")),
    source,
  );
  const textsOf = (isKind: (type: DataType) => boolean): string[] =>
    wanted
      .filter(({ type }) => isKind(type))
      .flatMap((field) => positionsOf(field, names).flatMap((at) => column(at)))
      .filter((cell) => typeof cell === "string");
  // Nothing tells in which country a number was typed as text.
  const given = { ...givenNotation(options), decimal: options.decimal, doubtsPoints: true };
  const notation = settleNotation(given, textsOf(isNumeric), textsOf(isTime));
  const place = (row: number): string => `${source}, row ${rows[row].number}`;
  const values = (at: number, from: number, to: number, field: Field): unknown[] =>
    column(at, from, to).map((cell, row) =>
      valueFor(field, cell, { notation, options, place: () => place(from + row) }),
    );
  const soundCells = (at: number): unknown[] =>
    column(at).filter((cell, row) => !(cell instanceof Fault) && !rows[row].doubt);
  return {
    names: new Set(names.names.filter(Boolean)),
    notation,
    advice: sheets.length > 1 ? " --sheet picks another sheet." : undefined,
    sampled: () =>
      header.flatMap((name, at) => (name ? { name, type: typeOf(soundCells(at)) } : [])),
    kept: (name) => ({ name, type: typeOf(column(names.positionOf(name))) }),
    async *batches(fields) {
      const read = fields.flatMap((field) => (field.isKept ? [] : positionsOf(field, names)));
      const problemOf = (row: number): string | undefined =>
        rows[row].doubt ?? faultOf(rows[row].cells, read, names, options);
      yield* batchesOf({ names, notation, values, place, problemOf }, fields, 0, rows.length);
    },
  };
}

interface DataRow {
  readonly cells: Cells;
  readonly number: number;
  /** Why it may not be data. */
  readonly doubt?: string;
}

/** Where there is only one column, an empty row is a null. */
function dataRows(all: readonly Cells[], above: number, { verbatim }: ReadOptions): DataRow[] {
  const isWide = !verbatim && all.some((cells) => cells.length > 1);
  const doubtOf = (cells: Cells, at: number): string | undefined => {
    if (cells.length === 0) return EMPTY_ROW;
    const isTotals = at === all.length - 1 && isTotalsLabel(namesIn(cells).find(Boolean) ?? "");
    return isTotals ? TOTALS_ROW : undefined;
  };
  return all
    .map((cells, at) => ({ cells, number: at + 1, doubt: isWide ? doubtOf(cells, at) : undefined }))
    .filter(({ number, doubt }) => number > above && !(doubt && verbatim === false));
}

/** What is wrong with a row that has no value in one of the cells that are read. */
function faultOf(
  cells: Cells,
  positions: readonly number[],
  { names }: ColumnNames,
  { nullValues = [] }: ReadOptions,
): string | undefined {
  for (const at of positions) {
    const cell = cells[at];
    if (!(cell instanceof Fault) || nullValues.includes(cell.shown)) continue;
    const { shown } = cell;
    const column = `the column ${quote(names[at])}`;
    return shown.startsWith("=")
      ? `${column} has a formula that was never computed. Open the workbook, and save it`
      : `${column} has the error ${shown}`;
  }
  return undefined;
}

function valueFor(
  { name, type }: Field,
  cell: unknown,
  context: { notation: Notation; options: ReadOptions; place(): string },
): unknown {
  if (cell instanceof Date) return isoText(cell);
  // Excel counts days from 1900, so a number that is not formatted as a date is not taken for one.
  if (typeof cell === "number") return isTime(type) ? String(cell) : cell;
  const text = cell instanceof Fault ? cell.shown : cell;
  if (typeof text !== "string") return text;
  if (context.options.nullValues?.includes(text)) return null;
  const place = (): string => `${context.place()}, column ${quote(name)}`;
  return isNumeric(type) ? respelled(text, type, context.notation, place) : text;
}

function isoText(date: Date): string {
  return date.toJSON()?.replace(/(T00:00:00)?\.000Z$|Z$/, "") ?? String(date);
}

function typeOf(cells: readonly unknown[]): DataType {
  const filled = cells.filter((cell) => cell !== null);
  if (filled.length > 0 && filled.every((cell) => cell instanceof Date)) {
    return filled.some((date) => isoText(date).includes("T")) ? LOCAL_TIMESTAMP : types.date;
  }
  const kinds = new Set(filled.map((cell) => (typeof cell === "bigint" ? "number" : typeof cell)));
  // The text "NaN" would be inferred to be a number.
  if (kinds.size > 1 || kinds.has("string") || kinds.has("object")) return types.string;
  const values = filled.map((cell) => (Number.isSafeInteger(cell) ? BigInt(Number(cell)) : cell));
  return inferSchema(new Map([["", values]]), false)[0]?.type ?? types.string;
}
