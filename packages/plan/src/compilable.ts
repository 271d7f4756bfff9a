import type { Schema, SchemaLike } from "@pipeport/table";
import type { Plan } from "./nodes/plan.js";

/** Anything that comes down to a plan. It is all that a back end knows of a model. */
export interface Compilable {
  readonly uid: string;
  /** @internal */
  compile(options?: CompileOptions): Compiled;
  /** @internal Its stages, with nesting laid flat. */
  steps(): readonly { readonly uid: string }[];
}

/** Overrides of what the version that saved a stage implies. */
export interface Settings {
  /** Whether SQL throws on overflow, division by zero and bad casts. */
  readonly ansi?: boolean;
  /** Spark's session time zone, by its IANA name or its offset. The default is UTC. */
  readonly timeZone?: string;
  /** How the engine holds the input vectors. A few stages pass over what a sparse one omits. */
  readonly inputVectors?: "dense" | "sparse";
}

export interface CompileOptions extends Settings {
  /** The input columns. Without it, types come from `sample` or from what the stages imply. */
  readonly schema?: SchemaLike;
  /** Types seen in some rows. Unlike a schema, they give way where a stage needs another. */
  readonly sample?: Schema;
  /**
   * The output columns. The default is the last model's outputs and what is made from them, or,
   * with no model, the columns that no stage consumes. `"all"` is what Spark's `transform` adds.
   */
  readonly select?: readonly string[] | "all";
}

export interface Compiled {
  readonly plan: Plan;
  /** The inputs whose types no schema gave. */
  readonly guessed: Schema;
  readonly warnings: readonly string[];
  /** The names of the columns that are left after the last stage, in order. */
  readonly columnNames: readonly string[];
}
