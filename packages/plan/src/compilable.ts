import type { DataType, Field, Schema, SchemaLike } from "@pipeport/table";
import type { Plan } from "./nodes/plan.js";
import type { Predicted } from "./nodes/target.js";

/** Anything that comes down to a plan. It is all that a back end knows of a model. */
export interface Compilable {
  readonly uid: string;
  /** @internal */
  compile(options?: CompileOptions): Compiled;
  /** @internal Its stages, with nesting laid flat. */
  steps(): readonly { readonly uid: string }[];
}

/** What a save does not record. Where an answer hangs on one that is not given, that is refused. */
export interface Settings {
  /** Whether SQL throws on overflow, division by zero and bad casts. */
  readonly ansi?: boolean;
  /** Spark's session time zone, by its IANA name or its offset. */
  readonly timeZone?: string;
  /** The session's other settings, by their keys. Those that change no answer are passed over. */
  readonly conf?: Readonly<Record<string, string>>;
  /** How the engine holds the input vectors. A few stages pass over what a sparse one omits. */
  readonly inputVectors?: "dense" | "sparse";
  /** Params that pipeport does not know, and that change no answer: `name`, or `uid.name`. */
  readonly harmlessParams?: readonly string[];
  /** @internal Whether the session is known to have had UTC, and its release's own ANSI mode. */
  readonly hasDefaults?: boolean;
  /** @internal Takes the other ANSI mode than the release's own, where none is given. */
  readonly invertsAnsi?: boolean;
}

/** A column as some rows show it. */
export interface SampledField extends Field {
  /** @internal The other types that it may have had in the engine. */
  readonly mayBe?: readonly DataType[];
}

export interface CompileOptions extends Settings {
  /** The input columns. Without it, types come from `sample` or from what the stages imply. */
  readonly schema?: SchemaLike;
  /** Types seen in some rows. Unlike a schema, they give way where a stage needs another. */
  readonly sample?: readonly SampledField[];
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
  /** The inputs that the engine reads though no output needs them, less the label. */
  readonly unusedInputs?: Schema;
  /** What the model predicts, where the plan's targets do not say. */
  predicted?(): readonly Predicted[];
  /** Whether the engine had a time zone that nothing has named. */
  readonly lacksTimeZone?: boolean;
  /** The names of the columns that are left after the last stage, in order. */
  readonly columnNames: readonly string[];
}
