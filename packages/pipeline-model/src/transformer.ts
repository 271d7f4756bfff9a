import { CheckError } from "@pipeport/errors";
import { type Schema, type SchemaLike, Table, toSchema } from "@pipeport/table";
import { evaluate, outputSchema } from "./evaluator/evaluate.js";
import { type Compiled, type CompileOptions, compile } from "./lowering/compile.js";
import type { Step } from "./lowering/lower.js";

export function randomUid(prefix: string): string {
  return `${prefix}_${crypto.randomUUID().slice(-12)}`;
}

/** Anything that adds columns to a table: a fitted stage, or a pipeline of them. */
export abstract class Transformer {
  constructor(readonly uid: string) {}

  /** @internal The stages that this one amounts to, with nesting laid flat. */
  abstract steps(): readonly Step[];

  /** @internal */
  compile(options?: CompileOptions): Compiled {
    return compile(this.steps(), options);
  }

  /** Checks the stages against the input columns, and gives the columns that `transform` would. */
  transformSchema(schema: SchemaLike): Schema {
    const given = toSchema(schema);
    const { plan, columnNames } = this.compile({ schema: given, select: "all" });
    const fields = new Map([...given, ...outputSchema(plan)].map((field) => [field.name, field]));
    return columnNames.flatMap((name) => fields.get(name) ?? []);
  }

  /**
   * The table with each stage's columns added, as Spark's `transform` gives it: a row that a stage
   * skips is left out, and one that a stage rejects is an error.
   */
  transform(table: Table): Table {
    const sizes = table.columns.map((column) => ("size" in column ? column.size : undefined));
    const schema = table.schema.map((field, at) =>
      field.type.kind === "vector" ? { ...field, type: { ...field.type, size: sizes[at] } } : field,
    );
    const { plan, columnNames } = this.compile({ schema, select: "all" });
    const added = evaluate(plan, new Table(schema, table.columns, table.rowCount, table.faults));
    failOnInvalid(added);
    const sources = columnNames.flatMap((name) => {
      const source = [added, table].find((candidate) => candidate.has(name));
      return source ? [{ field: source.field(name), column: source.column(name) }] : [];
    });
    const [fields, columns] = [sources.map(({ field }) => field), sources.map((at) => at.column)];
    return new Table(fields, columns, table.rowCount, added.faults).withoutFaults();
  }
}

/** Throws for the first row that is invalid. `rowsBefore` counts the rows of earlier batches. */
export function failOnInvalid(table: Table, rowsBefore = 0, advice = ""): void {
  const invalid = [...table.faults].filter(([, { status }]) => status === "invalid");
  if (invalid.length === 0) return;
  const [row, { reason }] = invalid.reduce((first, next) => (next[0] < first[0] ? next : first));
  throw new CheckError(`Row ${rowsBefore + row + 1} is invalid: ${reason}.${advice}`);
}
