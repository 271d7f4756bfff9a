import type { Transformer } from "@pipeport/pipeline-model";
import { params } from "@pipeport/pipeline-model";
import type { Draft } from "@pipeport/spark";
import { randomShares, seed } from "./random.js";
import { TunedModel } from "./tuned-model.js";
import { defineTuner, tunerParams } from "./tuner.js";

export class CrossValidatorModel extends TunedModel {
  /** The metric of each param map, averaged over the folds. */
  get avgMetrics(): readonly number[] {
    return this.tuning.metrics;
  }

  /** By fold, then by param map. They are kept only under `collectSubModels`, and never saved. */
  get subModels(): readonly (readonly Transformer[])[] {
    return this.tuning.subModels;
  }

  /** @internal */
  draft(): Promise<Draft> {
    return this.draftWith("avgMetrics");
  }
}

export const CrossValidator = defineTuner({
  name: "CrossValidator",
  params: {
    ...tunerParams,
    numFolds: params.integer(2, 3),
    foldCol: params.column(""),
    // Java's hash of the class's name, as in Spark.
    seed: seed(-1191137437),
  },
  splits({ numFolds, foldCol, seed }, rows) {
    const isFold = (fold: number): boolean =>
      Number.isInteger(fold) && fold >= 0 && fold < numFolds;
    const folds = foldCol
      ? rows.numbers(foldCol, `a fold from 0 to ${numFolds - 1}`, isFold)
      : randomShares(seed, rows.count).map((share) => Math.floor(share * numFolds));
    return Array.from({ length: numFolds }, (_, fold) => (row: number) => folds[row] === fold);
  },
  model: (parent, tuning) => new CrossValidatorModel(parent, tuning),
});
