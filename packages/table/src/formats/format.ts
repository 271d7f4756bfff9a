import type { Cell } from "../column.js";
import type { Input } from "../io/input.js";
import type { Keeping } from "../kept.js";
import type { Notation } from "../notation.js";
import type { ReadOptions } from "../read-options.js";
import type { DataType, Field, Schema } from "../schema.js";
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
  readonly notation?: Notation;
  /** A sentence to follow "it has no such column". */
  readonly advice?: string;
  /** The types that the first rows suggest. */
  sampled(): Schema;
  /** A column with the type that passes it on unchanged. `earlier` is its type in earlier parts. */
  kept(name: string, keeping: Keeping, earlier?: DataType): Field;
  /** With `keepsAll`, a column that only later rows have is an error. */
  batches(schema: Schema, keepsAll?: boolean): AsyncIterable<Batch>;
}

export interface Marking {
  /** Keep the rows that have a fault, with `$status` and `$reason`. The default leaves them out. */
  readonly marks?: boolean;
  /** @internal With no `marks`, such a row is still written, with no values. */
  readonly holdsPlaces?: boolean;
  /** The columns that such a row still shows. */
  readonly kept?: readonly string[];
}

export type Content = string | Uint8Array;

/** Some rows, as far as they can be encoded without those around them. It is plain data. */
export interface Prepared {
  readonly rowCount: number;
  /** Each is a page's bytes with its number of levels, or else the values to store. */
  readonly columns: readonly (Page | Cell[])[];
}

export interface Page {
  readonly bytes: Uint8Array;
  readonly count: number;
}

export interface Encoder {
  readonly start?: Content;
  /** It keeps no state, so tables may be encoded on any thread. */
  encode(table: Table): Content | Prepared;
  /** Takes what is prepared, in order. What it gives lasts only until it is called again. */
  append?(rows: Prepared): Content;
  finish?(): Content;
}
