/**
 * The pages of one column of one row group, decoded into typed arrays. The library makes an object
 * of each level and value, which takes several times as long as scoring them does.
 */

import { crc32 } from "node:zlib";
import type { ColumnMetaData, CompressionCodec, SchemaTree } from "hyparquet";
import { holdsText, leavesOf } from "../../stored/type.js";
import { type Arena, newBytes } from "../arena.js";
import { type Rebase, rebase } from "./calendar.js";
import { unpack } from "./codecs.js";
import {
  ENCODING,
  type Physical,
  readRuns,
  readValues,
  take,
  takeSized,
  type Values,
} from "./encodings.js";
import {
  type Cursor,
  countIn,
  type Header,
  headersOf,
  type ReadAt,
  readVarint,
} from "./page-header.js";
import { storedTypeOf } from "./schema.js";

/** Where a column's pages lie in their file, and how they are read. It is plain data. */
export interface Chunk extends Physical {
  readonly codec: CompressionCodec;
  readonly start: number;
  readonly end: number;
  /** The definition level of a value that is there, and the highest repetition level. */
  readonly present: number;
  readonly depth: number;
  readonly rebase?: Rebase;
}

export interface Page {
  /** Of levels. A column that is not nested has one for each row. */
  readonly count: number;
  /** Absent where every value is there. */
  readonly definitions?: Uint8Array;
  readonly repetitions?: Uint8Array;
  /** Those that are there; or with `codes`, the dictionary that those are taken from. */
  readonly values: Values;
  readonly codes?: Int32Array;
}

const WIDTHS: Readonly<Record<string, number>> = {
  INT32: 4,
  FLOAT: 4,
  INT64: 8,
  DOUBLE: 8,
  INT96: 12,
};
const DEEPEST = 255;

/** `path` leads from a top-level column to its leaf. */
export function chunkOf(meta: ColumnMetaData, path: readonly SchemaTree[]): Chunk {
  const { type, codec } = meta;
  const { element } = path[path.length - 1];
  if (type !== element.type) throw new Error("a column is not of the type that its schema has");
  if (path.length > DEEPEST) throw new Error(`a column is more than ${DEEPEST} levels deep`);
  const repetitions = path.map((tree) => tree.element.repetition_type);
  const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
  return {
    type,
    width: type === "FIXED_LEN_BYTE_ARRAY" ? (element.type_length ?? 0) : (WIDTHS[type] ?? 0),
    isText: leavesOf(storedTypeOf(path[path.length - 1])).some(holdsText),
    codec,
    start,
    end: start + Number(meta.total_compressed_size),
    present: repetitions.filter((each) => each !== "REQUIRED").length,
    depth: repetitions.filter((each) => each === "REPEATED").length,
  };
}

/** Each page's number of levels, and the means to decode it, from the page that lies at `from`. */
export function* pagesOf(
  chunk: Chunk,
  read: ReadAt,
  from = chunk.start,
): Generator<[number, () => Page]> {
  let entries: Values | undefined;
  const dictionary = (): Values => {
    entries ??= dictionaryOf(chunk, read);
    return entries;
  };
  for (const header of headersOf(from, chunk.end, read)) {
    if (header.kind === "dictionary") continue;
    yield [
      header.count,
      () => pageOf(chunk, header.count, partsOf(chunk, header, read), dictionary),
    ];
  }
}

function dictionaryOf(chunk: Chunk, read: ReadAt): Values {
  const [header] = headersOf(chunk.start, chunk.end, read);
  if (header.kind !== "dictionary") throw new Error("a page has codes, and no dictionary");
  const bytes = unpack(chunk.codec, bodyOf(header, read), header.size);
  return valuesOf(chunk, { bytes, at: 0 }, ENCODING.plain, header.count);
}

function bodyOf({ start, end, checksum }: Header, read: ReadAt): Uint8Array {
  const body = read(start, end - start);
  if (checksum !== undefined && crc32(body) !== checksum)
    throw new Error("a page fails its checksum");
  return body;
}

