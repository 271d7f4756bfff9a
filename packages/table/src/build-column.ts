import { filledIn, isSparse } from "./cell.js";
import type { Column, NumberColumn, SparseVector } from "./column.js";
import {
  BadCell,
  exactUnits,
  parseCell,
  parseNumber,
  parseText,
  parseVector,
} from "./parse-cell.js";
import type { DataType } from "./schema.js";

type Vector = number[] | SparseVector | null;

/** Is told of each value that does not fit its column. */
export type Report = (row: number, problem: string) => void;

/** Packs loose values into a column. One that does not fit is reported, and held as null. */
export function buildColumn(values: readonly unknown[], type: DataType, report: Report): Column {
  const parsed = <T>(parse: (value: unknown) => T): (T | null)[] =>
    values.map((value, row) => {
      try {
        return parse(value);
      } catch (error) {
        if (!(error instanceof BadCell)) throw error;
        report(row, error.message);
        return null;
      }
    });
  switch (type.kind) {
    case "string":
      return { kind: "text", values: parsed(parseText) };
    case "vector":
      return vectorColumn(parsed(parseVector), type.size);
    case "array":
    case "binary":
    case "other":
      return { kind: "list", values: parsed((value) => parseCell(value, type)) };
    default: {
      const numbers = new NumberColumnBuilder(new Float64Array(values.length), type, report);
      for (let row = 0; row < values.length; row++) numbers.set(row, values[row]);
      return numbers.finish();
    }
  }
}

export class NumberColumnBuilder {
  #nulls: Uint8Array | undefined;
  #exact: Map<number, bigint> | undefined;

  /** `values` has a slot for each row. A reader that has checked a number may put it straight in. */
  constructor(
    private readonly values: Float64Array,
    private readonly type: DataType,
    private readonly report: Report,
  ) {}

  /** Says whether `values` now holds all that there is to know of the row. */
  set(row: number, value: unknown): boolean {
    try {
      const number = parseNumber(value, this.type);
      if (number !== null) {
        this.values[row] = number;
        const units = exactUnits(value, number, this.type);
        if (units === undefined) return true;
        this.#exact ??= new Map();
        this.#exact.set(row, units);
        return false;
      }
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      this.report(row, error.message);
    }
    this.#nulls ??= new Uint8Array(this.values.length);
    this.#nulls[row] = 1;
    this.values[row] = Number.NaN;
    return false;
  }

  finish(): NumberColumn {
    return { kind: "number", values: this.values, nulls: this.#nulls, exact: this.#exact };
  }
}

function nullsOf(values: readonly unknown[]): Uint8Array | undefined {
  if (!values.includes(null)) return undefined;
  return Uint8Array.from(values, (value) => (value === null ? 1 : 0));
}

function sizeOf(vector: number[] | SparseVector): number {
  return isSparse(vector) ? vector.size : vector.length;
}

function vectorColumn(vectors: readonly Vector[], declaredSize: number | undefined): Column {
  const size = declaredSize ?? sizeOf(vectors.find((vector) => vector !== null) ?? []);
  const wrongSizes = new Map<number, number>();
  const fitting = vectors.map((vector, row) => {
    if (vector === null || sizeOf(vector) === size) return vector;
    wrongSizes.set(row, sizeOf(vector));
    return { size, indices: [size - 1], values: [Number.NaN] };
  });
  const shared = { size, nulls: nullsOf(vectors), wrongSizes };
  if (vectors.some(isSparse)) return { kind: "sparse", ...shared, ...compress(fitting) };
  const values = new Float64Array(vectors.length * size).fill(Number.NaN);
  fitting.forEach((vector, row) => {
    if (vector && size > 0) values.set(isSparse(vector) ? filledIn(vector) : vector, row * size);
  });
  return { kind: "dense", ...shared, values };
}

function compress(vectors: readonly Vector[]): {
  offsets: Int32Array;
  indices: Int32Array;
  values: Float64Array;
} {
  const offsets = new Int32Array(vectors.length + 1);
  const indices: number[] = [];
  const values: number[] = [];
  vectors.forEach((vector, row) => {
    const stored = isSparse(vector) ? vector.values : (vector ?? []);
    stored.forEach((value, entry) => {
      // A dense row keeps its zeros, so that it can still be told from a sparse one.
      if (value === 0 && isSparse(vector)) return;
      indices.push(isSparse(vector) ? vector.indices[entry] : entry);
      values.push(value);
    });
    offsets[row + 1] = indices.length;
  });
  return { offsets, indices: Int32Array.from(indices), values: Float64Array.from(values) };
}
