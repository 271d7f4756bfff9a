/**
 * The fast path of `read.ts`, for columns of numbers, flags, times and text. A block names some
 * rows of a file on disk, and whichever thread takes it reads their pages itself.
 */

import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError, messageOf } from "@pipeport/errors";
import { fileError } from "@pipeport/files";
import type { ColumnMetaData, SchemaTree } from "hyparquet";
import { ColumnNames } from "../../column-names.js";
import type { Notation } from "../../notation.js";
import type { Schema } from "../../schema.js";
import { batchesOf, type Columns } from "../columnar.js";
import type { Decoded } from "../decoded.js";
import { type FlatChunk, FlatColumn } from "./flat-column.js";
import { chunkOf, type ReadAt } from "./pages.js";
import { typeOf } from "./types.js";

export interface ParquetBlock {
  readonly kind: "parquet";
  readonly path: string;
  readonly names: readonly string[];
  readonly notation: Notation;
  readonly schema: Schema;
  /** By the column's position. */
  readonly chunks: ReadonlyMap<number, FlatChunk>;
  /** In rows of the file: where the row group starts, and where the block starts and ends. */
  readonly groupStart: number;
  readonly start: number;
  readonly end: number;
}

/** As many as a page of 1 MB has doubles, so that few pages are decoded for two blocks. */
export const ROWS_IN_BLOCK = 1 << 17;

const AS_STORED = /^(STRING|UTF8|DATE|TIMESTAMP\w*|INT_(32|64)|INTEGER|)$/;

export function unreadable(source: string, error: unknown): InputError {
  return new InputError(`${source} is cut off, or is not Parquet (${messageOf(error)}).`);
}

/** Undefined for a column that only the library reads. */
export function flatChunkOf(column: SchemaTree, meta?: ColumnMetaData): FlatChunk | undefined {
  const { converted_type: converted = "", logical_type: logical } = column.element;
  const holds = typeOf(column);
  const isOdd = logical?.type === "INTEGER" && (!logical.isSigned || logical.bitWidth < 32);
  const isMarked = ![converted, logical?.type ?? ""].every((mark) => AS_STORED.test(mark));
  if (isOdd || isMarked || holds.kind === "binary" || column.children.length > 0) return undefined;
  const chunk = meta && chunkOf(meta, [column]);
  if (!chunk || chunk.depth > 0) return undefined;
  const stated = converted === "TIMESTAMP_MILLIS" ? "MILLIS" : "MICROS";
  return { ...chunk, holds, unit: logical?.type === "TIMESTAMP" ? logical.unit : stated };
}

export function* decodeParquet(block: ParquetBlock): Generator<Decoded> {
  const { path, notation, chunks, start, end } = block;
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw unreadable(path, error);
    }
  };
  const file = opened(path);
  try {
    const read = readerOf(file);
    const flat: FlatColumn[] = [];
    for (const [at, chunk] of chunks)
      flat[at] = guarded(() => new FlatColumn(chunk, read, start - block.groupStart));
    const columns: Columns = {
      names: new ColumnNames(block.names, path),
      notation,
      advance(count) {
        for (const at of chunks.keys()) guarded(() => flat[at].advance(count));
      },
      ready: (at, { type }) => flat[at].column(type),
      values: (at) => guarded(() => flat[at].loose()),
      place: (row) => `${path}, row ${row + 1}`,
    };
    yield* batchesOf(columns, block.schema, start, end);
  } finally {
    closeSync(file);
  }
}

function opened(path: string): number {
  try {
    return openSync(path, "r");
  } catch (error) {
    throw fileError("read", path, error);
  }
}

function readerOf(file: number): ReadAt {
  const { size: fileSize } = fstatSync(file);
  let bytes = Buffer.alloc(0);
  return (start, wanted) => {
    const size = Math.max(0, Math.min(wanted, fileSize - start));
    if (size > bytes.length) bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(file, bytes, 0, size, start));
  };
}
