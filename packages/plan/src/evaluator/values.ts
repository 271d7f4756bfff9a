import type { Column, DenseColumn, NumberColumn, SparseColumn } from "@pipeport/table";

/** Vectors up to this width are held dense, whatever they are made from. */
export const WIDEST_DENSE = 32;

/**
 * A number or flag column as a flat array of `rows` by `width`. A scalar is repeated in each slot,
 * and a constant vector, which is held as one row, in each row.
 */
export function dense(column: Column, rows: number, width = 1): Float64Array {
  if (column.kind === "text" || column.kind === "list") throw new TypeError("expected numbers");
  if (column.kind === "sparse") return filledIn(column, rows);
  const { values } = column;
  if (values.length === rows * width) return values;
  const flat = new Float64Array(rows * width);
  const [rowStep, slotStep] = column.kind === "dense" ? [0, 1] : [1, 0];
  for (let row = 0, to = 0; row < rows; row++)
    for (let slot = 0; slot < width; slot++) flat[to++] = values[row * rowStep + slot * slotStep];
  return flat;
}

function filledIn({ size, offsets, indices, values }: SparseColumn, rows: number): Float64Array {
  const flat = new Float64Array(rows * size);
  for (let row = 0; row < rows; row++) {
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      flat[row * size + indices[entry]] = values[entry];
    }
  }
  return flat;
}

export function numbers(values: Float64Array, width?: number): NumberColumn | DenseColumn {
  return width === undefined ? { kind: "number", values } : { kind: "dense", size: width, values };
}

const flagsByArray = new WeakMap<Float64Array, boolean>();
const lastShared: Float64Array[] = [];
/** The same for the first few other constants, in batches of a usual length. */
const sharedNumbers = new Map<number, Float64Array>();
const [MOST_SHARED, LONGEST_SHARED] = [64, 1 << 14];

/** Most flags are the same in every row. They share two arrays, which nothing may write to. */
export function shared(flag: boolean, length: number): Float64Array {
  if (lastShared[+flag]?.length !== length) {
    lastShared[+flag] = flag ? new Float64Array(length).fill(1) : new Float64Array(length);
    flagsByArray.set(lastShared[+flag], flag);
  }
  return lastShared[+flag];
}

/** Defined only for what `shared` gave, so no value is looked at. */
export function sharedFlag(values: Float64Array): boolean | undefined {
  return flagsByArray.get(values);
}

/** One number in each row. Nothing may write to it. */
export function repeated(value: number, length: number): Float64Array {
  if (Object.is(value, 0) || value === 1) return shared(value === 1, length);
  const known = sharedNumbers.get(value);
  if (known?.length === length) return known;
  const values = new Float64Array(length).fill(value);
  const hasRoom = known !== undefined || sharedNumbers.size < MOST_SHARED;
  if (hasRoom && length <= LONGEST_SHARED) sharedNumbers.set(value, values);
  return values;
}

export function isShared(values: Float64Array): boolean {
  return flagsByArray.has(values) || sharedNumbers.get(values[0]) === values;
}

export function texts(column: Column): readonly (string | null)[] {
  if (column.kind !== "text") throw new TypeError("expected text");
  return column.values;
}

/** A null array reads as an empty one: its row is told apart by the column's own flag. */
export function tokenLists(column: Column): (readonly (string | null)[])[] {
  if (column.kind !== "list") throw new TypeError("expected tokens");
  const isToken = (item: unknown): item is string | null =>
    typeof item === "string" || item === null;
  return column.values.map((list) => {
    if (!Array.isArray(list)) return [];
    return list.every(isToken) ? list : list.map((item) => (item === null ? null : String(item)));
  });
}

/** A number column with the value that `at` gives for each row. */
export function byRow(rows: number, at: (row: number) => number | boolean): Column {
  const values = new Float64Array(rows);
  for (let row = 0; row < rows; row++) values[row] = +at(row);
  return { kind: "number", values };
}

export function isConstantVector(column: Column, rows: number): column is DenseColumn {
  return column.kind === "dense" && column.values.length !== rows * column.size;
}

/** Builds a sparse column row by row. Entries are added in ascending order, and zeros left out. */
export class SparseBuilder {
  readonly #offsets: Int32Array;
  readonly #indices: Int32Array;
  readonly #values: Float64Array;
  #rows = 0;
  #entries = 0;

  constructor(rows: number, mostEntries: number) {
    this.#offsets = new Int32Array(rows + 1);
    this.#indices = new Int32Array(mostEntries);
    this.#values = new Float64Array(mostEntries);
  }

  add(index: number, value: number): void {
    if (value === 0) return;
    this.#indices[this.#entries] = index;
    this.#values[this.#entries++] = value;
  }

  /** Adds a whole row, whose entries may be in any order. */
  addRow(entries: ReadonlyMap<number, number>): void {
    for (const index of Int32Array.from(entries.keys()).sort()) {
      this.add(index, entries.get(index) ?? 0);
    }
    this.endRow();
  }

  endRow(): void {
    this.#offsets[++this.#rows] = this.#entries;
  }

  build(size: number): SparseColumn {
    return {
      kind: "sparse",
      size,
      offsets: this.#offsets,
      indices: this.#indices.subarray(0, this.#entries),
      values: this.#values.subarray(0, this.#entries),
    };
  }
}
