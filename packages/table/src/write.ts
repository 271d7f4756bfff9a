import { gzipSync } from "node:zlib";
import { InputError } from "@pipeport/errors";
import type { Content, Format, Marking, Prepared } from "./formats/format.js";
import { formatOf, WRITTEN_FORMATS } from "./formats/formats.js";
import { jsonLines } from "./formats/json/json-lines.js";
import { isFolderPath, openOutput } from "./io/output.js";
import type { Schema } from "./schema.js";
import type { Table } from "./table.js";

export interface WriteOptions extends Marking {
  /** `csv`, `tsv`, `jsonl`, `parquet`, `libsvm` or `tfrecord`. The default goes by the extension. */
  readonly format?: string;
}

/** Rows on their way into a file. It is plain data. */
export type Piece = Uint8Array | Prepared;

/** Turns tables into the bytes of one file. */
export interface TableEncoder {
  start(): Uint8Array;
  /** Tables may be encoded in any order, and by other encoders made alike. */
  encode(table: Table): Piece;
  /** Takes the pieces in order. */
  append(piece: Piece): Uint8Array;
  finish(): Uint8Array;
}

/** The memory that a piece has to itself, which can be handed to another thread with no copy. */
export function buffersOf(piece: Piece): ArrayBuffer[] {
  const arrays =
    piece instanceof Uint8Array
      ? [piece]
      : piece.columns.flatMap((column) => ("bytes" in column ? column.bytes : []));
  return arrays.flatMap(({ buffer, length }) =>
    buffer instanceof ArrayBuffer && length > 0 && length === buffer.byteLength ? [buffer] : [],
  );
}

/** Standard output and folders have no extension to go by, and take JSON Lines. */
export function outputFormat(path: string, name: string | undefined): Required<Format> {
  const format =
    formatOf(path, name) ?? (path === "-" || isFolderPath(path) ? jsonLines : undefined);
  if (format?.encoder) return { ...format, encoder: format.encoder };
  const extensions = WRITTEN_FORMATS.map((known) => `.${known}`).join(", ");
  const fault = format ? `Cannot write ${format.name} to` : "Cannot tell what to write to";
  throw new InputError(`${fault} ${path}. End it in ${extensions}, or in / for a folder.`);
}

export async function tableEncoder(
  path: string,
  schema: Schema,
  options: WriteOptions = {},
): Promise<TableEncoder> {
  const encoder = await outputFormat(path, options.format).encoder(schema, options);
  // A gzip file may be several in a row, so each piece is packed by whoever encodes it.
  // TensorFlow stops reading at an empty one, so only the last may be empty.
  const packed = (content: Content = "", isLast = false): Uint8Array => {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    return /\.gz$/i.test(path) && (bytes.length > 0 || isLast) ? gzipSync(bytes) : bytes;
  };
  return {
    start: () => packed(encoder.start),
    encode(table) {
      const rows = encoder.encode(
        options.marks || options.holdsPlaces ? table : table.withoutFaults(),
      );
      return typeof rows === "string" || rows instanceof Uint8Array ? packed(rows) : rows;
    },
    append: (piece) => (piece instanceof Uint8Array ? piece : packed(encoder.append?.(piece))),
    finish: () => packed(encoder.finish?.(), true),
  };
}

/**
 * Writes what an encoder gave, whole or not at all. The encoder is asked for only after the first
 * piece, so unreadable input prints no header, and the first rows may settle the columns.
 */
export async function writeEncoded(
  path: string,
  format: string | undefined,
  pieces: AsyncIterable<Piece>,
  encoderOf: () => Promise<TableEncoder>,
): Promise<void> {
  const output = openOutput(path, outputFormat(path, format).extensions[0]);
  const started = async (): Promise<TableEncoder> => {
    const encoder = await encoderOf();
    await output.write(encoder.start());
    return encoder;
  };
  try {
    let encoder: TableEncoder | undefined;
    for await (const piece of pieces) {
      encoder ??= await started();
      await output.write(encoder.append(piece));
    }
    await output.write((encoder ?? (await started())).finish());
    output.commit();
  } finally {
    output.discard();
  }
}

/**
 * Writes batches, whole or not at all, to a file, to a folder for a path that ends in `/`, or to
 * standard output for `-`. A name that ends in `.gz` is compressed.
 */
export async function writeTables(
  path: string,
  schema: Schema,
  tables: AsyncIterable<Table> | Iterable<Table>,
  options: WriteOptions = {},
): Promise<void> {
  const encoder = await tableEncoder(path, schema, options);
  async function* pieces(): AsyncGenerator<Piece> {
    for await (const table of tables) yield encoder.encode(table);
  }
  await writeEncoded(path, options.format, pieces(), async () => encoder);
}
