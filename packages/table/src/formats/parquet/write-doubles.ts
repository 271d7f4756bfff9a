/**
 * The fast path of `write.ts`, for scores: doubles and short vectors go from their arrays into
 * pages as they are. Their digits are as good as random, so nothing is compressed.
 */

import type { ParquetWriter, Writer } from "hyparquet-writer";
import type { Column } from "../../column.js";
import type { DataType, Field } from "../../schema.js";
import type { Page } from "../format.js";
import { structBytes, varint } from "./page-header.js";

/** Wider vectors are mostly zeros, which the library packs well. */
const WIDEST = 32;
const [DATA_PAGE, PLAIN, RLE] = [0, 0, 3];

export type ColumnChunk = ParquetWriter["row_groups"][number]["columns"][number];

export function holdsDoubles(type: DataType): boolean {
  const size = type.kind === "vector" ? (type.size ?? 0) : 0;
  return type.kind === "double" || (size > 0 && size <= WIDEST);
}

/** `nulls` has 1 for each row that is to be null. */
export function doublePage(column: Column, rows: number, nulls?: Uint8Array): Page {
  const size = "size" in column ? column.size : 1;
  const values = storedValues(column, size, rows, nulls);
  const nullCount = rows - values.length / size;
  const count = values.length + nullCount;
  // A vector is an optional list of optional doubles, so a slot is defined three levels deep.
  const isList = column.kind !== "number";
  const present = isList ? 3 : 1;
  const levels = (first: number, rest: number, ofNull: number): Uint8Array => {
    const all = new Uint8Array(count).fill(rest);
    for (let row = 0, at = 0; row < rows; at += nulls?.[row] ? 1 : size, row++)
      all[at] = nulls?.[row] ? ofNull : first;
    return all;
  };
  const starts = (): Uint8Array[] =>
    nullCount > 0 ? packed(levels(0, 1, 0), 1) : evenStarts(size, count);
  const body = [
    ...(isList ? starts() : []),
    ...(nullCount > 0
      ? packed(levels(present, present, 0), isList ? 2 : 1)
      : sized([...varint(2 * count), present])),
    new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
  ];
  const bytes = body.reduce((sum, part) => sum + part.length, 0);
  const own = [undefined, count, PLAIN, RLE, RLE];
  const header = structBytes([undefined, DATA_PAGE, bytes, bytes, undefined, own]);
  return { bytes: Buffer.concat([Uint8Array.from(header), ...body]), count };
}

function storedValues(
  column: Column,
  size: number,
  rows: number,
  nulls?: Uint8Array,
): Float64Array {
  if (column.kind === "text" || column.kind === "list") throw new TypeError("expected numbers");
  if (!nulls && column.kind !== "sparse") return column.values.subarray(0, rows * size);
  const out = new Float64Array(rows * size);
  let filled = 0;
  for (let row = 0; row < rows; row++) {
    if (nulls?.[row]) continue;
    if (column.kind === "sparse") {
      for (let at = column.offsets[row]; at < column.offsets[row + 1]; at++)
        out[filled + column.indices[at]] = column.values[at];
    } else for (let at = 0; at < size; at++) out[filled + at] = column.values[row * size + at];
    filled += size;
  }
  return out.subarray(0, filled);
}

/** The repetition levels of lists of one size: their bits repeat after `size` bytes. */
function evenStarts(size: number, count: number): Uint8Array[] {
  const [, period] = packed(
    Uint8Array.from({ length: 8 * size }, (_, at) => +(at % size > 0)),
    1,
  );
  const groups = Math.ceil(count / 8);
  return sized(varint(2 * groups + 1), Buffer.alloc(groups, period));
}

function packed(levels: Uint8Array, width: 1 | 2): Uint8Array[] {
  const groups = Math.ceil(levels.length / 8);
  const bits = new Uint8Array(groups * width);
  for (let at = 0; at < levels.length; at++)
    bits[(at * width) >> 3] |= levels[at] << ((at * width) & 7);
  return sized(varint(2 * groups + 1), bits);
}

function sized(header: readonly number[], rest = new Uint8Array()): Uint8Array[] {
  const start = Buffer.from([0, 0, 0, 0, ...header]);
  start.writeUint32LE(header.length + rest.length);
  return [start, rest];
}

/** Writes a column of a row group, and gives its entry for the footer. */
export function writeDoubles(
  writer: Writer,
  { name, type }: Field,
  pages: readonly Page[],
): ColumnChunk {
  const start = BigInt(writer.offset);
  for (const { bytes } of pages) writer.appendBytes(bytes);
  const size = BigInt(writer.offset) - start;
  return {
    file_offset: start,
    meta_data: {
      type: "DOUBLE",
      encodings: ["PLAIN", "RLE"],
      path_in_schema: type.kind === "vector" ? [name, "list", "element"] : [name],
      codec: "UNCOMPRESSED",
      num_values: BigInt(pages.reduce((sum, { count }) => sum + count, 0)),
      total_uncompressed_size: size,
      total_compressed_size: size,
      data_page_offset: start,
    },
  };
}
