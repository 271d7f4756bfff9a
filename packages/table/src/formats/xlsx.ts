import { InputError, messageOf, quote, suggestion } from "@pipeport/errors";
import { zipStore } from "@pipeport/files";
import readWorkbook from "read-excel-file/node";
import { ColumnNames } from "../column-names.js";
import { inferSchema } from "../infer-schema.js";
import type { Input } from "../io/input.js";
import { isTime, type Notation, respelled, settleNotation } from "../notation.js";
import type { ReadOptions } from "../read-options.js";
import { type DataType, type Field, isNumeric, type Schema, types } from "../schema.js";
import { batchesOf, positionsOf } from "./columnar.js";
import type { OpenFile } from "./format.js";

type Cells = readonly unknown[];

/** A sheet, with the row that is likeliest to be its header. */
interface Sheet {
  readonly name: string;
  readonly rows: readonly Cells[];
  readonly header: number;
  /** How many of the wanted columns that row names. */
  readonly matches: number;
}

const ROWS_TRIED = 100;

/** Reads one sheet of an Excel workbook, in memory. A formula is the value that it last had. */
export async function openWorkbook(
  input: Input,
  wanted: Schema,
  options: ReadOptions,
): Promise<OpenFile> {
  const sheets = await sheetsOf(input, wanted, options);
  const sheet = chosen(sheets, input.source, options);
  const source = `${input.source}, sheet ${quote(sheet.name)}`;
  const listed = options.header === false ? (options.columns ?? wanted) : undefined;
  const header = listed?.map(({ name }) => name) ?? namesIn(sheet.rows[sheet.header] ?? []);
  const names = new ColumnNames(header, source);
  const rows = dataRows(sheet, listed ? 0 : sheet.header + 1, source, options);
  const column = (at: number, from?: number, to?: number): unknown[] =>
    rows.slice(from, to).map(({ cells }) => cells[at] ?? null);
  const textsOf = (isKind: (type: DataType) => boolean): string[] =>
    wanted
      .filter(({ type }) => isKind(type))
      .flatMap((field) => positionsOf(field, names).flatMap((at) => column(at)))
      .filter((cell) => typeof cell === "string");
  // Nothing tells in which country a number was typed as text.
  const given = { decimal: options.decimal, dateOrder: options.dateOrder, doubtsPoints: true };
  const settled = settleNotation(given, textsOf(isNumeric), textsOf(isTime));
  const notation = { ...settled, epochUnit: options.epochUnit, timeZone: options.timeZone };
  const place = (row: number): string => `${source}, row ${rows[row].number}`;
  const values = (at: number, from: number, to: number, field: Field): unknown[] =>
    column(at, from, to).map((cell, row) =>
      valueFor(field, cell, { notation, options, place: () => place(from + row) }),
    );
  const schema = (): Schema =>
    header.flatMap((name, at) => (name === "" ? [] : { name, type: typeOf(column(at)) }));
  return {
    names: new Set(header.filter((name) => name !== "")),
    advice: sheets.length > 1 ? " --sheet picks another sheet." : undefined,
    sampled: schema,
    lossless: schema,
    async *batches(fields) {
      yield* batchesOf({ names, notation, values, place }, fields, 0, rows.length);
    },
  };
}

async function sheetsOf(input: Input, wanted: Schema, { warn }: ReadOptions): Promise<Sheet[]> {
  const { source } = input;
  const bytes = await input.bytes.peek(Infinity);
  // This holds the file to the limits of a zip before anything is unpacked.
  const zip = zipStore(bytes, source);
  if (!zip.list(["xl"])?.includes("workbook.xml")) {
    throw new InputError(
      `${source} is a zip file, and no .xlsx workbook. Unpack it, or save as CSV.`,
    );
  }
  const parts = zip.list(["xl", "worksheets"])?.filter((name) => name.endsWith(".xml")) ?? [];
  const texts = parts.map((name) => Buffer.from(zip.read(["xl", "worksheets", name])));
  if (texts.some((xml) => xml.includes('t="e"'))) {
    warn?.(`${source} has cells with errors, such as #DIV/0!, which read as null.`);
  }
  if (
    texts.some((xml) =>
      ["</f></c>", "</f><v/>", "</f><v />", "</f><v></v>"].some((end) => xml.includes(end)),
    )
  ) {
    warn?.(`${source} has formulas with no saved value, which read as null.`);
  }
  const sheets = await readWorkbook(bytes, { trim: false, parseNumber }).catch((error: unknown) => {
    throw new InputError(`${source} is a damaged Excel workbook (${messageOf(error)}).`);
  });
  return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data, ...headerOf(data, wanted) }));
}

