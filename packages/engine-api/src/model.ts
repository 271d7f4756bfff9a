import type { OnnxParams } from "@pipeport/onnx-scorer";
import type { Model as OnnxGraph } from "@pipeport/onnx-tools";
import type { PipelineModel } from "@pipeport/pipeline-model";
import type { Compiled, CompileOptions, Label, Scorer } from "@pipeport/plan";
import type { Schema } from "@pipeport/table";
import type { NodeDescription, OwnDescription, SignatureDescription } from "./description.js";

/**
 * A model that an engine has opened. It offers what it can, and a job asks for what it needs. A
 * plan alone is enough to be inspected, scored, verified and written in both formats.
 */
export interface Model {
  describe(options: CompileOptions): OwnDescription;
  /** How far the engine's own rounding can move a number. The default suits doubles. */
  readonly tolerance?: number;
  /** The session time zone that a converted file records. */
  readonly timeZone?: string;
  /** Its fitted stages, which can be joined to others, replaced and drawn. */
  readonly pipeline?: PipelineModel;

  plan?(options: CompileOptions): Compiled;
  graph?(request: GraphRequest): GraphWithNotes;
  /** For a model that is not scored by its plan. */
  scorer?(options: CompileOptions & OnnxParams): Promise<Scorer>;

  /** Whether a name can be selected, where that is not just the name of a plan's column. */
  has?(column: string): boolean;
  /** Where a row's class is found, if no plan's target says so. */
  classColumn?(options: CompileOptions): ClassColumn | undefined;
  /** The graph's nodes, in the engine's own terms. */
  nodes?(select?: readonly string[]): NodeDescription[];
  /** For a model that can be called in several ways. */
  signatures?(): SignatureDescription[];
}

export interface GraphRequest extends Pick<CompileOptions, "schema" | "select"> {
  /** Whether it is only to be looked at, so that weights in other files need not be read. */
  readonly isForViewing?: boolean;
}

export interface GraphWithNotes {
  readonly model: OnnxGraph;
  /** What a user of the graph should know. */
  readonly notes: readonly string[];
}

/** The column that tells a classifier's class. */
export interface ClassColumn {
  readonly name: string;
  /** The label of each index. Absent where the column holds the label itself. */
  readonly labels?: readonly Label[];
  /** The model's default outputs. */
  readonly outputs: Schema;
}

/** What a pipeline of fitted stages offers, whichever engine fitted it. */
export function pipelineModelOf(pipeline: PipelineModel): Model {
  const tolerances = pipeline.steps().flatMap(({ tolerance }) => tolerance ?? []);
  return {
    pipeline,
    tolerance: tolerances.length > 0 ? Math.max(...tolerances) : undefined,
    describe: () => ({ kind: "pipeline" }),
    plan: (options) => pipeline.compile(options),
  };
}
