import type { Transformer } from "@pipeport/pipeline-model";
import { params } from "@pipeport/pipeline-model";
import type { Draft } from "@pipeport/spark";
import { randomShares, seed } from "./random.js";
import { TunedModel } from "./tuned-model.js";
import { defineTuner, tunerParams } from "./tuner.js";

export class TrainValidationSplitModel extends TunedModel {
  /** The metric of each param map on the rows that were held out. */
  get validationMetrics(): readonly number[] {
    return this.tuning.metrics;
  }

  /** By param map. They are kept only under `collectSubModels`, and never saved. */
  get subModels(): readonly Transformer[] {
    return this.tuning.subModels[0];
  }

  /** @internal */
  draft(): Promise<Draft> {
    return this.draftWith("validationMetrics");
  }
}

export const TrainValidationSplit = defineTuner({
  name: "TrainValidationSplit",
  params: {
    ...tunerParams,
    trainRatio: params.between(0, 1, 0.75),
    // Java's hash of the class's name, as in Spark.
    seed: seed(-1772833110),
  },
  splits({ trainRatio, seed }, rows) {
    const shares = randomShares(seed, rows.count);
    return [(row) => shares[row] >= trainRatio];
  },
  model: (parent, tuning) => new TrainValidationSplitModel(parent, tuning),
});