interface Parts {
  readonly repetitions?: Uint8Array;
  readonly definitions?: Uint8Array;
  readonly encoding: number;
  readonly values: Cursor;
}

function partsOf(chunk: Chunk, header: Header, read: ReadAt): Parts {
  const body = bodyOf(header, read);
  return (header.kind === "first" ? firstParts : secondParts)(chunk, header, body);
}

function firstParts(chunk: Chunk, { own, size }: Header, body: Uint8Array): Parts {
  const values = { bytes: unpack(chunk.codec, body, size), at: 0 };
  const levels = (most: number, id: number): Uint8Array | undefined => {
    if (most > 0 && own[id] !== ENCODING.runs) throw new Error("a page's levels are not in runs");
    return most > 0 ? takeSized(values) : undefined;
  };
  const [repetitions, definitions] = [levels(chunk.depth, 4), levels(chunk.present, 3)];
  return { repetitions, definitions, encoding: countIn(own, 2), values };
}

/** The second version compresses only the values, and may leave them too. */
function secondParts({ codec }: Chunk, { own, size }: Header, body: Uint8Array): Parts {
  const cursor = { bytes: body, at: 0 };
  const [repetitions, definitions] = [6, 5].map((id) => take(cursor, countIn(own, id)));
  const rest = body.subarray(cursor.at);
  const bytes = own[7] === 0 ? rest : unpack(codec, rest, size - cursor.at);
  return { repetitions, definitions, encoding: countIn(own, 4), values: { bytes, at: 0 } };
}

export function levelsOf(
  bytes: Uint8Array,
  most: number,
  count: number,
  arena?: Arena,
): Uint8Array {
  return readRuns(bytes, 32 - Math.clz32(most), newBytes(count, arena));
}

function pageOf(chunk: Chunk, count: number, parts: Parts, dictionary: () => Values): Page {
  const { present, depth, arena } = chunk;
  const repetitions =
    parts.repetitions && depth > 0 ? levelsOf(parts.repetitions, depth, count, arena) : undefined;
  const levels =
    parts.definitions && present > 0 && !isOneRun(parts.definitions, count, present)
      ? levelsOf(parts.definitions, present, count, arena)
      : undefined;
  const stored = levels ? countOf(levels, present) : count;
  const page = { count, definitions: stored < count ? levels : undefined, repetitions };
  const { encoding, values } = parts;
  const isCoded = encoding === ENCODING.plainDictionary || encoding === ENCODING.dictionary;
  if (!isCoded || stored === 0)
    return { ...page, values: valuesOf(chunk, values, encoding, stored) };
  const [width] = take(values, 1);
  const codes = readRuns(values.bytes.subarray(values.at), width, new Int32Array(stored));
  // Reading the dictionary takes the memory that the page was in.
  const entries = dictionary();
  if (!areBelow(codes, entries.length)) throw new RangeError("a code is not in its dictionary");
  return { ...page, values: entries, codes };
}

function valuesOf(chunk: Chunk, cursor: Cursor, encoding: number, count: number): Values {
  const values = readValues(cursor, encoding, chunk, count);
  if (chunk.rebase) rebase(values, chunk.rebase);
  return values;
}

export function countOf(levels: Uint8Array, level: number): number {
  let count = 0;
  for (let at = 0; at < levels.length; at++) if (levels[at] === level) count++;
  return count;
}

function areBelow(codes: Int32Array, limit: number): boolean {
  for (let at = 0; at < codes.length; at++) if (codes[at] >>> 0 >= limit) return false;
  return true;
}

function isOneRun(bytes: Uint8Array, count: number, level: number): boolean {
  const cursor = { bytes, at: 0 };
  return bytes.length > 0 && readVarint(cursor) === 2 * count && bytes[cursor.at] === level;
}
