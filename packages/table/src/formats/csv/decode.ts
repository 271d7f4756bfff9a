import { quote } from "@pipeport/errors";
import { buildColumn, NumberColumnBuilder, type Report } from "../../build-column.js";
import type { Column, NumberColumn } from "../../column.js";
import { ColumnNames } from "../../column-names.js";
import { codedColumn } from "../../dictionary.js";
import { asBuffer, type TextBlock } from "../../io/text.js";
import { checkAllKept, wouldChange } from "../../kept.js";
import { withPlainTimes } from "../../nested-times.js";
import { isTime, plainTime, respelled } from "../../notation.js";
import { type DataType, type Field, isNumeric, type Schema, types } from "../../schema.js";
import { type RowFault, Table } from "../../table.js";
import { type Arena, newDoubles } from "../arena.js";
import type { Decoded } from "../decoded.js";
import { dictionaryOf } from "./categories.js";
import { markOf, readPlainNumbers, readSplitDoubles, textReader } from "./fields.js";
import type { Layout } from "./layout.js";
import { ascending, Records } from "./records.js";
import { fieldSurvives } from "./sample.js";

export interface CsvBlock extends TextBlock {
  readonly kind: "csv";
  readonly layout: Layout;
  readonly schema: Schema;
  readonly keepsAll?: boolean;
  /** Why a row may not be data, by its line. */
  readonly doubts?: ReadonlyMap<number, string>;
}

/** Parses the schema's columns straight from the bytes, and leaves the others untouched. */
export function decodeCsv(block: CsvBlock, arena?: Arena): Decoded {
  const rows = new CsvRows(block, arena);
  rows.checkKept();
  const columns = block.schema.map((field) => rows.column(field));
  const table = new Table(block.schema, columns, rows.count, rows.faults);
  return { table, place: (row) => rows.place(row) };
}

const HASH = 0x23;
const BACKTICK = 0x60;

class CsvRows {
  readonly faults = new Map<number, RowFault>();
  readonly #records: Records;
  readonly #names: ColumnNames;
  /** The record of each row. */
  readonly #rows: number[] = [];
  #spare: Int32Array | undefined;
  /** Whether the rows are the first records, each with a field for each name. */
  #isGrid = true;

  constructor(
    private readonly block: CsvBlock,
    private readonly arena?: Arena,
  ) {
    const { dialect, names, source, firstLine } = block.layout;
    const records = new Records(asBuffer(block.bytes), dialect, markOf(block.layout.notation));
    this.#records = records;
    this.#names = new ColumnNames(names, source);
    const isAllRows = block.line >= firstLine && names.length > 1 && !block.doubts?.size;
    if (isAllRows && records.isGrid(names.length, HASH)) this.#rows = ascending(records.count);
    else this.#findRows();
  }

