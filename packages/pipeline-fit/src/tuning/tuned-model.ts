import type { ParamMap, Step } from "@pipeport/pipeline-model";
import { doubleJson, Transformer } from "@pipeport/pipeline-model";
import type { Draft } from "@pipeport/spark";
import { SPARK } from "@pipeport/spark";
import type { Tuner, Tuning } from "./tuner.js";

/** Transforms as the best model does, and remembers how that was chosen. */
export abstract class TunedModel extends Transformer {
  /** @internal */
  constructor(
    readonly parent: Tuner,
    protected readonly tuning: Tuning,
  ) {
    super(SPARK, parent.uid);
  }

  /** Fitted on all the rows, with the best of the param maps. */
  get bestModel(): Transformer {
    return this.tuning.bestModel;
  }

  override copy(extra?: ParamMap): this {
    const tuning = { ...this.tuning, bestModel: this.bestModel.copy(extra) };
    return Reflect.construct(this.constructor, [this.parent, tuning]);
  }

  /** @internal */
  steps(): readonly Step[] {
    return this.bestModel.steps();
  }

  protected async draftWith(metricsName: string): Promise<Draft> {
    const { className, params, defaults, parts = [] } = await this.parent.draft();
    const ofModel = (texts: Draft["params"]): Draft["params"] =>
      new Map([...texts].filter(([name]) => name !== "parallelism" && name !== "collectSubModels"));
    return {
      className: `${className}Model`,
      params: ofModel(params),
      defaults: ofModel(defaults),
      metadata: new Map([
        [metricsName, `[${this.tuning.metrics.map(doubleJson)}]`],
        ["persistSubModels", "false"],
      ]),
      parts: new Map([...parts, ["bestModel", this.bestModel]]),
    };
  }
}
