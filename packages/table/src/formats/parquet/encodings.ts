/** A page's levels and values, from their bytes. The rarer encodings are left to the library. */

import { stringFromBytes } from "@pipeport/files";
import type { ParquetType } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from "hyparquet/src/delta.js";
import { asBuffer } from "../../io/text.js";
import { type Arena, newBytes, newDoubles } from "../arena.js";
import { type Cursor, readSigned, readVarint } from "./page-header.js";

/** Booleans, and whatever has 32 bits, are held as doubles. */
export type Values = Float64Array | BigInt64Array | FixedBytes | readonly (string | Uint8Array)[];

/** Values of one width, end to end. */
export interface FixedBytes {
  readonly bytes: Uint8Array;
  readonly width: number;
  readonly length: number;
}

/** How a column's values lie in its pages. */
export interface Physical {
  readonly type: ParquetType;
  /** The bytes of each value, where those are fixed. */
  readonly width: number;
  readonly isText: boolean;
  /** For the numbers and levels. Bytes can be handed on as they are, so they never lie in it. */
  readonly arena?: Arena;
}

export const ENCODING = {
  plain: 0,
  plainDictionary: 2,
  runs: 3,
  deltaIntegers: 5,
  deltaLengths: 6,
  deltaBytes: 7,
  dictionary: 8,
  splitBytes: 9,
  alp: 10,
};

/** Fills `out` with whole numbers of `width` bits, in runs that either repeat one or pack several. */
export function readRuns<Out extends Int32Array | Uint8Array>(
  bytes: Uint8Array,
  width: number,
  out: Out,
): Out {
  if (width > 32) throw new Error(`a page has numbers of ${width} bits`);
  const cursor: Cursor = { bytes, at: 0 };
  for (let filled = 0; filled < out.length; ) {
    const header = readVarint(cursor);
    const isPacked = header % 2 === 1;
    const end = Math.min(out.length, filled + (isPacked ? 4 * (header - 1) : header / 2));
    const start = cursor.at;
    cursor.at += Math.ceil(((isPacked ? end - filled : 1) * width) / 8);
    if (cursor.at > bytes.length) throw new RangeError("a page ends early");
    if (isPacked) unpack(bytes, start, width, out, filled, end);
    else out.fill(littleEndian(bytes, start, cursor.at), filled, end);
    filled = end;
  }
  return out;
}

function unpack(
  bytes: Uint8Array,
  start: number,
  width: number,
  out: Int32Array | Uint8Array,
  from: number,
  to: number,
): void {
  const mask = width === 32 ? -1 : 2 ** width - 1;
  for (let at = from, next = start, bits = 0, held = 0; at < to; at++) {
    let last = 0;
    for (; held < width; held += 8) {
      last = bytes[next++];
      bits |= last << held;
    }
    out[at] = bits & mask;
    held -= width;
    // Of a wide number's last byte, the top may have fallen out of `bits`.
    bits = width > 24 ? last >>> (8 - held) : bits >>> width;
  }
}

export function take(cursor: Cursor, size: number): Uint8Array {
  const { bytes, at } = cursor;
  if (!(size >= 0 && at + size <= bytes.length)) throw new RangeError("a page ends early");
  cursor.at += size;
  return bytes.subarray(at, at + size);
}

/** Bytes that follow their number. */
export function takeSized(cursor: Cursor): Uint8Array {
  return take(cursor, littleEndian(take(cursor, 4), 0, 4));
}

function littleEndian(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value |= bytes[at] << (8 * (at - start));
  return value;
}

