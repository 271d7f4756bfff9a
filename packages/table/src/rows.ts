import { InputError, nearestNames, quote } from "@pipeport/errors";
import { ColumnNames } from "./column-names.js";
import { type Batch, decodeBatch } from "./formats/batch.js";
import type { OpenFile } from "./formats/format.js";
import { formatOfInput } from "./formats/formats.js";
import { type Input, openInput, type Part, partsOf, sizeOf } from "./io/input.js";
import { Partitions } from "./partitions.js";
import type { ReadOptions } from "./read-options.js";
import type { Schema } from "./schema.js";
import { withHolders } from "./struct-fields.js";
import { Table } from "./table.js";

interface OpenPart {
  readonly input: Input;
  readonly file: OpenFile;
  readonly format: string;
  readonly index: number;
}

/** A file, a folder of part files or standard input, opened to be read once. */
export class Rows {
  #current: OpenPart;

  private constructor(
    private readonly path: string,
    private readonly parts: readonly Part[],
    private readonly partitions: Partitions,
    private readonly options: ReadOptions,
    /** The first part that has anything in it. */
    private readonly first: OpenPart,
  ) {
    this.#current = first;
  }

  /** `wanted` helps to find the header. Whoever does not read to the end must call `close`. */
  static async open(path: string, wanted: Schema, options: ReadOptions = {}): Promise<Rows> {
    const parts = partsOf(path);
    if (parts.length === 0) throw new InputError(`The folder ${path} holds no file of rows.`);
    const partitions = new Partitions(path, parts);
    let first = await openPart(parts, partitions, 0, wanted, options);
    while (isEmpty(first.file) && first.index + 1 < parts.length) {
      first.input.close();
      first = await openPart(parts, partitions, first.index + 1, wanted, options);
    }
    return new Rows(path, parts, partitions, options, first);
  }

  get format(): string {
    return this.first.format;
  }

  get names(): ColumnNames {
    return new ColumnNames([...this.first.file.names], this.first.input.source);
  }

  /** The types that the first rows suggest. */
  sampled(): Schema {
    return this.first.file.sampled();
  }

  /** Every column, with a type that holds any later row unchanged. */
  lossless(): Schema {
    return this.first.file.lossless();
  }

  /** The bytes on disk. Unknown for a pipe. */
  get size(): number | undefined {
    return sizeOf(this.parts);
  }

  /** The share of the input that has been read, where that can be known. */
  get progress(): number | undefined {
    const { size } = this;
    const { index, input, format } = this.#current;
    if (!size || (format === "parquet" && this.parts.length === 1)) return undefined;
    return ((sizeOf(this.parts.slice(0, index)) ?? 0) + input.position()) / size;
  }

  async *batches(schema: Schema): AsyncGenerator<Batch> {
    const seen = new Set<string>();
    try {
      this.#checkStart(schema);
      for (let index = this.first.index; index < this.parts.length; index++) {
        if (index > this.first.index) {
          this.close();
          this.#current = await openPart(this.parts, this.partitions, index, schema, this.options);
        }
        const { file, input } = this.#current;
        if (isEmpty(file)) continue;
        const names = new ColumnNames([...file.names], input.source);
        if (!file.namesMayGrow) names.require(schema, file.advice);
        const read = withHolders(schema, names.names, this.options.columns);
        const hasFields = read.some((field, at) => field !== schema[at]);
        for await (const batch of file.batches(read))
          yield hasFields ? { ...batch, wanted: schema } : batch;
        for (const name of file.names) seen.add(name);
      }
      const source = this.parts.length > 1 ? this.path : this.first.input.source;
      if (seen.size > 0) new ColumnNames([...seen], source).require(schema);
    } finally {
      this.close();
    }
  }

  async *tables(schema: Schema): AsyncGenerator<Table> {
    for await (const batch of this.batches(schema)) {
      for (const { table } of decodeBatch(batch)) if (table.rowCount > 0) yield table;
    }
  }

  async whole(schema: Schema): Promise<Table> {
    const tables: Table[] = [];
    for await (const table of this.tables(schema)) tables.push(table);
    return Table.concat(schema, tables);
  }

  close(): void {
    this.#current.input.close();
  }

  /** Where a null is left out of its row, only the end shows that a column is not there at all. */
  #checkStart(schema: Schema): void {
    const { names } = this;
    const { namesMayGrow } = this.first.file;
    const absent = schema.filter((field) => !names.holds(field));
    if (!namesMayGrow || names.names.length === 0 || absent.length === 0) return;
    const unused = names.names.filter((name) => !schema.some((field) => field.name === name));
    const isMistake =
      (namesMayGrow === "in other parts" && this.parts.length === 1) ||
      absent.length === schema.length ||
      absent.some(({ name }) => nearestNames(name, unused).length > 0);
    if (isMistake) names.require(schema);
    const list = absent.map(({ name }) => quote(name)).join(" or ");
    this.options.warn?.(`The first rows of ${names.source} have no ${list}, which reads as null.`);
  }
}

function isEmpty({ names, namesMayGrow }: OpenFile): boolean {
  return names.size === 0 && namesMayGrow === undefined;
}

async function openPart(
  parts: readonly Part[],
  partitions: Partitions,
  index: number,
  wanted: Schema,
  options: ReadOptions,
): Promise<OpenPart> {
  const input = await openInput(parts[index]);
  try {
    const format = await formatOfInput(input, parts[index].path, options.format);
    const columns = options.columns && partitions.ownFields(options.columns, index);
    const own = await format.open(input, partitions.ownFields(wanted, index), {
      ...options,
      columns,
    });
    const file = isEmpty(own) ? own : partitions.added(own, index, input.source);
    return { input, index, format: format.name, file };
  } catch (error) {
    input.close();
    throw error;
  }
}
