/** The models of XGBoost's Python package, `xgboost.spark`. */

import {
  type Booster,
  missingValue,
  readBooster,
  type Scores,
  XGBOOST_TOLERANCE,
  xgboostScores,
} from "@pipeport/boosters";
import type { Columns, StageClass } from "@pipeport/pipeline-model";
import {
  classify,
  classScores,
  column,
  integer,
  listOf,
  number,
  optional,
  type ParamValues,
  predictorParams,
  regress,
} from "@pipeport/pipeline-model";
import { columnOf, ops } from "@pipeport/plan";
import type { SavedStage } from "../../format/saved-stage.js";
import { sparkStage } from "../../spark-stage.js";
import { featureVector, offer } from "./booster-outputs.js";
import { XGBOOST_TRAINING_PARAMS } from "./xgboost-params.js";

const params = {
  ...predictorParams,
  features_cols: listOf(column(), []),
  missing: number(Number.NaN),
  base_margin_col: column(""),
  pred_contrib_col: column(""),
  iteration_range: optional(listOf(integer(0))),
};

const shared = {
  isModel: true,
  tolerance: XGBOOST_TOLERANCE,
  trainingOnly: XGBOOST_TRAINING_PARAMS,
  async load(saved: SavedStage): Promise<Booster> {
    return readBooster(Buffer.from(saved.text("model")), saved.folder.pathOf("model"));
  },
};

export const SparkXGBClassifierModel = sparkStage({
  ...shared,
  name: "SparkXGBClassifierModel",
  params: {
    ...params,
    rawPredictionCol: column("rawPrediction"),
    probabilityCol: column("probability"),
  },
  lower(params, booster, columns) {
    // Whatever the objective, the probabilities are made from the margins.
    const { margin } = scoresOf(params, booster, columns, true);
    const probability =
      margin.width === undefined ? ops.math("sigmoid", margin) : ops.softmax(margin);
    return classify(
      { ...params, thresholds: undefined },
      columns,
      classScores(margin, probability),
    );
  },
});

function regressor(name: string): StageClass<typeof params, Booster> {
  return sparkStage({
    ...shared,
    name,
    params,
    lower: (params, booster, columns) =>
      regress(params, columns, ops.math("float32", scoresOf(params, booster, columns).prediction)),
  });
}

export const SparkXGBRegressorModel = regressor("SparkXGBRegressorModel");
export const SparkXGBRankerModel = regressor("SparkXGBRankerModel");

function scoresOf(
  given: ParamValues<typeof params>,
  booster: Booster,
  columns: Columns,
  isClassifier = false,
): Scores {
  const vector = featureVector(
    given.featuresCol,
    given.features_cols,
    booster.featureCount,
    columns,
  );
  const baseMargin =
    given.base_margin_col === "" ? undefined : columns.number(given.base_margin_col).value;
  const ofRounds = ([first, end]: readonly number[]): Scores => {
    const trees = booster.trees.slice(first * booster.treesPerRound, end * booster.treesPerRound);
    const scoring = { markMissing: missingValue(given.missing), trees, baseMargin };
    return xgboostScores(vector, booster, scoring, columns);
  };
  // A model that stopped early is scored up to its best round.
  const best = [0, (booster.bestIteration ?? Infinity) + 1];
  offer(given.pred_contrib_col, columns, () => {
    // Whatever the `iteration_range`.
    const byClass = ofRounds(best).contributions();
    if (!byClass) return undefined;
    const value = ops.math("float32", ops.concat(byClass));
    const element = { kind: "vector", size: booster.featureCount + 1 } as const;
    return isClassifier ? columnOf(value, { type: { kind: "array", element } }) : value;
  });
  return ofRounds(given.iteration_range?.[1] ? given.iteration_range : best);
}
