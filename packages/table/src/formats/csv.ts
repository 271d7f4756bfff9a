import { InputError, quote } from "@pipeport/errors";
import { type Cell, filledIn, isSparse } from "../cell.js";
import type { Field } from "../schema.js";
import { type CsvRecord, csvRecords } from "./csv-records.js";
import type { Format, RawBatch } from "./format.js";
import { cellToJson } from "./json-lines.js";

/** A vector up to this size takes a column for each slot: `name[0]`, `name[1]`, ... */
const WIDEST_SPREAD = 256;

export const csv: Format = {
  name: "csv",
  extensions: [".csv"],
  isTextual: true,

  async *read(text, source) {
    let header: string[] | undefined;
    for await (const batch of csvRecords(text, source)) {
      const start = header ? 0 : batch.findIndex((record) => !isBlank(record)) + 1;
      if (!header && start === 0) continue;
      header ??= headerOf(batch[start - 1], source);
      // In a file of one column, a blank line is how a null is written.
      const keepsBlanks = header.length === 1;
      const records = batch.slice(start).filter((record) => keepsBlanks || !isBlank(record));
      yield rawBatch(header, records);
    }
  },

  header(schema, marks) {
    const names = [...schema.flatMap(columnNames), ...(marks ? ["$status", "$reason"] : [])];
    return `${names.map(fieldText).join(",")}\n`;
  },

  write(table, marks) {
    const widths = table.schema.map(spreadSize);
    const lines = Array.from({ length: table.rowCount }, (_, row) => {
      const fault = table.faults.get(row);
      const cells = table.schema.flatMap(({ name }, at) =>
        spread(fault ? null : table.cell(name, row), widths[at]),
      );
      if (marks) cells.push(fault?.status ?? null, fault?.reason ?? null);
      return `${cells.map(fieldText).join(",")}\n`;
    });
    return lines.join("");
  },
};

function isBlank({ fields }: CsvRecord): boolean {
  return fields.length === 1 && fields[0] === null;
}

function headerOf({ fields }: CsvRecord, source: string): string[] {
  const names = fields.map((name) => name ?? "");
  const twice = names.find((name, at) => name !== "" && names.indexOf(name) !== at);
  if (twice) throw new InputError(`${source} has two columns named ${quote(twice)}.`);
  return names;
}

function rawBatch(header: string[], records: readonly CsvRecord[]): RawBatch {
  const problems = new Map<number, string>();
  records.forEach(({ fields }, row) => {
    if (fields.length === header.length) return;
    problems.set(row, `expected ${header.length} fields, found ${fields.length}`);
  });
  const values = new Map<string, unknown[]>(
    header.map((name, at) => [name, records.map(({ fields }) => fields[at] ?? null)]),
  );
  return { values, lines: records.map(({ line }) => line), problems };
}

function spreadSize({ type }: Field): number | undefined {
  const size = type.kind === "vector" ? type.size : undefined;
  return size !== undefined && size <= WIDEST_SPREAD ? size : undefined;
}

function columnNames(field: Field): string[] {
  const length = spreadSize(field);
  if (length === undefined) return [field.name];
  return Array.from({ length }, (_, slot) => `${field.name}[${slot}]`);
}

function spread(cell: Cell, size: number | undefined): Cell[] {
  if (size === undefined) return [cell];
  if (isSparse(cell)) return filledIn(cell);
  return Array.isArray(cell) ? cell : new Array(size).fill(null);
}

function fieldText(cell: Cell): string {
  if (cell === null) return "";
  if (typeof cell === "number" || typeof cell === "boolean") return String(cell);
  const text = typeof cell === "string" ? asPlainText(cell) : cellToJson(cell);
  return text === "" || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
function asPlainText(text: string): string {
  const isNumber = /^[+-]\d+(\.\d+)?([eE][+-]?\d+)?$/.test(text);
  return /^[=+\-@\t\r]/.test(text) && !isNumber ? `'${text}` : text;
}
