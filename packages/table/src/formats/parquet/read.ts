import { InputError, messageOf } from "@pipeport/errors";
import {
  asyncBufferFromFile,
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { ColumnNames } from "../../column-names.js";
import type { Input } from "../../io/input.js";
import { givenNotation } from "../../notation.js";
import type { ReadOptions } from "../../read-options.js";
import { dataTypeOf } from "../../stored/data-type.js";
import { keptField } from "../../stored/kept.js";
import { leavesOf, type StoredType } from "../../stored/type.js";
import { positionsOf, ROWS_IN_BATCH } from "../columnar.js";
import type { OpenFile } from "../format.js";
import { decodeFrom, inColumn, openFile, type ParquetBlock } from "./blocks.js";
import { rebaseOf } from "./calendar.js";
import { storedColumns } from "./other-schemas.js";
import type { ReadAt } from "./page-header.js";
import { PageIndex } from "./page-index.js";
import { chunkOf } from "./pages.js";
import { leafPaths, storedTypeOf } from "./schema.js";

/** A block goes on to the end of a page, so that no large page is decoded for two. */
const BLOCK = { rows: 1 << 17, levels: 1 << 21, mostRows: 1 << 20 };
/** Of the leaf that has most, so that a batch of vectors stays in the processor's cache. */
const LEVELS_IN_BATCH = 1 << 17;
const FEW_COLUMNS = 64;

interface FileColumn {
  readonly name: string;
  readonly type: StoredType;
  /** For each leaf: the way down to it, and its place among a row group's chunks. */
  readonly leaves: readonly { readonly path: SchemaTree[]; readonly index: number }[];
}

/** Reads only the columns that are asked for, a page at a time. */
export async function openParquet(input: Input, options: ReadOptions): Promise<OpenFile> {
  const { source } = input;
  const content = input.file?.path ?? (await input.bytes.peek(Infinity));
  const [metadata, columns] = await footerOf(content).catch((error: unknown) => {
    throw new InputError(`${source} is cut off, or is not Parquet (${messageOf(error)}).`);
  });
  const names = new ColumnNames(
    columns.map(({ name }) => name),
    source,
  );
  const notation = givenNotation(options);
  const stored = storedColumns(columns, metadata.key_value_metadata ?? []);
  return {
    names: new Set(names.names),
    notation,
    sampled: () => columns.map(({ name, type }) => ({ name, type: dataTypeOf(type) })),
    kept: (name, keeping) => keptField(name, stored(names.positionOf(name)), keeping),
    async *batches(schema) {
      const positions = new Set(schema.flatMap((field) => positionsOf(field, names)));
      const wanted = new Map([...positions].map((at) => [at, columns[at]]));
      const shared = {
        kind: "parquet",
        path: source,
        names: names.names,
        notation,
        schema,
      } as const;
      const { read, close } = typeof content === "string" ? openFile(content) : inMemory(content);
      try {
        let first = 0;
        for (const group of metadata.row_groups) {
          const reading = { source, read, metadata, timeZone: options.timeZone };
          for (const rows of blocksOf(group, first, wanted, reading)) {
            const block = { ...shared, ...rows };
            yield* input.file ? [block] : decodeFrom(read, block);
          }
          first += Number(group.num_rows);
        }
      } finally {
        close();
      }
    },
  };
}

function inMemory(bytes: Buffer): ReturnType<typeof openFile> {
  return { read: (start, size) => bytes.subarray(start, start + size), close() {} };
}

/** Takes a file's path, or its bytes. */
async function footerOf(content: string | Buffer): Promise<[FileMetaData, FileColumn[]]> {
  const file =
    typeof content === "string"
      ? await asyncBufferFromFile(content)
      : {
          byteLength: content.length,
          slice: (start: number, end?: number) =>
            new Uint8Array(content.subarray(start, end)).buffer,
        };
  const metadata = await parquetMetadataAsync(file, { geoparquet: false });
  let count = 0;
  const columns = parquetSchema(metadata).children.map((tree) => ({
    name: tree.element.name,
    type: storedTypeOf(tree),
    leaves: leafPaths(tree).map((path) => ({ path, index: count++ })),
  }));
  return [metadata, columns];
}

interface Reading {
  readonly source: string;
  readonly read: ReadAt;
  readonly metadata: FileMetaData;
  readonly timeZone?: string;
}

interface IndexedLeaf {
  /** Of its column. */
  readonly name: string;
  readonly pages: PageIndex;
  readonly levels: number;
}

/** `first` is the row of the file at which the group starts. */
function* blocksOf(
  group: RowGroup,
  first: number,
  wanted: ReadonlyMap<number, FileColumn>,
  reading: Reading,
): Generator<Pick<ParquetBlock, "columns" | "start" | "end" | "rowsInBatch">> {
  const { source } = reading;
  const rowCount = Number(group.num_rows);
  const columns = [...wanted].map(([at, column]) => ({
    at,
    column,
    leaves: inColumn(source, column.name, () => indexedLeaves(column, group, reading)),
  }));
  const [largest] = columns.flatMap(({ leaves }) => leaves).sort((a, b) => b.levels - a.levels);
  const rowsOf = (levels: number): number =>
    Math.ceil((levels * rowCount) / (largest?.levels || 1));
  // Each batch has a cost of its own, so it is longer where few columns fill it.
  const mostRows = columns.length <= FEW_COLUMNS ? 2 * ROWS_IN_BATCH : ROWS_IN_BATCH;
  const rowsInBatch = Math.min(mostRows, rowsOf(LEVELS_IN_BATCH));
  for (let from = 0; from < rowCount; ) {
    const least = from + Math.min(BLOCK.rows, rowsOf(BLOCK.levels));
    const pageEnd =
      largest && inColumn(source, largest.name, () => largest.pages.firstFrom(least).row);
    const to = Math.min(pageEnd ?? least, from + BLOCK.mostRows, rowCount);
    const spanned = columns.map(({ at, column: { name, type }, leaves }) => {
      const spans = inColumn(source, name, () => leaves.map(({ pages }) => pages.span(from, to)));
      return [at, { type, spans }] as const;
    });
    yield { columns: new Map(spanned), start: first + from, end: first + to, rowsInBatch };
    from = to;
  }
}

function indexedLeaves(column: FileColumn, group: RowGroup, reading: Reading): IndexedLeaf[] {
  const { metadata, timeZone, read } = reading;
  return leavesOf(column.type).map((leaf, at) => {
    const { path, index } = column.leaves[at];
    const meta = group.columns[index]?.meta_data;
    if (!meta) throw new Error("it is missing from a row group, or is encrypted");
    const rebase = rebaseOf(leaf, metadata.key_value_metadata ?? [], timeZone);
    const pages = new PageIndex({ ...chunkOf(meta, path), rebase }, Number(group.num_rows), read);
    return { name: column.name, pages, levels: Math.max(1, Number(meta.num_values)) };
  });
}
