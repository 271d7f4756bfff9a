import type { ReadOptions, Row, Schema, Table } from "@pipeport/table";
import { asInputs } from "./as-inputs.js";
import { evaluate, evaluateSettled, outputSchema } from "./evaluator/evaluate.js";
import { nodesOf, type Plan, rootsOf, withOutputs } from "./nodes/plan.js";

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
  /** @internal The inputs, for a file whose own columns have the types that `sampled` gives. */
  inputsFor?(sampled: () => Schema, has?: (column: string) => boolean): Schema;
  /** @internal The texts that the model looks a column's values up among. */
  categories?(column: string): readonly string[];
  /** @internal Regroups a stream of tables into those that it would be given. */
  gather?(tables: AsyncIterable<Table>): AsyncIterable<Table>;
  /** @internal What it has learnt, while scoring, that a user should know. */
  warnings?(): readonly string[];
  /** @internal The zone of a time that names none, where the model has its own. */
  readonly timeZone?: string;
  /** @internal Whether a time with no offset cannot be read, as the engine's zone is unknown. */
  readonly lacksTimeZone?: boolean;
  /** @internal The release of ONNX Runtime, if that is what runs it. */
  readonly onnxRuntime?: string;
  /** @internal The inputs whose types no schema gave. */
  readonly guessed?: Schema;
  /** @internal The same model, with the input types that a file of rows shows. */
  forFile?(path: string, options: ReadOptions): Promise<Scorer>;
  /** @internal What another thread needs to score alike. */
  readonly plan?: Plan;
}

export function planScorer(plan: Plan, guessed: Schema = []): Scorer {
  return {
    guessed,
    timeZone: plan.timeZone,
    inputs: plan.inputs,
    outputs: outputSchema(plan),
    // A call holds a function, which cannot be sent to a thread.
    plan: nodesOf(rootsOf(plan)).some(({ kind }) => kind === "call") ? undefined : plan,
    categories: (column) =>
      nodesOf(rootsOf(plan)).flatMap((node) => {
        const [key] = node.inputs;
        const isLookUp = node.kind === "lookUp" && key.kind === "input" && key.name === column;
        return isLookUp ? node.keys.map(String) : [];
      }),
    score: async (table) => evaluateSettled(plan, asInputs(table, plan)),
    async trace(table, columns) {
      const names = new Set(columns);
      const known = plan.columns.filter(
        ({ name }) => names.has(name) || names.has(name.replace(/\[\d+\]$/, "")),
      );
      // A name can be used again, and then stands for the later column.
      const latest = new Map(known.map((column) => [column.name, column]));
      return evaluate(withOutputs(plan, [...latest.values()]), asInputs(table, plan)).row(0);
    },
  };
}
