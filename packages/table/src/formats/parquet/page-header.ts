/** A page's header, in Thrift's compact protocol. A struct is its fields, by their numbers. */

export type Struct = readonly (number | Struct | undefined)[];

export interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
}

/** Gives some bytes of a file, or fewer at its end. They may last only until the next call. */
export type ReadAt = (start: number, size: number) => Uint8Array;

export interface Header {
  /** A page of data is of the first version or the second. */
  readonly kind: "dictionary" | "first" | "second";
  /** Where the header lies in the file, and where the page's body starts and ends. */
  readonly at: number;
  readonly start: number;
  readonly end: number;
  /** Of the body, unpacked. */
  readonly size: number;
  readonly checksum?: number;
  /** Of levels, or of a dictionary's entries. */
  readonly count: number;
  /** The part that only this kind has. */
  readonly own: Struct;
}

/** By a page's type: its kind, and the field that has its own part. */
const KINDS = [["first", 5], undefined, ["dictionary", 7], ["second", 8]] as const;

/** Those of the pages that lie between two places in a file. */
export function* headersOf(from: number, to: number, read: ReadAt): Generator<Header> {
  for (let at = from; at < to; ) {
    const [fields, length] = structAt(at, to, read);
    const [start, end] = [at + length, at + length + countIn(fields, 3)];
    if (end > to) throw new RangeError("a page runs past its column");
    const known = KINDS[countIn(fields, 1)];
    if (known) {
      const own = fields[known[1]];
      if (typeof own !== "object") throw new Error("a page's header lacks a part");
      const checksum = typeof fields[4] === "number" ? fields[4] >>> 0 : undefined;
      const [size, count] = [countIn(fields, 2), countIn(own, 1)];
      yield { kind: known[0], at, start, end, size, checksum, count, own };
    }
    at = end;
  }
}

/** Statistics can make a header any size. */
function structAt(at: number, end: number, read: ReadAt): [Struct, number] {
  for (let size = 256; ; size *= 16) {
    const cursor = { bytes: read(at, Math.min(size, end - at)), at: 0 };
    try {
      return [readStruct(cursor), cursor.at];
    } catch (error) {
      if (!(error instanceof RangeError) || cursor.bytes.length < size) throw error;
    }
  }
}

export function countIn(struct: Struct, id: number): number {
  const value = struct[id];
  if (typeof value === "number" && value >= 0) return value;
  throw new Error("a page's header lacks a number");
}

const [TRUE, FALSE, I16, I32, I64, BINARY, STRUCT] = [1, 2, 4, 5, 6, 8, 12];

/** Seven bits to a byte, the lowest first. */
export function readVarint(cursor: Cursor): number {
  for (let value = 0, unit = 1; cursor.at < cursor.bytes.length; unit *= 128) {
    const byte = cursor.bytes[cursor.at++];
    value += (byte & 0x7f) * unit;
    if (byte < 0x80) return value;
  }
  throw new RangeError("a page ends early");
}

export function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 128) | 0x80, ...varint(Math.floor(value / 128))];
}

export function readSigned(cursor: Cursor): number {
  const zigzag = readVarint(cursor);
  return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
}

/** Flags are read as 1 and 0. Bytes, which only statistics have, are passed over. */
function readStruct(cursor: Cursor): Struct {
  const fields: (number | Struct)[] = [];
  for (let id = 0; ; ) {
    if (cursor.at >= cursor.bytes.length) throw new RangeError("a page's header ends early");
    const byte = cursor.bytes[cursor.at++];
    if (byte === 0) return fields;
    id = byte >> 4 === 0 ? readSigned(cursor) : id + (byte >> 4);
    const type = byte & 15;
    if (type === TRUE || type === FALSE) fields[id] = +(type === TRUE);
    else if (type === I16 || type === I32 || type === I64) fields[id] = readSigned(cursor);
    else if (type === STRUCT) fields[id] = readStruct(cursor);
    else if (type === BINARY) cursor.at = readVarint(cursor) + cursor.at;
    else throw new Error(`a page's header has a field of type ${type}`);
  }
}

/** For a struct of structs and of 32-bit numbers from 0, with no gap of 16 in its fields. */
export function structBytes(struct: Struct): number[] {
  let last = 0;
  const fields = struct.flatMap((value, id) => {
    if (value === undefined) return [];
    const step = (id - last) << 4;
    last = id;
    return typeof value === "number"
      ? [step | I32, ...varint(2 * value)]
      : [step | STRUCT, ...structBytes(value)];
  });
  return [...fields, 0];
}
