/** A booster's own file, as a pipeline of one stage. Its features are the input columns. */

import type { ModelFile } from "@pipeport/engine-api";
import { quote } from "@pipeport/errors";
import {
  type Columns,
  demands,
  PipelineModel,
  type Prediction,
  predictionOutputs,
  StepStage,
} from "@pipeport/pipeline-model";
import { type Demand, type Node, ops } from "@pipeport/plan";
import { isNumeric, types } from "@pipeport/table";
import { catBoostCategoricals, catBoostPrediction } from "./catboost/lower.js";
import { readCatBoost } from "./catboost/read.js";
import { type Categorical, codeOf } from "./categories.js";
import { lightGbmCategoricals, lightGbmPrediction } from "./lightgbm/predict.js";
import { featureNamesOf, readLightGbm } from "./lightgbm/read.js";
import { XGBOOST_TOLERANCE } from "./xgboost/lower.js";
import { xgboostCategoricals, xgboostPrediction } from "./xgboost/predict.js";
import { readBooster } from "./xgboost/read.js";

/** The input of a model whose features have no names. */
const VECTOR = "X";

interface OwnModel {
  readonly className: string;
  readonly release?: string;
  readonly tolerance?: number;
  readonly featureCount: number;
  readonly objective?: string;
  /** The input columns, if the file names them. */
  namesAmong(columns: Columns): readonly string[] | undefined;
  categoricals(columns: Columns, names: readonly string[]): ReadonlyMap<number, Categorical>;
  predict(features: Node, columns: Columns): Prediction;
}

const READERS = {
  xgboost(file: ModelFile): OwnModel {
    const booster = readBooster(file.bytes(), file.path);
    return {
      className: "XGBoost",
      release: booster.version.join("."),
      tolerance: XGBOOST_TOLERANCE,
      featureCount: booster.featureCount,
      objective: booster.objective,
      namesAmong: () => booster.featureNames,
      categoricals: (columns) => xgboostCategoricals(booster, columns),
      predict: (features, columns) => xgboostPrediction(features, booster, {}, columns),
    };
  },
  lightgbm(file: ModelFile): OwnModel {
    const model = readLightGbm(file.bytes(), file.path);
    // The file has an underscore for each space.
    const spelt = (name: string, known: readonly string[]): string =>
      known.includes(name)
        ? name
        : (known.find((own) => own.replaceAll(" ", "_") === name) ?? name);
    return {
      className: "LightGBM",
      featureCount: model.featureCount,
      objective: model.header.get("objective"),
      namesAmong: (columns) => featureNamesOf(model)?.map((name) => spelt(name, columns.names())),
      categoricals: (columns) => lightGbmCategoricals(model, columns),
      predict: (features, columns) => lightGbmPrediction(features, model, columns),
    };
  },
  catboost(file: ModelFile): OwnModel {
    const model = readCatBoost(file.bytes(), file.path);
    return {
      className: "CatBoost",
      release: model.release,
      featureCount: model.featureCount,
      objective: model.loss,
      namesAmong: () => model.featureNames,
      categoricals: (columns) => catBoostCategoricals(model, columns),
      predict: (features, columns) => catBoostPrediction(features, model, columns),
    };
  },
};

export function pipelineOf(name: keyof typeof READERS, file: ModelFile): PipelineModel {
  const model = READERS[name](file);
  const { className, release = "", tolerance, objective = "custom" } = model;
  const step = {
    uid: className,
    className,
    isModel: true,
    tolerance,
    engine: `${name} ${release}`.trim(),
    rules: { name },
    warnings: [],
    params: () => ({ objective }),
    lower: (columns: Columns) =>
      predictionOutputs(model.predict(featuresOf(model, columns), columns), columns),
  };
  return PipelineModel.create(className, [new StepStage(step)]);
}

function featuresOf(model: OwnModel, columns: Columns): Node {
  const named = model.namesAmong(columns);
  const slots = Array.from({ length: model.featureCount }, (_, at) => `${VECTOR}[${at}]`);
  const categoricals = model.categoricals(columns, named ?? slots);
  if (!named && categoricals.size === 0) return columns.vector(VECTOR, model.featureCount);
  const features = (named ?? slots).map((name, at) => {
    const feature = categoricals.get(at);
    if (!feature) return columns.number(name).value;
    return codeOf(columns.get(name, demandOf(feature)).value, feature, quote(name), columns);
  });
  return ops.concat(features);
}

function demandOf({ categories }: Categorical): Demand {
  if (categories.every((category) => typeof category !== "string")) return demands.A_NUMBER;
  return {
    description: "a string or a number",
    accepts: (type) => type.kind === "string" || isNumeric(type),
    guess: types.string,
    isLikely: ({ kind }) => kind === "string",
  };
}
