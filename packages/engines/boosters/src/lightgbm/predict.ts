/** What LightGBM's scikit-learn classes make of a model's scores. */

import {
  mostProbable,
  type Prediction,
  regression,
  withComplement,
} from "@pipeport/pipeline-model";
import { type Node, upTo } from "@pipeport/plan";
import type { Categorical } from "../categories.js";
import type { Faults } from "../faults.js";
import { lightGbmScores } from "./lower.js";
import type { LightGbmModel } from "./read.js";

/** Whether it is a classifier goes by the objective, unless that is given. `decision` is the raw score. */
export function lightGbmPrediction(
  vector: Node,
  model: LightGbmModel,
  faults: Faults,
  isClassifier = /^(binary|multiclass)/.test(model.header.get("objective") ?? ""),
): Prediction {
  const everyRound = { startIteration: 0, numIterations: 0 };
  const { raw, prediction } = lightGbmScores(vector, model, everyRound, faults);
  if (!isClassifier) return regression(prediction);
  const isBinary = prediction.width === undefined;
  const probability = isBinary ? withComplement(prediction) : prediction;
  return {
    ...mostProbable(upTo(prediction.width ?? 2), probability),
    decision: raw,
    followsProbability: isBinary || prediction.kind === "softmax",
  };
}

/**
 * The file lists the categories of a frame's Categoricals in order, and not which columns those were.
 * The default is its categorical features, which they are unless one was ordered.
 */
export function lightGbmCategoricals(
  { pandasCategories, categoricalFeatures }: LightGbmModel,
  faults: Faults,
  features = pandasCategories.length > 0 ? categoricalFeatures : [],
): Map<number, Categorical> {
  if (features.length !== pandasCategories.length) {
    throw faults.refusal(
      `was fitted on ${pandasCategories.length} pandas Categoricals, and it is not known which columns they are`,
      "Export it from Python, with a frame whose columns have the dtypes that they had in training.",
    );
  }
  const of = (at: number): Categorical => ({
    categories: pandasCategories[at],
    unseen: "isMissing",
    missing: "isMissing",
  });
  return new Map(features.map((feature, at) => [feature, of(at)]));
}