/** The values share no memory with the page. */
export function readValues(
  cursor: Cursor,
  encoding: number,
  physical: Physical,
  count: number,
): Values {
  const { type, width } = physical;
  if (encoding === ENCODING.plain || count === 0) return readPlain(cursor, physical, count);
  if (encoding === ENCODING.runs && type === "BOOLEAN")
    return new Float64Array(readRuns(takeSized(cursor), 1, new Uint8Array(count)));
  if (encoding === ENCODING.splitBytes) {
    const bytes = rejoined(take(cursor, count * width), count, width);
    return readPlain({ bytes, at: 0 }, physical, count);
  }
  const reader = {
    view: new DataView(new Uint8Array(cursor.bytes.subarray(cursor.at)).buffer),
    offset: 0,
  };
  if (encoding === ENCODING.alp) return Float64Array.from(alpDecode(reader, count, type), Number);
  if (encoding === ENCODING.deltaIntegers) {
    const integers = type === "INT64" ? new BigInt64Array(count) : new Int32Array(count);
    deltaBinaryUnpack(reader, count, integers);
    if (integers instanceof BigInt64Array) return integers;
    // DuckDB writes the first of some unsigned numbers in 33 bits, of which the library drops one.
    for (let passed = 0; passed < 3; passed++) readVarint(cursor);
    const shift = readSigned(cursor) - integers[0];
    return new Float64Array(integers.map((integer) => integer + shift));
  }
  if (encoding !== ENCODING.deltaLengths && encoding !== ENCODING.deltaBytes)
    throw new Error(`a page has the encoding ${encoding}, which pipeport does not read`);
  const arrays = new Array<Uint8Array>(count);
  (encoding === ENCODING.deltaBytes ? deltaByteArray : deltaLengthByteArray)(reader, count, arrays);
  if (width > 0) return readPlain({ bytes: Buffer.concat(arrays), at: 0 }, physical, count);
  return physical.isText ? arrays.map((bytes) => textOf(asBuffer(bytes), 0, bytes.length)) : arrays;
}

/** Values whose first bytes all come first, and then their second bytes, and so on. */
function rejoined(streams: Uint8Array, count: number, width: number): Uint8Array {
  const bytes = new Uint8Array(streams.length);
  for (let stream = 0; stream < width; stream++) {
    for (let at = 0; at < count; at++) bytes[at * width + stream] = streams[stream * count + at];
  }
  return bytes;
}

function readPlain(cursor: Cursor, physical: Physical, count: number): Values {
  const { type, width, isText, arena } = physical;
  // A copy starts on a boundary, as a typed array must.
  const copy = (): [ArrayBufferLike, number, number] => {
    const [given, bytes] = [take(cursor, width * count), newBytes(width * count, arena)];
    bytes.set(given);
    return [bytes.buffer, bytes.byteOffset, count];
  };
  const widened = (numbers: Float32Array | Int32Array): Float64Array => {
    const doubles = newDoubles(count, arena);
    doubles.set(numbers);
    return doubles;
  };
  switch (type) {
    case "DOUBLE":
      return new Float64Array(...copy());
    case "FLOAT":
      return widened(new Float32Array(...copy()));
    case "INT32":
      return widened(new Int32Array(...copy()));
    case "INT64":
      return new BigInt64Array(...copy());
    case "BOOLEAN": {
      const [bytes, flags] = [take(cursor, Math.ceil(count / 8)), new Float64Array(count)];
      for (let at = 0; at < count; at++) flags[at] = (bytes[at >> 3] >> (at & 7)) & 1;
      return flags;
    }
    case "BYTE_ARRAY":
      return readArrays(cursor.bytes.subarray(cursor.at), count, isText);
    default:
      return { bytes: new Uint8Array(take(cursor, width * count)), width, length: count };
  }
}

function readArrays(page: Uint8Array, count: number, isText: boolean): (string | Uint8Array)[] {
  const [bytes, own] = [asBuffer(page), isText ? undefined : new Uint8Array(page)];
  const values: (string | Uint8Array)[] = [];
  for (let end = 0; values.length < count; ) {
    const start = end + 4;
    end = start + (littleEndian(bytes, end, start) >>> 0);
    if (end > bytes.length) throw new RangeError("a page ends early");
    values.push(own ? own.subarray(start, end) : textOf(bytes, start, end));
  }
  return values;
}

/** The strict decoder is several times as slow, so it is asked only where the quick one gave up. */
function textOf(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return text.includes("\ufffd") ? stringFromBytes(bytes.subarray(start, end)) : text;
}

/** Undefined where a double cannot hold one of the longs. */
export function doublesOf(longs: BigInt64Array): Float64Array | undefined {
  const halves = new Int32Array(longs.buffer, longs.byteOffset, 2 * longs.length);
  const out = new Float64Array(longs.length);
  for (let at = 0; at < out.length; at++) {
    out[at] = halves[2 * at + 1] * 2 ** 32 + (halves[2 * at] >>> 0);
    if (Math.abs(out[at]) > Number.MAX_SAFE_INTEGER) return undefined;
  }
  return out;
}
