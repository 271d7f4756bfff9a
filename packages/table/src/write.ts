import { once } from "node:events";
import { InputError } from "@pipeport/errors";
import { PendingFile } from "@pipeport/files";
import { formatOf } from "./formats/formats.js";
import { jsonLines } from "./formats/json-lines.js";
import type { Schema } from "./schema.js";
import type { Table } from "./table.js";

export interface WriteOptions {
  /** `csv`, `jsonl` or `libsvm`. The default goes by the extension; for `-` it is `jsonl`. */
  readonly format?: string;
  /** Keep the rows that have a fault, with `$status` and `$reason`. The default leaves them out. */
  readonly marks?: boolean;
}

/** Writes batches to a file, whole or not at all, or to standard output for `-`. */
export async function writeTables(
  path: string,
  schema: Schema,
  tables: AsyncIterable<Table> | Iterable<Table>,
  { format: name, marks = false }: WriteOptions = {},
): Promise<void> {
  const format = formatOf(path, name) ?? (path === "-" ? jsonLines : undefined);
  if (!format) throw new InputError(`Cannot tell what to write to ${path}: use .csv or .jsonl.`);
  const header = format.header(schema, marks);
  const file = path === "-" ? undefined : new PendingFile(path);
  const write = async (text: string): Promise<void> => {
    if (file) file.write(text);
    else if (!process.stdout.write(text)) await once(process.stdout, "drain");
  };
  try {
    await write(header);
    for await (const table of tables) {
      await write(format.write(marks ? table : table.withoutFaults(), marks));
    }
    file?.commit();
  } finally {
    file?.discard();
  }
}
