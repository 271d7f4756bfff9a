/**
 * The pages of one column of one row group, decoded into typed arrays. The library makes an object
 * of each level and value, which takes several times as long as scoring them does.
 */

import { gunzipSync } from "node:zlib";
import { decompress } from "fzstd";
import type { ColumnMetaData, CompressionCodec, ParquetType, SchemaTree } from "hyparquet";
import { snappyUncompressor } from "hysnappy";
import { readPlain, readRuns, take, takeSized, type Values } from "./encodings.js";
import { type Cursor, readStruct, readVarint, type Struct } from "./page-header.js";
import { quickSnappy } from "./quick-snappy.js";

/** Where a column's pages lie in their file, and how they are read. It is plain data. */
export interface Chunk {
  readonly type: ParquetType;
  readonly codec: CompressionCodec;
  readonly start: number;
  readonly end: number;
  /** The definition level of a value that is there, and the highest repetition level. */
  readonly present: number;
  readonly depth: number;
}

export interface Page {
  /** Of levels. A column that is not nested has one for each row. */
  readonly count: number;
  /** Absent where no value is. */
  readonly definitions?: Int32Array;
  readonly repetitions?: Int32Array;
  /** Those that are there; or with `codes`, the dictionary that those are taken from. */
  readonly values: Values;
  readonly codes?: Int32Array;
}

/** Gives some bytes of a file, or fewer at its end. They may last only until the next call. */
export type ReadAt = (start: number, size: number) => Uint8Array;

const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
const [PLAIN, PLAIN_DICTIONARY, RLE, RLE_DICTIONARY] = [0, 2, 3, 8];
/** Parquet-MR lists BIT_PACKED for levels that a column does not have. */
const ENCODINGS = ["PLAIN", "PLAIN_DICTIONARY", "RLE", "RLE_DICTIONARY", "BIT_PACKED"];

let snappy: ReturnType<typeof snappyUncompressor> | undefined;

/** What one gives may last only until the next page is unpacked. */
const CODECS: Partial<Record<CompressionCodec, (bytes: Uint8Array, size: number) => Uint8Array>> = {
  UNCOMPRESSED: (bytes) => bytes,
  GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size + 1 }),
  ZSTD: (bytes) => decompress(bytes),
  SNAPPY(bytes, size) {
    const cursor = { bytes, at: 0 };
    if (readVarint(cursor) !== size) throw new Error("a page is not of its stated size");
    const quick = quickSnappy(bytes.subarray(cursor.at), size);
    if (quick) return quick;
    snappy ??= snappyUncompressor();
    return snappy(bytes, size);
  },
};

/** `path` leads from a top-level column to its leaf. Undefined for what only the library reads. */
export function chunkOf(meta: ColumnMetaData, path: readonly SchemaTree[]): Chunk | undefined {
  const { type, codec, encodings } = meta;
  const canUnpack = codec in CODECS && (codec !== "SNAPPY" || "WebAssembly" in globalThis);
  if (!canUnpack || !encodings.every((each) => ENCODINGS.includes(each))) return undefined;
  if (type !== path.at(-1)?.element.type || type === "FIXED_LEN_BYTE_ARRAY") return undefined;
  const repetitions = path.map(({ element }) => element.repetition_type);
  const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
  return {
    type,
    codec,
    start,
    end: start + Number(meta.total_compressed_size),
    present: repetitions.filter((each) => each !== "REQUIRED").length,
    depth: repetitions.filter((each) => each === "REPEATED").length,
  };
}

/** Each page's number of levels, and the means to decode it. One that is passed over is not read. */
export function* pagesOf(chunk: Chunk, read: ReadAt): Generator<[number, () => Page]> {
  let dictionary: Values | undefined;
  for (let at = chunk.start; at < chunk.end; ) {
    const [header, headerSize] = headerAt(at, chunk.end, read);
    const [kind, size, packedSize] = [1, 2, 3].map((id) => countIn(header, id));
    const start = at + headerSize;
    at = start + packedSize;
    if (at > chunk.end) throw new RangeError("a page runs past its column");
    const body = (): Cursor => ({ bytes: read(start, packedSize), at: 0 });
    if (kind === DICTIONARY_PAGE) {
      const count = countIn(structIn(header, 7), 1);
      dictionary = readPlain(unpacked(chunk, body(), size), chunk.type, count);
    } else if (kind === DATA_PAGE || kind === DATA_PAGE_V2) {
      const own = structIn(header, kind === DATA_PAGE ? 5 : 8);
      const [partsOf, entries] = [kind === DATA_PAGE ? firstParts : secondParts, dictionary];
      const count = countIn(own, 1);
      yield [count, () => pageOf(chunk, count, partsOf(chunk, own, body(), size), entries)];
    }
  }
}

