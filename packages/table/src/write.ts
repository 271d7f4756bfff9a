import { gzipSync } from "node:zlib";
import { InputError } from "@pipeport/errors";
import type { Content, Format, Marking } from "./formats/format.js";
import { FORMAT_NAMES, formatOf } from "./formats/formats.js";
import { jsonLines } from "./formats/json/json-lines.js";
import { isFolderPath, openOutput } from "./io/output.js";
import type { Schema } from "./schema.js";
import type { Table } from "./table.js";

export interface WriteOptions extends Marking {
  /** `csv`, `tsv`, `jsonl`, `parquet` or `libsvm`. The default goes by the extension. */
  readonly format?: string;
}

/** Turns tables into the bytes of one file. */
export interface TableEncoder {
  /** Whether tables may be encoded in any order, and by other encoders made alike. */
  readonly isStateless: boolean;
  encode(table: Table): Uint8Array;
  /** Writes what `encode` gave, whole or not at all. */
  write(pieces: AsyncIterable<Uint8Array>): Promise<void>;
}

/** Standard output and folders have no extension to go by, and take JSON Lines. */
export function outputFormat(path: string, name: string | undefined): Format {
  const format =
    formatOf(path, name) ?? (path === "-" || isFolderPath(path) ? jsonLines : undefined);
  if (format) return format;
  const extensions = FORMAT_NAMES.map((known) => `.${known}`).join(", ");
  throw new InputError(
    `Cannot tell what to write to ${path}. End it in ${extensions}, or in / for a folder.`,
  );
}

export async function tableEncoder(
  path: string,
  schema: Schema,
  options: WriteOptions = {},
): Promise<TableEncoder> {
  const format = outputFormat(path, options.format);
  const encoder = await format.encoder(schema, options);
  // A gzip file may be several in a row, so each piece is packed by whoever encodes it.
  const packed = (content: Content = ""): Uint8Array => {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    return /\.gz$/i.test(path) ? gzipSync(bytes) : bytes;
  };
  return {
    isStateless: encoder.finish === undefined,
    encode: (table) => packed(encoder.encode(options.marks ? table : table.withoutFaults())),
    async write(pieces) {
      const output = openOutput(path, format.extensions[0]);
      try {
        // The header waits for the first rows, so that unreadable input prints nothing.
        const start = [packed(encoder.start)];
        for await (const piece of pieces) {
          for (const bytes of [...start.splice(0), piece]) await output.write(bytes);
        }
        for (const bytes of [...start, packed(encoder.finish?.())]) await output.write(bytes);
        output.commit();
      } finally {
        output.discard();
      }
    },
  };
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
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for await (const table of tables) yield encoder.encode(table);
  }
  await encoder.write(pieces());
}
