import { createReadStream } from "node:fs";
import { InputError, quote, suggestion } from "@pipeport/errors";
import { fileError } from "@pipeport/files";
import type { Format, RawBatch, ReadOptions } from "./formats/format.js";
import { formatOf, formatOfText } from "./formats/formats.js";
import { inferSchema } from "./infer-schema.js";
import type { Schema } from "./schema.js";
import { type SchemaLike, toSchema } from "./schema-json.js";
import { type RowFault, Table } from "./table.js";

export type { ReadOptions };

const CHUNK_BYTES = 1 << 19;

/**
 * Streams the schema's columns from a file, or from standard input for `-`, in batches.
 * A row that cannot be read is kept in its place, marked as invalid.
 */
export async function* readTables(
  path: string,
  schema: SchemaLike,
  options: ReadOptions = {},
): AsyncGenerator<Table> {
  const fields = toSchema(schema);
  const { format, source, batches } = await open(path, options, fields);
  const seen = new Set<string>();
  for await (const batch of batches) {
    for (const name of batch.values.keys()) seen.add(name);
    if (format.isTextual || batch.lines.length > 0) requireColumns(fields, seen, source);
    if (batch.lines.length > 0) yield toTable(batch, fields, source);
  }
}

/**
 * A whole file as one table. Without a schema, the types are those that its values suggest.
 * With `mayLack`, a column that the file lacks is left out, and is no error.
 */
export async function readWholeTable(
  path: string,
  schema?: SchemaLike,
  options: ReadOptions & { readonly mayLack?: boolean } = {},
): Promise<Table> {
  const fields = schema === undefined ? undefined : toSchema(schema);
  const { format, source, batches } = await open(path, options, fields);
  const all: RawBatch[] = [];
  for await (const batch of batches) all.push(batch);
  const whole = joined(all);
  const kept = fields?.filter(({ name }) => !options.mayLack || whole.values.has(name));
  if (kept && whole.lines.length > 0) requireColumns(kept, whole.values.keys(), source);
  return toTable(whole, kept ?? inferSchema(whole.values, format.isTextual), source);
}

/** The types that the first rows of a file suggest. */
export async function sampleSchema(path: string, options: ReadOptions = {}): Promise<Schema> {
  const { format, batches } = await open(path, options, undefined);
  for await (const { values, lines, spelled } of batches) {
    if (lines.length > 0) return inferSchema(spelled?.() ?? values, format.isTextual);
  }
  return [];
}

async function open(
  path: string,
  options: ReadOptions,
  wanted: Schema | undefined,
): Promise<{ format: Format; source: string; batches: AsyncIterable<RawBatch> }> {
  const source = path === "-" ? "standard input" : path;
  const chunks = decode(path, source);
  const first: string = (await chunks.next()).value ?? "";
  const format = formatOf(path, options.format) ?? formatOfText(first);
  async function* text(): AsyncGenerator<string> {
    try {
      yield first;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  async function* batches(): AsyncGenerator<RawBatch> {
    for await (const batch of format.read(text(), source, options, wanted)) {
      yield withSlotsGathered(batch, wanted ?? []);
    }
  }
  return { format, source, batches: batches() };
}

/** A vector may come as a column for each slot: `name[0]`, `name[1]`, ... */
function withSlotsGathered(batch: RawBatch, wanted: Schema): RawBatch {
  const values = new Map(batch.values);
  for (const { name, type } of wanted) {
    if (type.kind !== "vector" || values.has(name) || !values.has(`${name}[0]`)) continue;
    const slots: (readonly unknown[])[] = [];
    while (values.has(`${name}[${slots.length}]`)) {
      slots.push(values.get(`${name}[${slots.length}]`) ?? []);
    }
    const vectors = batch.lines.map((_, row) => slots.map((slot) => slot[row]));
    values.set(name, vectors);
  }
  return { ...batch, values };
}

async function* decode(path: string, source: string): AsyncGenerator<string> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const bytes =
    path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true });
    yield decoder.decode();
  } catch (error) {
    if (error instanceof TypeError) throw new InputError(`${source} is not UTF-8 text.`);
    throw fileError("read", source, error);
  }
}

function requireColumns(schema: Schema, found: Iterable<string>, source: string): void {
  const names = [...found];
  const absent = schema.map(({ name }) => name).filter((name) => !names.includes(name));
  if (absent.length === 0) return;
  const list = absent.map(quote).join(" or ");
  throw new InputError(`${source} has no column ${list}. ${suggestion(absent[0], names)}`);
}

function toTable({ values, lines, problems }: RawBatch, schema: Schema, source: string): Table {
  const line = (row: number): string => `${source}, line ${lines[row]}`;
  const faults = new Map<number, RowFault>();
  for (const [row, problem] of problems) {
    faults.set(row, { status: "invalid", reason: `${line(row)}: ${problem}` });
  }
  return Table.fromValues(schema, values, lines.length, (row) => `${line(row)}, `, faults);
}

function joined(batches: readonly RawBatch[]): RawBatch {
  const names = new Set(batches.flatMap(({ values }) => [...values.keys()]));
  const column = (name: string): unknown[] =>
    batches.flatMap(({ values, lines }) => values.get(name) ?? lines.map(() => null));
  const problems = new Map<number, string>();
  let offset = 0;
  for (const batch of batches) {
    for (const [row, problem] of batch.problems) problems.set(offset + row, problem);
    offset += batch.lines.length;
  }
  const values = new Map([...names].map((name) => [name, column(name)]));
  return { values, lines: batches.flatMap(({ lines }) => lines), problems };
}
