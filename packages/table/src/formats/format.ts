import type { Input } from "../io/input.js";
import type { ReadOptions } from "../read-options.js";
import type { Schema } from "../schema.js";
import type { Table } from "../table.js";
import type { Batch } from "./batch.js";

export interface Format {
  readonly name: string;
  readonly extensions: readonly string[];
  /** `wanted` holds the columns that the caller is after, as far as it knows them. */
  open(input: Input, wanted: Schema, options: ReadOptions): Promise<OpenFile>;
  /** Absent for a format that is only read. */
  encoder?(schema: Schema, marking: Marking): Promise<Encoder>;
}

/** A file whose layout is known, and whose rows are yet to be read. */
export interface OpenFile {
  /** Empty for a file with nothing in it. */
  readonly names: ReadonlySet<string>;
  /** Set where a row names only its own columns, so that `names` may grow as rows are read. */
  readonly namesMayGrow?: "in later rows" | "in other parts";
  /** A sentence to follow "it has no such column". */
  readonly advice?: string;
  /** The types that the first rows suggest. */
  sampled(): Schema;
  /** Every column, with a type that holds whatever a later row may bring, unchanged. */
  lossless(): Schema;
  batches(schema: Schema): AsyncIterable<Batch>;
}

export interface Marking {
  /** Keep the rows that have a fault, with `$status` and `$reason`. The default leaves them out. */
  readonly marks?: boolean;
  /** The columns that such a row still shows. */
  readonly kept?: readonly string[];
}

export type Content = string | Uint8Array;

export interface Encoder {
  readonly start?: Content;
  /** What an encoder with `finish` gives lasts only until it is called again. */
  encode(table: Table): Content;
  /** An encoder that has no `finish` keeps no state, so tables may be encoded on any thread. */
  finish?(): Content;
}
