import type { Column } from "../column.js";
import type { Notation } from "../notation.js";
import type { Field, Schema } from "../schema.js";
import { fieldIn } from "../struct-fields.js";
import { Table } from "../table.js";
import { type CsvBlock, decodeCsv } from "./csv/decode.js";
import { type Decoded, decodedBy } from "./decoded.js";
import { decodeJson, type JsonBlock } from "./json/decode.js";
import { decodeParquet, type ParquetBlock } from "./parquet/blocks.js";

/** Rows that are still bytes. A block is plain data, so any thread can decode it. */
export type Block = CsvBlock | JsonBlock | ParquetBlock;

/** Where some of a batch's columns are structs, of which only a field is wanted. */
interface Fields {
  readonly wanted: Schema;
  readonly notation?: Notation;
}

export type Batch = (Block | Decoded) & { readonly fields?: Fields };

export function isBlock(batch: Batch): batch is Block {
  return "kind" in batch;
}

/** A batch's rows, a few thousand at a time. */
export function* decodeBatch(batch: Batch): Generator<Decoded> {
  const { fields } = batch;
  for (const decoded of isBlock(batch) ? decodeBlock(batch) : [batch])
    yield fields ? withFields(decoded, fields) : decoded;
}

function decodeBlock(block: Block): Iterable<Decoded> {
  if (block.kind === "parquet") return decodeParquet(block);
  return [block.kind === "csv" ? decodeCsv(block) : decodeJson(block)];
}

function withFields({ table, place }: Decoded, { wanted, notation }: Fields): Decoded {
  const { rowCount } = table;
  const valuesOf = (field: Field): Column | unknown[] => {
    const at = wanted.indexOf(field);
    const [{ name }, column] = [table.schema[at], table.columns[at]];
    if (name === field.name || column.kind !== "list") return column;
    return column.values.map((struct) => fieldIn(struct, field.name.slice(name.length + 1)));
  };
  const own = decodedBy(wanted, valuesOf, { rowCount, place, notation }).table;
  const faults = new Map([...own.faults, ...table.faults]);
  return { table: new Table(wanted, own.columns, rowCount, faults), place };
}
