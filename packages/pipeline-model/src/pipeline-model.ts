import { InputError } from "@pipeport/errors";
import type { Step } from "./lowering/lower.js";
import type { ParamMap } from "./param-map.js";
import { type Draft, draftPipeline } from "./spark/draft.js";
import type { AnyStageClass } from "./stage.js";
import { randomUid, Transformer } from "./transformer.js";

export interface LoadOptions {
  /** Classes of your own, made with `defineStage`. */
  readonly stages?: readonly AnyStageClass[];
}

/** Fitted stages that run in order. */
export class PipelineModel extends Transformer {
  private constructor(
    uid: string,
    readonly stages: readonly Transformer[],
  ) {
    super(uid);
  }

  static create(stages: readonly Transformer[]): PipelineModel;
  static create(uid: string, stages: readonly Transformer[]): PipelineModel;
  static create(
    first: string | readonly Transformer[],
    rest: readonly Transformer[] = [],
  ): PipelineModel {
    const isNamed = typeof first === "string";
    const stages = isNamed ? rest : first;
    const twice = stages.find((stage, at) => stages.indexOf(stage) !== at);
    if (twice) throw new InputError(`The stage ${twice.uid} stands twice in the pipeline.`);
    return new PipelineModel(isNamed ? first : randomUid("PipelineModel"), [...stages]);
  }

  /**
   * Reads a folder or a zip that an engine saved: a pipeline, a lone model, or a tuning model, of
   * which the best is taken.
   */
  static async load(path: string, options: LoadOptions = {}): Promise<PipelineModel> {
    // The readers know every stage, and some stages hold pipelines of their own.
    const { loadModel } = await import("./load.js");
    const model = await loadModel(path, options);
    return model instanceof PipelineModel ? model : PipelineModel.create(model.uid, [model]);
  }

  override copy(extra?: ParamMap): PipelineModel {
    return new PipelineModel(
      this.uid,
      this.stages.map((stage) => stage.copy(extra)),
    );
  }

  /** @internal */
  override parts(): readonly Transformer[] {
    return this.stages;
  }

  /** @internal */
  override async draft(): Promise<Draft> {
    return draftPipeline("PipelineModel", this.stages);
  }

  /** @internal */
  steps(): Step[] {
    return this.stages.flatMap((stage) => stage.steps());
  }
}
