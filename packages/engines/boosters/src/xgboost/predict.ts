/** What XGBoost's scikit-learn classes make of a booster's scores. */

import {
  mostProbable,
  multilabel,
  type Prediction,
  regression,
  withComplement,
} from "@pipeport/pipeline-model";
import { type Label, type Node, ops, upTo } from "@pipeport/plan";
import type { Categorical } from "../categories.js";
import type { Faults } from "../faults.js";
import { missingValue, type Scoring, xgboostScores } from "./lower.js";
import type { Booster, StoredCategories } from "./read.js";

/** Up to about this margin, the sigmoid is 0.5 once it is a float. */
const INDIFFERENT = 1.5 * 2 ** -24;

export interface XgboostOptions {
  /** The default goes by the objective. */
  readonly isClassifier?: boolean;
  readonly markMissing?: Scoring["markMissing"];
  /** For a bare booster, which takes no notice of its best round. */
  readonly usesEveryRound?: boolean;
}

export function xgboostPrediction(
  vector: Node,
  booster: Booster,
  options: XgboostOptions,
  faults: Faults,
): Prediction {
  const { objective, bestIteration, treesPerRound } = booster;
  const { isClassifier = /^(binary|multi):/.test(objective), usesEveryRound } = options;
  const { markMissing = missingValue(Number.NaN) } = options;
  const rounds = usesEveryRound ? Infinity : (bestIteration ?? Infinity) + 1;
  const trees = booster.trees.slice(0, rounds * treesPerRound);
  const { margin, prediction } = xgboostScores(vector, booster, { markMissing, trees }, faults);
  if (!isClassifier) return regression(prediction);
  const classes = upTo(margin.width ?? 2);
  if (objective === "multi:softprob" && classes.length === 2)
    throw faults.refusal(
      "has multi:softprob for two classes, where predict gives no label",
      "Use binary:logistic.",
    );
  if (objective.startsWith("multi:")) return mostProbable(classes, ops.softmax(margin), margin);
  const isLogistic = objective.endsWith(":logistic");
  const isPositive = isLogistic ? ops.greater(margin, INDIFFERENT) : ops.greater(prediction, 0.5);
  if (margin.width !== undefined)
    return { targets: multilabel(isPositive), probability: prediction };
  return {
    targets: [{ value: ops.indicator(isPositive), classes }],
    probability: withComplement(prediction),
    followsProbability: isLogistic,
  };
}

/**
 * From 3.1 a booster keeps its categories. Before, it took the codes of whatever frame it was given.
 * `inFrame` gives a feature's categories in the user's frame.
 */
export function xgboostCategoricals(
  { categories }: Booster,
  faults: Faults,
  inFrame: (feature: number) => readonly Label[] | undefined = () => undefined,
): Map<number, Categorical> {
  const entries = [...categories].map(([feature, stored]): [number, Categorical] => {
    const labels = labelsOf(stored, inFrame(feature));
    // It raises on an unseen category, but takes one that sorts before them all for the first.
    if (labels) return [feature, { categories: labels, unseen: "isUnknown", missing: "isMissing" }];
    throw faults.refusal(
      `has garbled the categories of feature ${feature}, as XGBoost does with those that are not ASCII`,
      "Export it from Python, with a frame whose column has the categories that it had in training.",
    );
  });
  return new Map(entries);
}

/** XGBoost counts a text's characters, and then cuts its bytes by those counts. */
function labelsOf(
  { offsets, values }: StoredCategories,
  candidates: readonly Label[] = [],
): readonly Label[] | undefined {
  if (!offsets) return values;
  const bytes = Buffer.from(Int8Array.from(values).buffer);
  if (values.every((byte) => byte >= 0 && byte < 0x80))
    return offsets.slice(1).map((end, at) => bytes.toString("latin1", offsets[at], end));
  const texts = candidates.map(String);
  const fits = (sizeOf: (text: string) => number): boolean =>
    texts.every((text, at) => sizeOf(text) === offsets[at + 1] - offsets[at]);
  const isSame =
    texts.length === offsets.length - 1 &&
    (fits((text) => [...text].length) || fits(Buffer.byteLength)) &&
    Buffer.from(texts.join("")).subarray(0, bytes.length).equals(bytes);
  return isSame ? texts : undefined;
}
