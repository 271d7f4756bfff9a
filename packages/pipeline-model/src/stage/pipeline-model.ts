import { InputError } from "@pipeport/errors";
import { type EngineRules, PLAIN_RULES } from "../engine-rules.js";
import type { Step } from "../lowering/lower.js";
import type { PipelineRecord } from "../lowering/record.js";
import type { ParamMap } from "../params/param-map.js";
import { randomUid, Transformer } from "./transformer.js";

/** Fitted stages that run in order. */
export class PipelineModel extends Transformer {
  /** @internal */
  readonly record: PipelineRecord;

  /** @internal */
  constructor(
    rules: EngineRules,
    uid: string,
    readonly stages: readonly Transformer[],
    record: PipelineRecord = {},
  ) {
    super(rules, uid);
    this.record = record;
  }

  /** A pipeline of these stages, which may be pipelines themselves. */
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
    const uid = isNamed ? first : randomUid("PipelineModel");
    return new PipelineModel(stages[0]?.rules ?? PLAIN_RULES, uid, [...stages]);
  }

  /** @internal What was saved, as a pipeline: a lone stage becomes its only one. */
  static around(saved: Transformer, record: PipelineRecord = {}): PipelineModel {
    const stages = saved instanceof PipelineModel ? saved.stages : [saved];
    return new PipelineModel(saved.rules, saved.uid, stages, record);
  }

  /** @internal The same stages, with more known of them. */
  withRecord(more: PipelineRecord): PipelineModel {
    const settings = { ...this.record.settings, ...more.settings };
    return new PipelineModel(this.rules, this.uid, this.stages, {
      ...this.record,
      ...more,
      settings,
    });
  }

  override copy(extra?: ParamMap): PipelineModel {
    return this.mapStages((stage) => stage.copy(extra));
  }

  /** @internal The same pipeline with each stage replaced, in nested pipelines too. */
  mapStages(replace: (stage: Transformer) => Transformer): PipelineModel {
    const stages = this.stages.map((stage) =>
      stage instanceof PipelineModel ? stage.mapStages(replace) : replace(stage),
    );
    return new PipelineModel(this.rules, this.uid, stages, this.record);
  }

  /** @internal */
  override parts(): readonly Transformer[] {
    return this.stages;
  }

  /** @internal */
  steps(): Step[] {
    const { record } = this;
    const merged = new Map<Step["record"], PipelineRecord>();
    return this.stages
      .flatMap((stage) => stage.steps())
      .map((step) => {
        const settings = { ...step.record?.settings, ...record.settings };
        if (!merged.has(step.record))
          merged.set(step.record, { ...step.record, ...record, settings });
        return { ...step, record: merged.get(step.record) };
      });
  }
}