  #findRows(): void {
    const [{ block }, records] = [this, this.#records];
    const { names, firstLine } = block.layout;
    for (let record = 0; record < records.count; record++) {
      if (block.line + records.lines[record] < firstLine || this.#isAside(record)) continue;
      this.#rows.push(record);
      const isSound = records.width(record) === names.length && !records.broken.has(record);
      this.#isGrid &&= isSound && this.count === record + 1;
      const problem =
        block.doubts?.get(block.line + records.lines[record]) ??
        (isSound ? undefined : this.#problemOf(record));
      if (problem) this.#reject(this.count - 1, `: ${problem}`);
    }
  }

  get count(): number {
    return this.#rows.length;
  }

  place(row: number): string {
    const { layout, line } = this.block;
    return `${layout.source}, line ${line + this.#records.lines[this.#rows[row]]}`;
  }

  /** The first rows settled the kept columns and their types, and these may contradict them. */
  checkKept(): void {
    const { schema, layout, keepsAll } = this.block;
    const find = (
      position: number,
      isLost: (text: string) => boolean,
    ): [number, string] | undefined => {
      const read = textReader(this.#records, layout.nullValues);
      for (const [row, field] of this.#fields(position).entries()) {
        const text = this.faults.has(row) ? null : read(field);
        if (text !== null && isLost(text)) return [row, text];
      }
      return undefined;
    };
    for (const field of schema.filter(({ isKept, type }) => isKept && type.kind !== "string")) {
      const position = this.#names.position(field.name);
      const isChanged = (text: string): boolean =>
        !fieldSurvives(text, field.type, layout.notation);
      const found = position === undefined ? undefined : find(position, isChanged);
      if (found) throw wouldChange(this.place(found[0]), field, quote(found[1]));
    }
    for (const position of keepsAll ? layout.unnamed : []) {
      const found = find(position, (text) => text.trim() !== "");
      if (found) checkAllKept([`_c${position}`], schema, () => this.place(found[0]));
    }
  }

  column(field: Field): Column {
    const { name, type } = field;
    const position = this.#names.position(name);
    if (position === undefined) return this.#gathered(name, type);
    if (type.kind === "boolean" || isNumeric(type) || isTime(type)) {
      return this.#numbers(position, type, field.isKept);
    }
    const { source, nullValues, notation } = this.block.layout;
    const fields = this.#fields(position);
    const mayBeCoded = type.kind === "string" && nullValues.length === 0;
    const dictionary = mayBeCoded && dictionaryOf(this.#records, fields, source, position);
    if (dictionary) return codedColumn(dictionary);
    const read = textReader(this.#records, nullValues);
    const values = this.#rows.map((_, row) => read(fields[row]));
    if (type.kind === "string") return { kind: "text", values };
    const place = (row: number): string => this.place(row) + this.#naming(position);
    return buildColumn(
      withPlainTimes(values, field, notation, place),
      type,
      this.#reporter(position),
    );
  }

  /** The number of each row's field, or -1 where it is too short to have one. The next call reuses it. */
  #fields(position: number): Int32Array {
    const [{ firsts }, rows] = [this.#records, this.#rows];
    this.#spare ??= new Int32Array(rows.length);
    const fields = this.#spare;
    for (let row = 0; row < rows.length; row++) {
      const field = firsts[rows[row]] + position;
      fields[row] = field < firsts[rows[row] + 1] ? field : -1;
    }
    return fields;
  }

  #numbers(position: number, type: DataType, isKept = false): NumberColumn {
    const { notation: given, nullValues, names } = this.block.layout;
    const notation = isKept ? { ...given, requireTimeZone: false } : given;
    const values = newDoubles(this.count, this.arena);
    const builder = new NumberColumnBuilder(values, type, this.#reporter(position));
    const { numbers } = this.#records;
    const isDirect = numbers && this.#isGrid && type.kind === "double" && nullValues.length === 0;
    if (isDirect && readSplitDoubles(numbers, position, names.length, values))
      return builder.finish();
    const [readText, fields] = [textReader(this.#records, nullValues), this.#fields(position)];
    if (readPlainNumbers(this.#records, fields, type, nullValues, values)) return builder.finish();
    const plainForm = isTime(type) ? plainTime : respelled;
    // Booleans and dates repeat, and are slow to parse.
    const parsed = new Map<string | null, number>();
    for (let row = 0; row < values.length; row++) {
      if (!Number.isNaN(values[row])) continue;
      const text = readText(fields[row]);
      const known = parsed.get(text);
      if (known !== undefined) values[row] = known;
      else {
        const place = (): string => this.place(row) + this.#naming(position);
        const isPlain = builder.set(row, text && plainForm(text, type, notation, place));
        if (isPlain) parsed.set(text, values[row]);
      }
    }
    return builder.finish();
  }

  /** A vector from a column for each slot. It is null where all of them are. */
  #gathered(name: string, type: DataType): Column {
    const slots = this.#names.slots(name).map((at) => this.#numbers(at, types.double));
    const vectors = this.#rows.map((_, row) =>
      slots.every(({ nulls }) => nulls?.[row]) ? null : slots.map(({ values }) => values[row]),
    );
    return buildColumn(vectors, type, (row, problem) => this.#reject(row, `: ${problem}`));
  }

  /** Whether a record cannot be a row: a blank line, a fence, or a comment with no delimiter in it. */
  #isAside(record: number): boolean {
    const records = this.#records;
    const first = records.firsts[record];
    const width = records.width(record);
    const byte = records.bytes[records.bounds[2 * first]];
    if ((width > 1 && byte !== HASH) || records.isQuoted(first)) return false;
    const { names, dropsComments } = this.block.layout;
    if (names.length === 1 && byte !== HASH && byte !== BACKTICK) return false;
    const text = records.text(first)?.trim() ?? "";
    if (dropsComments && /^#+( |$)/.test(text)) return true;
    return width === 1 && (names.length === 1 ? /^```$/ : /^(#*$|#+ +\p{L}|```)/u).test(text);
  }

  /** Empty fields at the end of a row, or of the header, are a spreadsheet's padding. */
  #problemOf(record: number): string | undefined {
    if (this.#records.broken.has(record)) return "a quoted field is not closed where it ends";
    const { names } = this.block.layout;
    const fields = this.#records.texts(record);
    const surplus = [...fields.slice(names.length), ...names.slice(fields.length)];
    if (surplus.every((text) => !text?.trim())) return undefined;
    return `expected ${names.length} fields, found ${fields.length}`;
  }

  #naming(position: number): string {
    return `, column ${quote(this.block.layout.names[position])}`;
  }

  #reporter(position: number): Report {
    return (row, problem) => this.#reject(row, `${this.#naming(position)}: ${problem}`);
  }

  #reject(row: number, rest: string): void {
    if (this.faults.has(row)) return;
    this.faults.set(row, { status: "invalid", reason: this.place(row) + rest });
  }
}
