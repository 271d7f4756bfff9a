import { checkLimit, InputError, messageOf, PipeportError, quote } from "@pipeport/errors";
import { checkUnpackedSize } from "@pipeport/files";
import { decodeIPC } from "@uwdata/flechette/src/decode/decode-ipc.js";
import { createTable } from "@uwdata/flechette/src/decode/table-from-ipc.js";
import { CompressionType, setCompressionCodec } from "@uwdata/flechette/src/index.js";
import { decompress } from "fzstd";
import { ColumnNames } from "../../column-names.js";
import type { Input } from "../../io/input.js";
import { givenNotation } from "../../notation.js";
import type { ReadOptions } from "../../read-options.js";
import { dataTypeOf } from "../../stored/data-type.js";
import { keptField, valuesFor } from "../../stored/kept.js";
import { batchesOf, type Columns } from "../columnar.js";
import type { OpenFile } from "../format.js";
import { unpackLz4Frame } from "../lz4.js";
import { cellOf } from "./cells.js";
import { schemaMessage, storedTypeOf } from "./schema.js";

const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
const END_OF_FILE = "ARROW1";

/** Reads Arrow's file format, which is Feather's version 2, or its stream format, in memory. */
export async function openArrow(input: Input, options: ReadOptions): Promise<OpenFile> {
  const { source } = input;
  checkLimit("zip", input.file?.size ?? 0, source);
  const bytes = await input.bytes.peek(Infinity);
  const attempt = <Result>(subject: string, read: () => Result): Result => {
    try {
      return read();
    } catch (error) {
      if (error instanceof PipeportError) throw error;
      throw new InputError(`${subject} (${messageOf(error)}).`);
    }
  };
  const table = attempt(`${source} is cut off, or is not Arrow`, () => {
    checkEnd(bytes);
    setCodecs(source, bytes.length);
    const messages = decodeIPC(new Uint8Array(bytes));
    // In a file, each dictionary holds for all the rows, and polars writes them after those.
    const order = isStream(bytes) ? messages.dictsBeforeRecord : undefined;
    return createTable({ ...messages, dictsBeforeRecord: order }, EXACT);
  });
  const { fields } = table.schema;
  const types = fields.map(storedTypeOf);
  const names = new ColumnNames(table.names.map(String), source);
  const columns: Columns = {
    names,
    notation: givenNotation(options),
    values: (at, from, to, field) =>
      attempt(`${source}, column ${quote(names.names[at])} cannot be read`, () => {
        const column = table.getChildAt(at);
        const cells = Array.from({ length: to - from }, (_, row) =>
          cellOf(column.at(from + row), fields[at].type),
        );
        return valuesFor(field, cells, types[at]);
      }),
    place: (row) => `${source}, row ${row + 1}`,
  };
  return {
    names: new Set(names.names),
    notation: columns.notation,
    sampled: () => fields.map(({ name }, at) => ({ name, type: dataTypeOf(types[at]) })),
    kept(name, keeping) {
      const at = names.positionOf(name);
      return keptField(name, { type: types[at], arrow: schemaMessage([fields[at]]) }, keeping);
    },
    async *batches(schema) {
      yield* batchesOf(columns, schema, 0, table.numRows);
    },
  };
}

function isStream(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, END_OF_FILE.length) !== END_OF_FILE;
}

/** A file ends in its mark, and a stream in a message of no length. */
function checkEnd(bytes: Buffer): void {
  const end = isStream(bytes) ? "\xff\xff\xff\xff\0\0\0\0" : END_OF_FILE;
  if (bytes.subarray(-end.length).toString("latin1") !== end) throw new Error("it lacks its end");
}

/** The codecs hold one file to the limits of a zip, before each buffer is unpacked. */
function setCodecs(source: string, packedSize: number): void {
  let total = 0;
  const set = (
    type: Parameters<typeof setCompressionCodec>[0],
    unpack: (packed: Uint8Array, size: number) => Uint8Array,
  ): void =>
    setCompressionCodec(type, {
      decode(packed, size) {
        total += size;
        checkUnpackedSize(total, packedSize, source);
        const bytes = unpack(packed, size);
        if (bytes.length !== size) throw new Error("a buffer is not of its stated size");
        return bytes;
      },
      encode() {
        throw new Error("Arrow is only read");
      },
    });
  set(CompressionType.LZ4_FRAME, unpackLz4Frame);
  set(CompressionType.ZSTD, (packed, size) => decompress(packed, new Uint8Array(size)));
}
