import type { LoadOptions } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import type { ParamMap } from "@pipeport/pipeline-model";
import { PipelineModel, randomUid, sizedSchema, Transformer } from "@pipeport/pipeline-model";
import { type Draft, draftPipeline, SPARK } from "@pipeport/spark";
import type { PipelineStage } from "./estimator.js";
import { Estimator, everythingIn, stageName } from "./estimator.js";
import { Outline } from "./outline.js";
import type { TrainingSet } from "./training-set.js";

/** Stages that are fitted in order, each on the columns that those before it have added. */
export class Pipeline extends Estimator<PipelineModel> {
  #stages: readonly PipelineStage[] = [];

  constructor(uid = randomUid("Pipeline")) {
    super(SPARK, uid);
  }

  /**
   * Reads an unfitted pipeline: a folder or a zip that Spark saved, or a JSON file of stages and
   * params. A lone estimator or a tuner becomes a pipeline of one stage.
   */
  static async load(path: string, options: LoadOptions = {}): Promise<Pipeline> {
    const { loadPipeline } = await import("./load/load-pipeline.js");
    return loadPipeline(path, { own: options.stages ?? [], Pipeline });
  }

  setStages(stages: readonly PipelineStage[]): this {
    const seen = new Set<string>();
    for (const [at, stage] of stages.entries()) {
      if (!(stage instanceof Transformer || stage instanceof Estimator)) {
        throw new InputError(`Stage ${at + 1} is neither a transformer nor an estimator.`);
      }
      for (const { uid } of everythingIn(stage)) {
        if (seen.has(uid)) throw new InputError(`The stage ${uid} stands twice in the pipeline.`);
        seen.add(uid);
      }
    }
    this.#stages = [...stages];
    return this;
  }

  getStages(): readonly PipelineStage[] {
    return this.#stages;
  }

  copy(extra?: ParamMap): Pipeline {
    return new Pipeline(this.uid).setStages(this.#stages.map((stage) => stage.copy(extra)));
  }

  /** @internal */
  override parts(): readonly PipelineStage[] {
    return this.#stages;
  }

  /** @internal */
  outline(outline: Outline): void {
    if (this.#stages.length === 0) throw new InputError(`${this.uid} has no stages.`);
    this.#check(this.#stages, 0, outline);
  }

  /** @internal */
  train(given: TrainingSet): PipelineModel {
    const fitted: Transformer[] = [];
    let [rows, applied] = [given, 0];
    /** The stages that have not run yet, checked now that sizes and categories are known. */
    const pending = (): PipelineModel => {
      const stages = fitted.slice(applied);
      this.#check(stages, applied, new Outline(sizedSchema(rows.table)));
      return PipelineModel.create(stages);
    };
    for (const [at, stage] of this.#stages.entries()) {
      if (stage instanceof Transformer) {
        fitted.push(stage);
        continue;
      }
      // Transformers run only when an estimator needs their columns, and then as one plan.
      if (applied < at) rows = rows.transformedBy(pending());
      applied = at;
      fitted.push(stage.train(rows, { position: at + 1, of: this.#stages.length }));
    }
    pending();
    const outline = new Outline(sizedSchema(given.table));
    this.outline(outline);
    const schema = outline.inputs.map(({ name, type }) => ({ name, type }));
    return new PipelineModel(this.rules, this.uid, fitted, {
      schema,
      settings: { hasDefaults: true },
    });
  }

  #check(stages: readonly PipelineStage[], before: number, outline: Outline): void {
    stages.forEach((stage, at) => {
      const place = { position: before + at + 1, of: this.#stages.length };
      if (stage instanceof Estimator) stage.outline(outline, place);
      const steps = stage instanceof Transformer ? stage.steps() : [];
      for (const step of steps) outline.transform(stageName(step.uid, step.className, place), step);
    });
  }

  /** @internal */
  async draft(): Promise<Draft> {
    return draftPipeline("Pipeline", this.#stages);
  }
}
