import { InputError, quote } from "@pipeport/errors";
import { ColumnNames } from "../../column-names.js";
import type { Text } from "../../io/text.js";
import {
  givenNotation,
  isTime,
  markShownBy,
  type Notation,
  readings,
  settleNotation,
} from "../../notation.js";
import { BadCell, parseNumber } from "../../parse-cell.js";
import type { ReadOptions } from "../../read-options.js";
import { type DataType, isNumeric, type Schema } from "../../schema.js";
import { escapeShownBy, mayHaveEscapes } from "./escapes.js";
import { isPadded } from "./padding.js";
import { type Dialect, Records } from "./records.js";

/** All that must be known of a CSV file to read any block of it. */
export interface Layout {
  readonly source: string;
  readonly dialect: Dialect;
  readonly notation: Notation;
  readonly names: readonly string[];
  /** The columns that the header leaves blank. One that has values is named as Spark would: `_c0`. */
  readonly unnamed: readonly number[];
  /** Whether every line that starts like a comment is one. */
  readonly dropsComments: boolean;
  /** The line on which the rows begin. */
  readonly firstLine: number;
  readonly nullValues: readonly string[];
}

type Fields = readonly (string | null)[];

/** The start of the file, as one delimiter would cut it. */
interface Trial {
  readonly dialect: Dialect;
  readonly rows: readonly { readonly fields: Fields; readonly line: number }[];
  /** The number of fields that most rows have, and how many have it. */
  readonly width: number;
  readonly agreeing: number;
  /** The row that names the most wanted columns, and how many it names. */
  readonly header: number;
  readonly matches: number;
}

const DELIMITERS = [",", ";", "\t", "|"];
const ROWS_TRIED = 100;

/** Finds the delimiter, the header and the notation. Undefined for a file with nothing in it. */
export function layoutOf(text: Text, wanted: Schema, options: ReadOptions): Layout | undefined {
  const { source, head } = text;
  const declared = /^"?sep=(.)"?\r?\n/i.exec(head.toString("latin1", 0, 12))?.[1];
  const given = options.delimiter ?? declared;
  const [trial] = (given === undefined ? DELIMITERS : [given])
    .map((delimiter) => ({ delimiter: byteOf(delimiter), escape: options.escape }))
    .map((dialect) => attempt(head, dialect, wanted, declared ? 2 : 1))
    .sort((a, b) => b.matches - a.matches || fitness(b) - fitness(a));
  if (trial.rows.length === 0) return undefined;

  const [first = trial.rows[0], second] = trial.rows.filter(({ fields }) =>
    isFullRow(fields, trial.width),
  );
  const isCaptioned = second !== undefined && isCaption(first.fields, options.columns);
  const byPosition = positionalNames(
    (isCaptioned ? second : first).fields,
    trial,
    wanted,
    options,
    source,
  );
  const top = trial.matches > 0 && !byPosition ? trial.rows[trial.header] : first;
  const headerLines = byPosition ? 0 : top.fields.join("").split("\n").length;
  // With no header, nothing says where a title ends, so no line is passed over.
  const firstLine = byPosition
    ? (isCaptioned ? second : trial.rows[0]).line
    : top.line + headerLines;
  const header = byPosition ?? namesIn(top.fields);
  const spaced = {
    ...trial.dialect,
    isPadded: isPadded(top.fields, new ColumnNames(header, source), wanted, options),
  };
  const shown =
    !options.escape && mayHaveEscapes(head) && escapeShownBy(head, spaced, header.length);
  const dialect = typeof shown === "string" ? { ...spaced, escape: shown } : spaced;
  const unnamed = [...header.keys()].filter((at) => header[at] === "");
  const layout = {
    source,
    dialect,
    names:
      unnamed.length > 0 ? namedByPosition(header, new Records(head, dialect), firstLine) : header,
    unnamed,
    dropsComments: options.verbatim === false,
    firstLine,
    nullValues: options.nullValues ?? [],
  };
  const notation = {
    ...givenNotation(options),
    decimal: options.decimal,
    doubtsPoints: dialect.delimiter === byteOf(";"),
  };
  return {
    ...layout,
    notation: notationOf(head, { ...layout, notation }, wanted, options.earlier),
  };
}

/** pandas and R leave the name of their index blank. A column with no values is only padding. */
function namedByPosition(names: readonly string[], records: Records, firstLine: number): string[] {
  const firsts = firstFieldsOf(records, { names, firstLine });
  const hasValues = (at: number): boolean =>
    firsts.some((first) => records.text(first + at)?.trim());
  return names.map((name, at) => (name === "" && hasValues(at) ? `_c${at}` : name));
}

