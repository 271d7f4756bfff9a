import { evaluate, outputSchema, type Plan, withOutputs } from "@pipeport/pipeline-model";
import type { Row, Schema, Table } from "@pipeport/table";

/** Any kind of model, ready to score. */
export interface Scorer {
  /** The columns that it reads. */
  readonly inputs: Schema;
  readonly outputs: Schema;
  /** The output columns. Each row keeps its place; one with no answer has a fault. */
  score(table: Table): Promise<Table>;
  /**
   * For the table's first row: whichever of these intermediate columns the model has, to find where
   * it parts from another. A vector may be given slot by slot, as `name[i]`.
   */
  trace(table: Table, columns: readonly string[]): Promise<Row>;
}

export function planScorer(plan: Plan): Scorer {
  return {
    inputs: plan.inputs,
    outputs: outputSchema(plan),
    score: async (table) => evaluate(plan, table),
    async trace(table, columns) {
      const names = new Set(columns);
      const known = plan.columns.filter(
        ({ name }) => names.has(name) || names.has(name.replace(/\[\d+\]$/, "")),
      );
      // A name can be used again, and then stands for the later column.
      const latest = new Map(known.map((column) => [column.name, column]));
      return evaluate(withOutputs(plan, [...latest.values()]), table).row(0);
    },
  };
}
