import type { Schema } from "../schema.js";
import type { Table } from "../table.js";

/** Rows as a file gives them, before any type is applied. */
export interface RawBatch {
  /** The values of each column that the file has. */
  readonly values: ReadonlyMap<string, readonly unknown[]>;
  /** The same, with a bigint for each number that is written without a point. */
  spelled?(): ReadonlyMap<string, readonly unknown[]>;
  /** The line on which each row starts. */
  readonly lines: readonly number[];
  /** What is wrong with each row that could not be taken apart. */
  readonly problems: ReadonlyMap<number, string>;
}

export interface ReadOptions {
  /** `csv`, `jsonl` or `libsvm`. The default goes by the extension. */
  readonly format?: string;
  /** LibSVM: the vector's size. The default is the schema's, or else the highest index. */
  readonly numFeatures?: number;
  /** LibSVM: how the vectors are held. */
  readonly vectorType?: "sparse" | "dense";
  /** LibSVM: the file counts its indices from 0, not from 1. */
  readonly zeroBased?: boolean;
}

export interface Format {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Every value is text, and every row has the header's columns. */
  readonly isTextual: boolean;
  /** `wanted` holds the columns that the caller will take, where it knows them. */
  read(
    text: AsyncIterable<string>,
    source: string,
    options: ReadOptions,
    wanted?: Schema,
  ): AsyncIterable<RawBatch>;
  /** With `marks`, a row with a fault is written with its status. Without, there is none. */
  header(schema: Schema, marks: boolean): string;
  write(table: Table, marks: boolean): string;
}
