import type { Column } from "../column.js";
import type { Notation } from "../notation.js";
import type { Schema } from "../schema.js";
import { fieldIn } from "../struct-fields.js";
import { Table } from "../table.js";
import type { Arena } from "./arena.js";
import { type CsvBlock, decodeCsv } from "./csv/decode.js";
import { type Decoded, decodedBy } from "./decoded.js";
import { decodeJson, type JsonBlock } from "./json/decode.js";
import { decodeParquet, type ParquetBlock } from "./parquet/blocks.js";

/**
 * Rows that are still bytes. A block is plain data, so any thread can decode it. One of text lasts
 * only until the next is read.
 */
export type Block = CsvBlock | JsonBlock | ParquetBlock;

/** Where some of a batch's columns are structs, of which only a field is wanted. */
interface Fields {
  readonly wanted: Schema;
  readonly notation?: Notation;
}

/** Where some of a batch's columns are not in its file, and have one text for all its rows. */
interface Constants {
  readonly schema: Schema;
  /** For each field. Undefined for one that the file has. */
  readonly texts: readonly (string | null | undefined)[];
  readonly notation?: Notation;
}

export type Batch = (Block | Decoded) & {
  readonly constants?: Constants;
  readonly fields?: Fields;
};

export function isBlock(batch: Batch): batch is Block {
  return "kind" in batch;
}

/** A batch's rows, a few thousand at a time. With an arena, they last only until its next batch. */
export function* decodeBatch(batch: Batch, arena?: Arena): Generator<Decoded> {
  arena?.clear();
  const { constants, fields } = batch;
  for (const decoded of isBlock(batch) ? decodeBlock(batch, arena) : [batch]) {
    const whole = constants ? withConstants(decoded, constants) : decoded;
    yield fields ? withFields(whole, fields) : whole;
  }
}

function decodeBlock(block: Block, arena?: Arena): Iterable<Decoded> {
  if (block.kind === "parquet") return decodeParquet(block, arena);
  return [block.kind === "csv" ? decodeCsv(block, arena) : decodeJson(block)];
}

function withConstants(rows: Decoded, { schema, texts, notation }: Constants): Decoded {
  const own = [...rows.table.columns];
  const values = texts.map((text) =>
    text === undefined ? own.splice(0, 1)[0] : new Array(rows.table.rowCount).fill(text),
  );
  return rebuilt(rows, schema, values, notation);
}

function withFields(rows: Decoded, { wanted, notation }: Fields): Decoded {
  const values = wanted.map((field, at) => {
    const [{ name }, column] = [rows.table.schema[at], rows.table.columns[at]];
    if (name === field.name || column.kind !== "list") return column;
    return column.values.map((struct) => fieldIn(struct, field.name.slice(name.length + 1)));
  });
  return rebuilt(rows, wanted, values, notation);
}

/** The same rows with other columns. A fault that a row had comes before any new one. */
function rebuilt(
  { table: { rowCount, faults }, place }: Decoded,
  schema: Schema,
  values: readonly (Column | unknown[])[],
  notation: Notation | undefined,
): Decoded {
  const { table } = decodedBy(schema, (_, at) => values[at], { rowCount, place, notation });
  const all = new Map([...table.faults, ...faults]);
  return { table: new Table(schema, table.columns, rowCount, all), place };
}
