import type { ReadOptions } from "./read-options.js";
import { Rows } from "./rows.js";
import type { Schema } from "./schema.js";
import { type SchemaLike, toSchema } from "./schema-json.js";
import type { Table } from "./table.js";

/**
 * Streams the schema's columns in batches, from a file, a folder of part files, or standard input
 * for `-`. A row that cannot be read is kept in its place, marked as invalid.
 */
export async function* readTables(
  path: string,
  schema: SchemaLike,
  options: ReadOptions = {},
): AsyncGenerator<Table> {
  const fields = toSchema(schema);
  yield* (await Rows.open(path, fields, options)).tables(fields);
}

/**
 * A whole file as one table. Without a schema, the types are those that its values suggest.
 * With `mayLack`, a column that the file lacks is left out, and is no error.
 */
export async function readWholeTable(
  path: string,
  schema?: SchemaLike,
  options: ReadOptions & { readonly mayLack?: boolean } = {},
): Promise<Table> {
  const given = schema === undefined ? undefined : toSchema(schema);
  // Only the whole file shows which columns it has, and what they hold.
  const sampleBytes = !given || options.mayLack ? Infinity : undefined;
  const rows = await Rows.open(path, given ?? [], { sampleBytes, ...options });
  const { names } = rows;
  const fields = given?.filter((field) => !options.mayLack || names.holds(field)) ?? rows.sampled();
  return rows.whole(fields);
}

/** The types that the first rows of a file suggest. */
export async function sampleSchema(path: string, options: ReadOptions = {}): Promise<Schema> {
  const rows = await Rows.open(path, [], options);
  rows.close();
  return rows.sampled();
}
