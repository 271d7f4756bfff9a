import { checkLimit, InputError, messageOf, PipeportError } from "@pipeport/errors";
import { isJsonObject } from "@pipeport/files";
import {
  type DataType as ArrowType,
  CompressionType,
  setCompressionCodec,
  Type,
  tableFromIPC,
} from "@uwdata/flechette";
import { decompressZstd } from "hyparquet-compressors";
import lz4 from "lz4js";
import { ColumnNames } from "../column-names.js";
import { formatDate, formatMicros } from "../dates.js";
import type { Input } from "../io/input.js";
import { itemsOf } from "../parse-cell.js";
import type { ReadOptions } from "../read-options.js";
import { type DataType, types } from "../schema.js";
import { batchesOf } from "./columnar.js";
import { decimalText } from "./decimals.js";
import type { OpenFile } from "./format.js";

const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const DAY_IN_MS = 86_400_000;
/** Up to this size, a file may be packed as tightly as it likes. */
const SMALL_BYTES = 2 ** 28;
const END_OF_FILE = "ARROW1";

/** Reads Arrow's file format, which is Feather's version 2, or its stream format, in memory. */
export async function openArrow(input: Input, options: ReadOptions): Promise<OpenFile> {
  const { source } = input;
  checkLimit("zip", input.file?.size ?? 0, source);
  const bytes = await input.bytes.peek(Infinity);
  const attempt = <Result>(read: () => Result): Result => {
    try {
      return read();
    } catch (error) {
      if (error instanceof PipeportError) throw error;
      throw new InputError(`${source} is cut off, or is not Arrow (${messageOf(error)}).`);
    }
  };
  const table = attempt(() => {
    checkEnd(bytes);
    setCodecs(source, bytes.length);
    return tableFromIPC(new Uint8Array(bytes), EXACT);
  });
  const { fields } = table.schema;
  const columns = fields.map(({ name, type }) => ({ name, type: typeOf(type) }));
  const names = new ColumnNames(table.names.map(String), source);
  const values = (at: number, from: number, to: number): unknown[] =>
    attempt(() => {
      const column = table.getChildAt(at);
      return Array.from({ length: to - from }, (_, row) =>
        plain(column.at(from + row), fields[at].type),
      );
    });
  const place = (row: number): string => `${source}, row ${row + 1}`;
  return {
    names: new Set(names.names),
    sampled: () => columns,
    lossless: () => columns,
    async *batches(schema) {
      yield* batchesOf({ names, notation: options, values, place }, schema, 0, table.numRows);
    },
  };
}

/** A file ends in its mark, and a stream in a message of no length. */
function checkEnd(bytes: Buffer): void {
  const isStream = bytes.toString("latin1", 0, END_OF_FILE.length) !== END_OF_FILE;
  const end = isStream ? "\xff\xff\xff\xff\0\0\0\0" : END_OF_FILE;
  if (bytes.subarray(-end.length).toString("latin1") !== end) throw new Error("it lacks its end");
}

/** The codecs hold one file to the limits of a zip, before each buffer is unpacked. */
function setCodecs(source: string, packedSize: number): void {
  let total = 0;
  const set = (
    type: Parameters<typeof setCompressionCodec>[0],
    unpack: (packed: Uint8Array, into: Uint8Array) => number,
  ): void =>
    setCompressionCodec(type, {
      decode(packed, size) {
        total += size;
        checkLimit("zip", total, source);
        if (total > SMALL_BYTES) checkLimit("zipRatio", total / packedSize, source);
        const bytes = new Uint8Array(size);
        if (unpack(packed, bytes) !== size) throw new Error("a buffer is not of its stated size");
        return bytes;
      },
      encode() {
        throw new Error("Arrow is only read");
      },
    });
  set(CompressionType.LZ4_FRAME, (packed, into) => lz4.decompressFrame(packed, into));
  set(CompressionType.ZSTD, (packed, into) => decompressZstd(packed, into).length);
}

function typeOf(type: ArrowType): DataType {
  switch (type.typeId) {
    case Type.Dictionary:
      return typeOf(type.dictionary);
    case Type.Bool:
      return types.boolean;
    case Type.Int:
      return type.bitWidth + (type.signed ? 0 : 1) > 32 ? types.long : types.integer;
    case Type.Float:
      return type.precision === 2 ? types.double : types.float;
    case Type.Decimal:
      return { kind: "decimal", precision: type.precision, scale: type.scale };
    case Type.Date:
      return types.date;
    case Type.Timestamp:
      return types.timestamp;
    case Type.Null:
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return types.string;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return types.binary;
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
      return { kind: "array", element: typeOf(type.children[0].type) };
    case Type.Struct: {
      const isVector = type.children.map(({ name }) => name).join() === "type,size,indices,values";
      return isVector ? { kind: "vector" } : { kind: "other", name: "struct" };
    }
    default:
      return { kind: "other", name: "json" };
  }
}

/** A date, a timestamp or a decimal is text, at any depth. */
function plain(value: unknown, type: ArrowType): unknown {
  if (value === null || value === undefined) return null;
  switch (type.typeId) {
    case Type.Dictionary:
      return plain(value, type.dictionary);
    case Type.Decimal:
      return decimalText(BigInt(String(value)), type.scale);
    case Type.Date:
      return formatDate(Math.floor(Number(value) / DAY_IN_MS));
    case Type.Timestamp: {
      const micros = (BigInt(String(value)) * 1_000_000n) / 1000n ** BigInt(type.unit);
      return formatMicros(micros) + (type.timezone ? "Z" : "");
    }
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
      return itemsOf(value)?.map((item) => plain(item, type.children[0].type));
    case Type.Struct:
      return Object.fromEntries(
        type.children.map(({ name, type: member }) => [
          name,
          plain(isJsonObject(value) ? value[name] : null, member),
        ]),
      );
    default:
      return value;
  }
}
