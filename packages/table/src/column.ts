/** How one column of a batch is held. Its `Field` says what the values mean. */
export type Column = NumberColumn | TextColumn | DenseColumn | SparseColumn | ListColumn;

interface Nullable {
  /** 1 for each row that is null. Absent where none is. */
  readonly nulls?: Uint8Array;
}

/** Numbers, booleans (0 and 1), dates (days) and timestamps (seconds). Null rows hold NaN. */
export interface NumberColumn extends Nullable {
  readonly kind: "number";
  readonly values: Float64Array;
  /**
   * The true value of each row whose double does not tell it: a long beyond 2^53, the digits of a
   * decimal that has more than 15, or the microseconds of a timestamp that is far from 1970.
   */
  readonly exact?: ReadonlyMap<number, bigint>;
}

export interface TextColumn {
  readonly kind: "text";
  readonly values: readonly (string | null)[];
}

interface VectorColumn extends Nullable {
  readonly size: number;
  /** The true size of each row that came with another size. Such a row holds zeros, then a NaN. */
  readonly wrongSizes?: ReadonlyMap<number, number>;
}

/** Vectors, row after row. */
export interface DenseColumn extends VectorColumn {
  readonly kind: "dense";
  readonly values: Float64Array;
}

/** Vectors as compressed rows: row `r` holds the entries from `offsets[r]` to `offsets[r + 1]`. */
export interface SparseColumn extends VectorColumn {
  readonly kind: "sparse";
  readonly offsets: Int32Array;
  /** Ascending within each row. */
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Arrays, bytes, and the JSON text of maps and structs: one value for each row. */
export interface ListColumn {
  readonly kind: "list";
  readonly values: readonly Cell[];
}

/**
 * One value as plain data. A date or timestamp is ISO text; a vector is an array, or sparse.
 * A long is a bigint only where a number cannot hold it.
 */
export type Cell =
  null | number | bigint | boolean | string | Uint8Array | SparseVector | readonly Cell[];

export interface SparseVector {
  readonly size: number;
  readonly indices: readonly number[];
  readonly values: readonly number[];
}
