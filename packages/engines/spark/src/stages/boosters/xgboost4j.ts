/** The models of XGBoost's JVM package, XGBoost4J-Spark. */

import {
  type Booster,
  isBefore,
  missingValue,
  readBooster,
  type Scores,
  XGBOOST_TOLERANCE,
  xgboostScores,
} from "@pipeport/boosters";
import type { Columns, StageClass } from "@pipeport/pipeline-model";
import {
  classifierParams,
  classify,
  classifyByMargin,
  classScores,
  column,
  EngineVersion,
  flag,
  integer,
  isSparse,
  listOf,
  number,
  oneOf,
  type ParamValues,
  predictorParams,
  regress,
  unstoredSlots,
} from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import type { SavedStage } from "../../format/saved-stage.js";
import { SPARK } from "../../rules.js";
import { sparkStage } from "../../spark-stage.js";
import { compressed } from "../compressed.js";
import { featureVector, offer } from "./booster-outputs.js";
import { XGBOOST_TRAINING_PARAMS } from "./xgboost-params.js";

const params = {
  ...predictorParams,
  featuresCols: listOf(column(), []),
  handleInvalid: oneOf(["error", "skip", "keep"], "error"),
  missing: number(Number.NaN),
  allowNonZeroForMissing: flag(false),
  treeLimit: integer(0, 0),
  leafPredictionCol: column(""),
  contribPredictionCol: column(""),
};

const shared = {
  isModel: true,
  tolerance: XGBOOST_TOLERANCE,
  trainingOnly: XGBOOST_TRAINING_PARAMS,
  async load(saved: SavedStage): Promise<Booster> {
    const data = saved.folder.folder("data");
    const name = data.list().find((each) => /^(model|XGBoost.*Model)$/.test(each)) ?? "model";
    return readBooster(data.read(name), data.pathOf(name));
  },
};

export const XGBoostClassificationModel = sparkStage({
  ...shared,
  name: "XGBoostClassificationModel",
  params: { ...params, ...classifierParams },
  lower(params, booster, columns) {
    const { margin, prediction } = scoresOf(params, booster, columns);
    if (booster.objective === "multi:softmax")
      return classifyByMargin(params, columns, margin, prediction);
    // It decides on the probabilities, which for some objectives are no more than the margins.
    const scores = classScores(margin, prediction);
    const outputs = classify({ ...params, rawPredictionCol: "" }, columns, scores);
    return { [params.rawPredictionCol]: scores.raw, ...outputs };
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

export const XGBoostRegressionModel = regressor("XGBoostRegressionModel");
export const XGBoostRankerModel = regressor("XGBoostRankerModel");

type Params = ParamValues<typeof params>;

function scoresOf(given: Params, booster: Booster, columns: Columns): Scores {
  const vector = featureVector(
    given.featuresCol,
    given.featuresCols,
    booster.featureCount,
    columns,
  );
  if (given.featuresCols.length > 0) checkColumns(given, vector, booster, columns);
  if (!isBefore(booster, 1, 4) && Math.abs(given.missing) !== Infinity) {
    const sizes = ops.math("abs", ops.math("float32", vector));
    columns.reject(ops.any(ops.equal(sizes, Infinity)), "a feature is too large for a float");
  }
  const absent = absentSlots(given, vector, booster, columns);
  const known = ops.is(absent, 0) ? vector : ops.choose(absent, Number.NaN, vector);
  const trees = booster.trees.slice(0, given.treeLimit * booster.outputCount || undefined);
  const scores = xgboostScores(
    known,
    booster,
    { markMissing: missingValue(given.missing), trees },
    columns,
  );
  offer(given.leafPredictionCol, columns, scores.leaves);
  offer(given.contribPredictionCol, columns, () => {
    const byClass = scores.contributions();
    return byClass && ops.math("float32", ops.concat(byClass));
  });
  return scores;
}

/** Before version 3, a VectorAssembler joins the columns. */
function checkColumns(given: Params, vector: Node, booster: Booster, columns: Columns): void {
  if (isBefore(booster, 3)) {
    const hasNaN = ops.any(ops.isNotANumber(vector));
    columns.handleInvalid(given.handleInvalid, hasNaN, "a feature is null or NaN");
    return;
  }
  const hasNull = ops.or(...given.featuresCols.map((name) => columns.number(name).missing));
  columns.unsupported(hasNull, "a feature is null. Make it NaN");
}

/**
 * Before version 3, what a sparse vector does not store is missing. That is an error unless allowed.
 * From then until 3.4.1, XGBoost gives a sparse vector's values to the wrong features.
 */
function absentSlots(given: Params, vector: Node, booster: Booster, columns: Columns): Node {
  const isScrambling = !isBefore(booster, 3);
  const isSound = isScrambling ? given.featuresCols.length > 0 : given.missing === 0;
  if (isSound || !isBefore(booster, 3, 4, 1)) return ops.FALSE;
  const column =
    given.featuresCols.length > 0
      ? compressed(vector, new EngineVersion(SPARK, "3.5"))
      : columns.nullableVector(given.featuresCol);
  if (isScrambling) {
    columns.unsupported(isSparse(column), "its vector is sparse, which this XGBoost misreads");
    return ops.FALSE;
  }
  if (given.allowNonZeroForMissing) return unstoredSlots(column);
  columns.reject(
    isSparse(column),
    "the row is mostly zeros, so its vector is sparse, which needs missing=0",
  );
  return ops.FALSE;
}
