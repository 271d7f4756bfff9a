import type { StageClass } from "@pipeport/pipeline-model";
import { column, predictorParams, regress } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import type { FittedTrees } from "./fitted-trees.js";
import { leavesReached, predictionOf, TREE_TRAINING_PARAMS, toTree } from "./lower-trees.js";
import { readEnsemble, readTree } from "./read-trees.js";

const params = { ...predictorParams, leafCol: column("") };

export const DecisionTreeRegressionModel = sparkStage({
  name: "DecisionTreeRegressionModel",
  isModel: true,
  params: { ...params, varianceCol: column("") },
  trainingOnly: TREE_TRAINING_PARAMS,
  load: readTree,
  lower(params, fitted, columns) {
    const features = columns.vector(params.featuresCol, fitted.numFeatures);
    const variances = fitted.roots.map((root) =>
      toTree(root, ({ impurity }) => ({ value: [impurity] })),
    );
    return {
      ...regress(params, columns, predictionOf(features, fitted, "forest", columns)),
      [params.varianceCol]: ops.trees(features, { trees: variances, aggregate: "sum" }),
      [params.leafCol]: leavesReached(params.leafCol, features, fitted)[0],
    };
  },
});

function ensembleRegressor(
  name: string,
  kind: "forest" | "boosted",
): StageClass<typeof params, FittedTrees> {
  return sparkStage({
    name,
    isModel: true,
    params,
    trainingOnly: TREE_TRAINING_PARAMS,
    load: readEnsemble,
    lower(params, fitted, columns) {
      const features = columns.vector(params.featuresCol, fitted.numFeatures);
      return {
        ...regress(params, columns, predictionOf(features, fitted, kind, columns)),
        [params.leafCol]: ops.concat(leavesReached(params.leafCol, features, fitted)),
      };
    },
  });
}

export const RandomForestRegressionModel = ensembleRegressor(
  "RandomForestRegressionModel",
  "forest",
);
export const GBTRegressionModel = ensembleRegressor("GBTRegressionModel", "boosted");