/** Statistics can make a header any size. */
function headerAt(at: number, end: number, read: ReadAt): [Struct, number] {
  for (let size = 256; ; size *= 16) {
    const cursor = { bytes: read(at, Math.min(size, end - at)), at: 0 };
    try {
      return [readStruct(cursor), cursor.at];
    } catch (error) {
      if (!(error instanceof RangeError) || cursor.bytes.length < size) throw error;
    }
  }
}

function countIn(struct: Struct, id: number): number {
  const value = struct[id];
  if (typeof value === "number" && value >= 0) return value;
  throw new Error("a page's header lacks a number");
}

function structIn(struct: Struct, id: number): Struct {
  const value = struct[id];
  if (typeof value === "object") return value;
  throw new Error("a page's header lacks a part");
}

function unpacked({ codec }: Chunk, { bytes, at }: Cursor, size: number): Cursor {
  const whole = size === 0 ? new Uint8Array() : CODECS[codec]?.(bytes.subarray(at), size);
  if (whole?.length !== size) throw new Error("a page is not of its stated size");
  return { bytes: whole, at: 0 };
}

interface Parts {
  readonly repetitions?: Uint8Array;
  readonly definitions?: Uint8Array;
  readonly encoding: number;
  readonly values: Cursor;
}

function firstParts(chunk: Chunk, header: Struct, body: Cursor, size: number): Parts {
  const values = unpacked(chunk, body, size);
  const levels = (most: number, id: number): Uint8Array | undefined => {
    if (most > 0 && header[id] !== RLE) throw new Error("a page's levels are not in runs");
    return most > 0 ? takeSized(values) : undefined;
  };
  const [repetitions, definitions] = [levels(chunk.depth, 4), levels(chunk.present, 3)];
  return { repetitions, definitions, encoding: countIn(header, 2), values };
}

/** The second version compresses only the values, and may leave them too. */
function secondParts(chunk: Chunk, header: Struct, body: Cursor, size: number): Parts {
  const [repetitions, definitions] = [6, 5].map((id) => take(body, countIn(header, id)));
  const values = header[7] === 0 ? body : unpacked(chunk, body, size - body.at);
  return { repetitions, definitions, encoding: countIn(header, 4), values };
}

function pageOf(chunk: Chunk, count: number, parts: Parts, dictionary?: Values): Page {
  const levels = (bytes: Uint8Array | undefined, most: number): Int32Array | undefined =>
    bytes && most > 0 ? readRuns(bytes, 32 - Math.clz32(most), count) : undefined;
  const definitions = isOneRun(parts.definitions, count, chunk.present)
    ? undefined
    : levels(parts.definitions, chunk.present);
  const stored = definitions?.reduce((sum, level) => sum + +(level === chunk.present), 0) ?? count;
  const page = { count, definitions, repetitions: levels(parts.repetitions, chunk.depth) };
  const { encoding, values } = parts;
  if (encoding === PLAIN || stored === 0)
    return { ...page, values: readPlain(values, chunk.type, stored) };
  if (encoding === RLE && chunk.type === "BOOLEAN")
    return { ...page, values: new Float64Array(readRuns(takeSized(values), 1, stored)) };
  if (!dictionary || (encoding !== PLAIN_DICTIONARY && encoding !== RLE_DICTIONARY))
    throw new Error(`a page has the encoding ${encoding}, which its column does not list`);
  const [width] = take(values, 1);
  const codes = readRuns(values.bytes.subarray(values.at), width, stored);
  if (!areBelow(codes, dictionary.length)) throw new RangeError("a code is not in its dictionary");
  return { ...page, values: dictionary, codes };
}

function areBelow(codes: Int32Array, limit: number): boolean {
  for (let at = 0; at < codes.length; at++) if (codes[at] >>> 0 >= limit) return false;
  return true;
}

function isOneRun(bytes: Uint8Array | undefined, count: number, level: number): boolean {
  if (!bytes?.length) return false;
  const cursor = { bytes, at: 0 };
  return readVarint(cursor) === 2 * count && bytes[cursor.at] === level;
}
