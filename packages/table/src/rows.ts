import { InputError, nearestNames, quote } from "@pipeport/errors";
import { ColumnNames, holderOf } from "./column-names.js";
import { type Batch, decodeBatch } from "./formats/batch.js";
import type { OpenFile } from "./formats/format.js";
import { formatOfInput } from "./formats/formats.js";
import { type Input, openInput, type Part, sizeOf } from "./io/input.js";
import { livePartsOf } from "./io/live-parts.js";
import {
  checkAllKept,
  describeKept,
  isKeptAlike,
  isTypedFormat,
  JSON_TEXT,
  type Keeping,
} from "./kept.js";
import type { Notation } from "./notation.js";
import { Partitions } from "./partitions.js";
import type { ReadOptions } from "./read-options.js";
import type { DataType, Field, Schema } from "./schema.js";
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
  #keeping?: Keeping & { readonly isAll: boolean };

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
    const parts = livePartsOf(path);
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

  /** The columns to pass through, as `batches` is to be asked for them. */
  keep(names: readonly string[] | "all", keeping: Keeping): Schema {
    this.#keeping = { ...keeping, isAll: names === "all" };
    const { file } = this.first;
    return [...new Set(names === "all" ? file.names : names)].map((name) =>
      keptIn(file, name, keeping),
    );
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
    let earlier: Notation | undefined;
    try {
      this.#checkStart(schema);
      for (let index = this.first.index; index < this.parts.length; index++) {
        if (index > this.first.index) {
          this.close();
          const options = { ...this.options, earlier };
          this.#current = await openPart(this.parts, this.partitions, index, schema, options);
        }
        const { file, input } = this.#current;
        if (isEmpty(file)) continue;
        earlier = file.notation;
        const names = new ColumnNames([...file.names], input.source);
        if (!file.namesMayGrow) names.require(schema, file.advice);
        const wanted = index > this.first.index ? this.#inLaterPart(schema) : schema;
        const read = withHolders(wanted, names.names, this.options.columns);
        const hasFields = read.some((field, at) => field !== wanted[at]);
        for await (const batch of file.batches(read, this.#keeping?.isAll))
          yield hasFields ? { ...batch, fields: { wanted, notation: file.notation } } : batch;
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

  /** Each part's kept columns have its own types, unless the output has one type for them all. */
  #inLaterPart(schema: Schema): Schema {
    const [keeping, { file, format, input }] = [this.#keeping, this.#current];
    if (!keeping) return schema;
    if (keeping.isAll) checkAllKept(file.names, schema, () => input.source);
    const isTyped = isTypedFormat(keeping.output);
    return schema.map((field) => {
      if (!field.isKept) return field;
      const earlier = isTyped && format === this.first.format ? field.type : undefined;
      const own = keptIn(file, field.name, keeping, earlier);
      if (!isTyped) return own;
      const [was, is] = [field, own].map(describeKept);
      if (is === "null") return field;
      if (isKeptAlike(field, own)) return own;
      throw new InputError(
        `${input.source} has the kept column ${quote(field.name)} as ${is}, and an earlier part ` +
          `as ${was}. A ${keeping.output} file has one type for it: write CSV or JSON Lines.`,
      );
    });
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

function keptIn(file: OpenFile, name: string, keeping: Keeping, earlier?: DataType): Field {
  const isField = holderOf(name, [...file.names]) !== undefined;
  const { type, stored } =
    isField || isEmpty(file)
      ? { type: JSON_TEXT, stored: undefined }
      : file.kept(name, keeping, earlier);
  return { name, type, stored, isKept: true };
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
