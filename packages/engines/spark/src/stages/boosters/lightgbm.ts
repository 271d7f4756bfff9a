/** The LightGBM models of SynapseML. */

import { type LightGbmModel, lightGbmScores, readLightGbm } from "@pipeport/boosters";
import { quote } from "@pipeport/errors";
import type { Columns, StageClass } from "@pipeport/pipeline-model";
import {
  classifierParams,
  classify,
  classScores,
  column,
  integer,
  isSparse,
  type ParamValues,
  predictorParams,
  regress,
} from "@pipeport/pipeline-model";
import type { Node } from "@pipeport/plan";
import { ops } from "@pipeport/plan";
import type { SavedStage } from "../../format/saved-stage.js";
import { sparkStage } from "../../spark-stage.js";
import { offer } from "./booster-outputs.js";

const params = {
  ...predictorParams,
  startIteration: integer(0, 0),
  numIterations: integer(-1, -1),
  leafPredictionCol: column(""),
  featuresShapCol: column(""),
};

const shared = {
  isModel: true,
  trainingOnly: ["actualNumClasses", "predictDisableShapeCheck"],
  async load({ folder }: SavedStage): Promise<LightGbmModel> {
    const inner = folder.folder("complexParams");
    return readLightGbm(inner.read("lightGBMBooster"), inner.pathOf("lightGBMBooster"));
  },
};

export const LightGBMClassificationModel = sparkStage({
  ...shared,
  name: "LightGBMClassificationModel",
  params: { ...params, ...classifierParams },
  lower(params, model, columns) {
    const { raw, prediction } = scoresOf(params, model, columns);
    return classify(params, columns, classScores(raw, prediction));
  },
});

function regressor(name: string): StageClass<typeof params, LightGbmModel> {
  return sparkStage({
    ...shared,
    name,
    params,
    lower: (params, model, columns) =>
      regress(params, columns, scoresOf(params, model, columns).prediction),
  });
}

export const LightGBMRegressionModel = regressor("LightGBMRegressionModel");
export const LightGBMRankerModel = regressor("LightGBMRankerModel");

function scoresOf(
  given: ParamValues<typeof params>,
  model: LightGbmModel,
  columns: Columns,
): { raw: Node; prediction: Node } {
  const vector = columns.vector(given.featuresCol, model.featureCount);
  const column = columns.nullableVector(given.featuresCol);
  if (column.entries) {
    // SynapseML then loses the vector's last value.
    const storesZero = ops.any(ops.and(column.entries(), ops.equal(vector, 0)));
    columns.unsupported(
      ops.and(isSparse(column), storesZero),
      `${quote(given.featuresCol)} is sparse and stores a zero`,
    );
  }
  const scores = lightGbmScores(vector, model, given, columns);
  offer(given.leafPredictionCol, columns, () => {
    // Its vector has a slot for every tree, and those of rounds that are not used are never set.
    const leaves = scores.leaves();
    return leaves?.width === model.trees.length ? leaves : undefined;
  });
  offer(given.featuresShapCol, columns, () => {
    const byClass = scores.contributions();
    return byClass && ops.concat(byClass);
  });
  return scores;
}