function byteOf(delimiter: string): number {
  const character = delimiter === "\\t" || delimiter === "tab" ? "\t" : delimiter;
  if (Buffer.byteLength(character) === 1 && !/["\r\n]/.test(character)) {
    return character.charCodeAt(0);
  }
  throw new InputError(`The delimiter must be one ASCII character, not ${quote(delimiter)}.`);
}

function attempt(head: Buffer, dialect: Dialect, wanted: Schema, firstLine: number): Trial {
  const records = new Records(head.subarray(0, 1 << 20), dialect);
  const rows = records.lines
    .slice(0, ROWS_TRIED)
    .map((line, record) => ({ fields: records.texts(record), line: line + 1 }))
    .filter(({ fields, line }) => line >= firstLine && (fields.length > 1 || fields[0]?.trim()));
  const counts = new Map<number, number>();
  for (const { fields } of rows.filter(({ fields }) => !fields[0]?.startsWith("# "))) {
    counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  }
  const [width, agreeing] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  // Of rows that name as many, a title or a comment is the one that is not as wide as the data.
  const scores = rows.map(({ fields }) => {
    const names = new ColumnNames(namesIn(fields), "");
    const matches = wanted.filter((field) => names.holds(field)).length;
    return matches + (fields.length === width ? 0.5 : 0);
  });
  const best = Math.max(0, ...scores);
  return {
    dialect,
    rows,
    width,
    agreeing,
    header: scores.indexOf(best),
    matches: Math.floor(best),
  };
}

/** Every line agrees with a delimiter that the file never uses, which proves nothing. */
function fitness({ rows, width, agreeing, header, matches }: Trial): number {
  const isHeaderAsWide = matches === 0 || rows[header].fields.length === width;
  if (!isHeaderAsWide) return -1;
  return width > 1 ? agreeing + 1 - 1 / width : 0;
}

function isFullRow(fields: Fields, width: number): boolean {
  const isComment = fields[0]?.startsWith("#") && fields.length !== width;
  // A spreadsheet pads a title with empty fields.
  const filled = fields.filter((field) => field !== null).length;
  return !isComment && fields.length >= width && (filled > 1 || width <= 2);
}

/** A comment that names some of the schema's columns, and none of them out of its place. */
function isCaption(fields: Fields, columns: Schema = []): boolean {
  const names = fields.map((field) => field?.replace(/^#/, "").trim().toLowerCase());
  const places = columns.map(({ name }) => names.indexOf(name.toLowerCase()));
  const isInPlace = places.every((place, at) => place === at || place === -1);
  return !!fields[0]?.startsWith("#") && isInPlace && places.some((place) => place >= 0);
}

/** NumPy writes its header as a comment. */
function namesIn(fields: Fields): string[] {
  return fields.map((field, at) => (at === 0 ? field?.replace(/^# /, "") : field)?.trim() ?? "");
}

/** The names to give a file that has no header. */
function positionalNames(
  first: Fields,
  { matches }: Trial,
  wanted: Schema,
  { header, columns }: ReadOptions,
  source: string,
): string[] | undefined {
  if (header || (header === undefined && matches > 0 && matches === wanted.length))
    return undefined;
  const fields = columns ?? (wanted.length === 1 ? wanted : []);
  const spread = fields.flatMap(({ name, type }) =>
    type.kind === "vector" && type.size !== undefined && first.length !== fields.length
      ? Array.from({ length: type.size }, (_, slot) => ({ name: `${name}[${slot}]`, type }))
      : [{ name, type }],
  );
  const names = spread.map(({ name }) => name);
  if (header === undefined) {
    // Only a number where a number belongs shows that the first row is not a row of names.
    const isData = spread.some(({ type }, at) => isValueOf(type, first[at]));
    return columns && isData && names.length === first.length ? names : undefined;
  }
  if (names.length === first.length) return names;
  const listed = columns ? `the schema has ${names.length} columns` : "no schema names them";
  throw new InputError(
    `${source} has ${first.length} fields in a row and no header, and ${listed}. ` +
      "List every column, in order, in --schema.",
  );
}

function isValueOf(type: DataType, text: string | null | undefined): boolean {
  if (!text || !(isNumeric(type) || isTime(type) || ["boolean", "vector"].includes(type.kind))) {
    return false;
  }
  try {
    const [plain = text] = readings(text, isTime(type), {});
    return parseNumber(plain, type.kind === "vector" ? { kind: "double" } : type) !== null;
  } catch (error) {
    if (error instanceof BadCell) return false;
    throw error;
  }
}

/** Of each record that is a whole row. */
export function firstFieldsOf(
  records: Records,
  { names, firstLine }: Pick<Layout, "names" | "firstLine">,
): number[] {
  return records.lines.flatMap((line, record) =>
    line + 1 < firstLine || records.width(record) < names.length ? [] : records.firsts[record],
  );
}

function notationOf(head: Buffer, layout: Layout, wanted: Schema, earlier?: Notation): Notation {
  const records = new Records(head, layout.dialect, ".".charCodeAt(0));
  const firsts = firstFieldsOf(records, layout);
  const names = new ColumnNames(layout.names, layout.source);
  const textsOf = (isKind: (type: DataType) => boolean): string[] => {
    const positions = wanted
      .filter(({ type }) => isKind(type))
      .flatMap(({ name }) => names.position(name) ?? names.slots(name));
    return tellingTexts(records, firsts, wanted.length > 0 ? positions : [...layout.names.keys()]);
  };
  const numbers = textsOf((type) => isNumeric(type) || type.kind === "vector");
  return settleNotation(layout.notation, numbers, textsOf(isTime), earlier);
}

/** The texts of some columns. Once one has shown a decimal point, no plain number can show more. */
function tellingTexts(records: Records, firsts: readonly number[], positions: number[]): string[] {
  const texts = new Set<string>();
  let hasPoint = false;
  for (const position of positions) {
    for (const first of firsts) {
      const isPlain = !Number.isNaN(records.numbers?.[first + position] ?? Number.NaN);
      const text: string | null = hasPoint && isPlain ? null : records.text(first + position);
      if (text === null || texts.has(text)) continue;
      texts.add(text);
      hasPoint ||= isPlain && markShownBy(text) === ".";
    }
  }
  return [...texts];
}
