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
  /** For probabilities that another estimator takes on, which can magnify their last bits. */
  readonly roundsEachStep?: boolean;
}

export function xgboostPrediction(
  vector: Node,
  booster: Booster,
  options: XgboostOptions,
  faults: Faults,
): Prediction {
  const { objective, bestIteration, treesPerRound } = booster;
  const { isClassifier = /^(binary|multi):/.test(objective), roundsEachStep } = options;
  const { markMissing = missingValue(Number.NaN) } = options;
  const rounds = (bestIteration ?? Infinity) + 1;
  const trees = booster.trees.slice(0, rounds * treesPerRound);
  const { margin, prediction } = xgboostScores(vector, booster, { markMissing, trees }, faults);
  if (!isClassifier) return regression(prediction);
  const classes = upTo(margin.width ?? 2);
  if (objective === "multi:softprob" && classes.length === 2)
    throw faults.refusal(
      "has multi:softprob for two classes, where predict gives no label",
      "Use binary:logistic.",
    );
  if (objective.startsWith("multi:"))
    return mostProbable(
      classes,
      roundsEachStep ? floatProbability(margin) : ops.softmax(margin),
      margin,
    );
  const isLogistic = objective.endsWith(":logistic");
  const isPositive = isLogistic ? ops.greater(margin, INDIFFERENT) : ops.greater(prediction, 0.5);
  if (margin.width !== undefined)
    return { targets: multilabel(isPositive), probability: prediction };
  return {
    targets: [{ value: ops.indicator(isPositive), classes }],
    probability:
      roundsEachStep && isLogistic ? floatProbability(margin) : withComplement(prediction),
    followsProbability: isLogistic,
  };
}

const float = (x: Node): Node => ops.math("float32", x);

/** XGBoost's own steps, each rounded. */
function floatProbability(margin: Node): Node {
  if (margin.width !== undefined) {
    const powers = float(ops.math("exp", float(ops.subtract(margin, ops.reduce("max", margin)))));
    return float(ops.divide(powers, float(ops.sum(powers))));
  }
  const odds = float(ops.math("exp", ops.negate(margin)));
  return float(withComplement(float(ops.divide(1, float(ops.add(odds, 1))))));
}

/** From 3.1 a booster keeps its categories. Before, it took the codes of whatever frame it was given. */
export function xgboostCategoricals(
  { categories }: Booster,
  faults: Faults,
): Map<number, Categorical> {
  const entries = [...categories].map(([feature, stored]): [number, Categorical] => {
    const labels = labelsOf(stored);
    // It raises on an unseen category, but takes one that sorts before them all for the first.
    if (labels) return [feature, { categories: labels, unseen: "isUnknown", missing: "isMissing" }];
    throw faults.refusal(
      `has categories that are not ASCII in feature ${feature}. XGBoost garbles those, and then scores a row by what else is in its frame`,
      "Give the categories names in ASCII, or numbers, and fit again.",
    );
  });
  return new Map(entries);
}

/** XGBoost counts a text's characters, and then cuts its bytes by those counts. */
function labelsOf({ offsets, values }: StoredCategories): readonly Label[] | undefined {
  if (!offsets) return values;
  if (values.some((byte) => byte < 0 || byte >= 0x80)) return undefined;
  const bytes = Buffer.from(values);
  return offsets.slice(1).map((end, at) => bytes.toString("latin1", offsets[at], end));
}
