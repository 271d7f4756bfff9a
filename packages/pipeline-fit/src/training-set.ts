import { InputError } from "@pipeport/errors";
import type { Transformer } from "@pipeport/pipeline-model";
import type { Table } from "@pipeport/table";

export interface FitOptions {
  /** Told of each stage, fold and iteration, as a line of text. */
  onProgress?(message: string): void;
  /** Told of a fit that did not converge, and the like. The default is `process.emitWarning`. */
  onWarning?(message: string): void;
}

/** The rows of one fit. They remember their numbers in the user's table, for messages. */
export class TrainingSet {
  private constructor(
    readonly table: Table,
    private readonly options: FitOptions,
    private readonly positions?: Int32Array,
  ) {}

  static of(table: Table, options: FitOptions = {}): TrainingSet {
    return new TrainingSet(table, options).#withoutFaults();
  }

  /** From 1. */
  numberOf(row: number): number {
    return (this.positions?.[row] ?? row) + 1;
  }

  filter(keeps: (row: number) => boolean): TrainingSet {
    const kept = Array.from({ length: this.table.rowCount }, (_, row) => row).filter(keeps);
    const positions = Int32Array.from(kept, (row) => this.numberOf(row) - 1);
    return new TrainingSet(this.table.take(kept), this.options, positions);
  }

  transformedBy(transformer: Transformer): TrainingSet {
    const table = transformer.transformInPlace(this.table, { hasDefaults: true });
    return new TrainingSet(table, this.options, this.positions).#withoutFaults();
  }

  /** The same rows, for a fit whose progress is not worth telling. */
  quietly(): TrainingSet {
    return new TrainingSet(this.table, { ...this.options, onProgress: undefined }, this.positions);
  }

  tell(message: string): void {
    this.options.onProgress?.(message);
  }

  warn(message: string): void {
    if (this.options.onWarning) this.options.onWarning(message);
    else process.emitWarning(message, "PipeportWarning");
  }

  #withoutFaults(): TrainingSet {
    const { faults } = this.table;
    if (faults.size === 0) return this;
    const invalid = [...faults].filter(([, { status }]) => status === "invalid");
    if (invalid.length === 0) return this.filter((row) => !faults.has(row));
    const [row, { reason }] = invalid.reduce((first, next) => (next[0] < first[0] ? next : first));
    throw new InputError(`Row ${this.numberOf(row)} is invalid: ${reason}.`);
  }
}
