/** A block names some rows of a file on disk, and whichever thread takes it reads their pages. */

import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError, messageOf, PipeportError, quote } from "@pipeport/errors";
import { fileError } from "@pipeport/files";
import type { Column } from "../../column.js";
import { ColumnNames } from "../../column-names.js";
import { type Notation, zoneRefusal } from "../../notation.js";
import type { Field, Schema } from "../../schema.js";
import { valuesFor } from "../../stored/kept.js";
import type { StoredType } from "../../stored/type.js";
import { type Arena, newBytes } from "../arena.js";
import { batchesOf, type Columns } from "../columnar.js";
import type { Decoded } from "../decoded.js";
import { assemble } from "./assemble.js";
import { UnknownZone } from "./calendar.js";
import { LeafReader, type Slice } from "./leaf-reader.js";
import type { ReadAt } from "./page-header.js";
import type { Span } from "./page-index.js";
import { quickScalars } from "./quick-columns.js";
import { quickVectors } from "./quick-vectors.js";

export interface ParquetBlock {
  readonly kind: "parquet";
  readonly path: string;
  readonly names: readonly string[];
  readonly notation: Notation;
  readonly schema: Schema;
  /** By their positions, each with a span for each leaf. */
  readonly columns: ReadonlyMap<
    number,
    { readonly type: StoredType; readonly spans: readonly Span[] }
  >;
  /** In rows of the file. */
  readonly start: number;
  readonly end: number;
  readonly rowsInBatch: number;
}

type QuickPath = (slices: readonly Slice[]) => Column | undefined;

/** Does some work on a column's pages, and says of any failure where it was. */
export function inColumn<Result>(path: string, name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof PipeportError) throw error;
    const place = `${path}, column ${quote(name)}`;
    if (error instanceof UnknownZone)
      throw zoneRefusal(place, "has a time before 1900 in Spark's legacy calendar");
    throw new InputError(`${place} cannot be read, and may be damaged: ${messageOf(error)}.`);
  }
}

export function* decodeParquet(block: ParquetBlock, arena?: Arena): Generator<Decoded> {
  const file = openFile(block.path, arena);
  try {
    yield* decodeFrom(file.read, block, arena);
  } finally {
    file.close();
  }
}

export function decodeFrom(read: ReadAt, block: ParquetBlock, arena?: Arena): Generator<Decoded> {
  const { path, names, notation } = block;
  const guarded = <Result>(at: number, work: () => Result): Result =>
    inColumn(path, names[at], work);
  const types: StoredType[] = [];
  const readers = new Map<number, LeafReader[]>();
  for (const [at, { type, spans }] of block.columns) {
    types[at] = type;
    readers.set(
      at,
      guarded(at, () => spans.map((span) => new LeafReader(span, read, arena))),
    );
  }
  const slices: Slice[][] = [];
  const quickPaths = new WeakMap<Field, QuickPath | undefined>();
  const columns: Columns = {
    names: new ColumnNames(names, path),
    notation,
    rowsInBatch: block.rowsInBatch,
    advance(count) {
      for (const [at, leaves] of readers)
        slices[at] = guarded(at, () => leaves.map((leaf) => leaf.take(count)));
    },
    values(at, from, to, field) {
      if (!quickPaths.has(field)) quickPaths.set(field, quickPathOf(types[at], field, notation));
      const plainly = (): Column | readonly unknown[] =>
        valuesFor(field, assemble(types[at], slices[at], to - from), types[at]);
      return guarded(at, () => quickPaths.get(field)?.(slices[at]) ?? plainly());
    },
    place: (row) => `${path}, row ${row + 1}`,
  };
  return batchesOf(columns, block.schema, block.start, block.end);
}

function quickPathOf(
  stored: StoredType,
  { type }: Field,
  notation: Notation,
): QuickPath | undefined {
  if (stored.kind !== "leaf") return quickVectors(stored, type);
  const quick = quickScalars(stored, type, notation);
  return quick && (([slice]) => quick(slice));
}

export function openFile(path: string, arena?: Arena): { readonly read: ReadAt; close(): void } {
  try {
    const file = openSync(path, "r");
    const { size: fileSize } = fstatSync(file);
    let bytes: Uint8Array = new Uint8Array();
    const read: ReadAt = (start, wanted) => {
      const size = Math.max(0, Math.min(wanted, fileSize - start));
      if (size > bytes.length) bytes = newBytes(Math.ceil(1.25 * size), arena);
      return bytes.subarray(0, readSync(file, bytes, 0, size, start));
    };
    return { read, close: () => closeSync(file) };
  } catch (error) {
    throw fileError("read", path, error);
  }
}