function parseNumber(text: string): number | bigint {
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

function namesIn(cells: Cells): string[] {
  return cells.map((cell) => String(cell ?? "").trim());
}

/** The first row that names the most wanted columns, or else the first that is no mere title. */
function headerOf(rows: readonly Cells[], wanted: Schema): Pick<Sheet, "header" | "matches"> {
  const tried = rows.slice(0, ROWS_TRIED).map(namesIn);
  const widths = tried.map((names) => names.filter(Boolean).length);
  const least = Math.max(0, ...widths) > 1 ? 2 : 1;
  const scores = tried.map((row, at) => {
    const names = new ColumnNames(row, "");
    return wanted.filter((field) => names.holds(field)).length + (widths[at] >= least ? 0.5 : 0);
  });
  const best = Math.max(0, ...scores);
  return { header: scores.indexOf(best), matches: Math.floor(best) };
}

function chosen(sheets: readonly Sheet[], source: string, { sheet, warn }: ReadOptions): Sheet {
  const names = sheets.map(({ name }) => name);
  if (sheet !== undefined) {
    if (names.includes(sheet)) return sheets[names.indexOf(sheet)];
    throw new InputError(`${source} has no sheet ${quote(sheet)}. ${suggestion(sheet, names)}`);
  }
  const most = Math.max(...sheets.map(({ matches }) => matches));
  const [first = sheets[0], second] = sheets.filter(
    ({ matches, rows }) => matches === most && rows.length > 0,
  );
  if (!first) throw new InputError(`${source} has no sheet.`);
  if (second) {
    const [read, other] = [quote(first.name), quote(second.name)];
    warn?.(`Of ${source}, the sheet ${read} is read, and not ${other}. See --sheet.`);
  }
  return first;
}

/** As in CSV, an empty row is passed over, unless there is only one column for it to be null in. */
function dataRows(
  { rows }: Sheet,
  first: number,
  source: string,
  { verbatim, warn }: ReadOptions,
): { cells: Cells; number: number }[] {
  const isKept = (cells: Cells): boolean =>
    verbatim || cells.length === 1 || cells.some((cell) => cell !== null);
  const all = rows.map((cells, at) => ({ cells, number: at + 1 })).slice(first);
  const kept = all.filter(({ cells }) => isKept(cells));
  if (kept.length < all.length) {
    warn?.(`The empty rows of ${source} are left out. --verbatim keeps them.`);
  }
  const last = kept.at(-1);
  if (last && /^(grand )?totals?:?$/i.test(namesIn(last.cells).find(Boolean) ?? "")) {
    warn?.(`${source}, row ${last.number} looks like a row of totals, and is read as data.`);
  }
  return kept;
}

function valueFor(
  { name, type }: Field,
  cell: unknown,
  context: { notation: Notation; options: ReadOptions; place(): string },
): unknown {
  if (cell instanceof Date) return isoText(cell);
  // Excel counts days from 1900, so a number that is not formatted as a date is not taken for one.
  if (typeof cell === "number") return isTime(type) ? String(cell) : cell;
  if (typeof cell !== "string") return cell;
  if (context.options.nullValues?.includes(cell)) return null;
  const place = (): string => `${context.place()}, column ${quote(name)}`;
  return isNumeric(type) ? respelled(cell, type, context.notation, place) : cell;
}

/** A time is a fraction of a day, which the library rounds down to a millisecond. */
function isoText(date: Date): string {
  const whole = new Date(date.getTime() + (date.getUTCMilliseconds() === 999 ? 1 : 0));
  return whole.toJSON()?.replace(/(T00:00:00)?\.000Z$|Z$/, "") ?? String(date);
}

function typeOf(cells: Cells): DataType {
  const filled = cells.filter((cell) => cell !== null);
  if (filled.length > 0 && filled.every((cell) => cell instanceof Date)) {
    return filled.some((date) => isoText(date).includes("T")) ? types.timestamp : types.date;
  }
  const values = filled.map((cell) => (Number.isSafeInteger(cell) ? BigInt(Number(cell)) : cell));
  return inferSchema(new Map([["", values]]), false)[0]?.type ?? types.string;
}
