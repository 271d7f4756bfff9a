import { quote } from "@pipeport/errors";
import { attributesOf } from "@pipeport/spark";
import type { Column, DataType, NumberColumn } from "@pipeport/table";
import type { Vectors } from "./statistics/vectors.js";
import type { TrainingSet } from "./training-set.js";

/** One stage's view of the rows. Its errors name the stage, the column and the row. */
export class StageRows {
  readonly count: number;

  constructor(
    private readonly rows: TrainingSet,
    private readonly uid: string,
    /** Makes the error for a problem, which follows the stage's name. */
    readonly error: (problem: string) => Error,
  ) {
    this.count = rows.table.rowCount;
  }

  type(name: string): DataType {
    return this.rows.table.field(name).type;
  }

  column(name: string): Column {
    return this.rows.table.column(name);
  }

  /** How many categories the column's metadata gives it, if any. */
  categoryCount(name: string): number | undefined {
    const { metadata } = this.rows.table.field(name);
    return attributesOf({ metadata })?.(0).categories?.length;
  }

  /** What the column's metadata calls one slot of a vector, or else its position. */
  slotName(name: string, slot: number): string {
    const { metadata } = this.rows.table.field(name);
    return attributesOf({ metadata })?.(slot).name ?? `${name}[${slot}]`;
  }

  /** With NaN where the column is null. */
  nullableNumbers(name: string): Float64Array {
    const { values } = this.#numberColumn(name);
    return this.type(name).kind === "float" ? values.map(Math.fround) : values;
  }

  /** Numbers that are never null, and that all pass a test. */
  numbers(
    name: string,
    wanted = "a finite number",
    accepts: (value: number) => boolean = Number.isFinite,
  ): Float64Array {
    this.#rejectNulls(name, this.#numberColumn(name).nulls, wanted);
    const values = this.nullableNumbers(name);
    const row = values.findIndex((value) => !accepts(value));
    if (row >= 0) throw this.badRow(name, wanted, row, values[row]);
    return values;
  }

  /** Each row's weight, which is 1 where no column is named. */
  weights(name: string | undefined): Float64Array {
    if (!name) return new Float64Array(this.count).fill(1);
    const isWeight = (value: number): boolean => value >= 0 && value < Infinity;
    const weights = this.numbers(name, "a finite weight from 0", isWeight);
    if (weights.some((weight) => weight > 0)) return weights;
    throw this.error(`needs a weight above 0 in ${quote(name)}, but all are 0.`);
  }

  /** Vectors of one size that are never null. They may hold NaN. */
  vectors(name: string): Vectors {
    const column = this.column(name);
    if (column.kind !== "dense" && column.kind !== "sparse")
      throw new TypeError("expected vectors");
    this.#rejectNulls(name, column.nulls, "a vector");
    for (const [row, size] of column.wrongSizes ?? []) {
      throw this.badRow(name, `${column.size} slots`, row, size);
    }
    if (column.size === 0) throw this.error(`needs at least one slot in ${quote(name)}.`);
    return column;
  }

  finiteVectors(name: string): Vectors {
    const vectors = this.vectors(name);
    const { values } = vectors;
    let entry = 0;
    while (entry < values.length && Number.isFinite(values[entry])) entry++;
    if (entry === values.length) return vectors;
    const [row, slot] =
      vectors.kind === "dense"
        ? [Math.floor(entry / vectors.size), entry % vectors.size]
        : [vectors.offsets.findIndex((offset) => offset > entry) - 1, vectors.indices[entry]];
    throw this.badRow(name, "finite numbers", row, `${values[entry]} in slot ${slot}`);
  }

  badRow(name: string, wanted: string, row: number, found: unknown): Error {
    const where = `row ${this.rows.numberOf(row)}`;
    return this.error(`needs ${wanted} in ${quote(name)}, but ${where} has ${found}.`);
  }

  tell(message: string): void {
    this.rows.tell(`  ${message}`);
  }

  /** `problem` follows the stage's uid. */
  warn(problem: string): void {
    this.rows.warn(`${this.uid} ${problem}`);
  }

  #numberColumn(name: string): NumberColumn {
    const column = this.column(name);
    if (column.kind !== "number") throw new TypeError("expected numbers");
    return column;
  }

  #rejectNulls(name: string, nulls: Uint8Array | undefined, wanted: string): void {
    const row = nulls?.indexOf(1) ?? -1;
    if (row >= 0) throw this.badRow(name, wanted, row, null);
  }
}
