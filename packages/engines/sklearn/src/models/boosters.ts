/** The scikit-learn classes of XGBoost, LightGBM and CatBoost. Each holds its booster's own file. */

import {
  type Categorical,
  catBoostCategoricals,
  catBoostPrediction,
  codeOf,
  featureNamesOf,
  lightGbmCategoricals,
  lightGbmPrediction,
  missingValue,
  readBooster,
  readCatBoost,
  readLightGbm,
  XGBOOST_TOLERANCE,
  xgboostCategoricals,
  xgboostPrediction,
} from "@pipeport/boosters";
import type { Prediction } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { byNames, checkNames, checkWidth } from "../data/columns.js";
import { type Block, columnName, columnsOf, commonDtype, type Data } from "../data/data.js";
import { vectorOf } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import type { Reader, Scope } from "../scope.js";

type Categoricals = ReadonlyMap<number, Categorical>;

/** CatBoost's classes, and a bare Booster, hold the file themselves. */
function holderOf(saved: Saved): Saved {
  return saved.find("_Booster")?.object() ?? saved;
}

function fileOf(saved: Saved): Uint8Array {
  const holder = holderOf(saved);
  if (!holder.has("model_")) throw saved.error("is not fitted.");
  return holder.get("model_").bytes();
}

/** The places of a frame's Categoricals. */
function categoricalPlaces(data: Data): number[] {
  if (data.container !== "frame" || !data.blocks.some(({ categories }) => categories)) return [];
  return columnsOf(data).flatMap(({ categories }, at) => (categories ? at : []));
}

function featuresOf(
  saved: Saved,
  data: Data,
  count: number,
  categoricals: Categoricals,
  scope: Scope,
): Node {
  checkWidth(saved, count, data);
  if (categoricals.size === 0) return vectorOf(data, scope);
  const blocks = columnsOf(data).map((column, at): Block => {
    const feature = categoricals.get(at);
    if (!feature) return column;
    return {
      value: codeOf(column.value, feature, columnName(data, at, column), scope),
      dtype: "float64",
    };
  });
  return vectorOf({ ...data, blocks }, scope);
}

function labelled(saved: Saved, answer: Prediction): Prediction {
  const [first, ...others] = answer.targets;
  if (!first.classes || others.length > 0) return answer;
  return { ...answer, targets: [{ ...first, classes: saved.get("classes_").labels() }] };
}

export const xgboost: Reader = {
  tolerance: XGBOOST_TOLERANCE,
  predict(saved, data, scope) {
    const booster = readBooster(fileOf(saved), saved.path);
    const places = categoricalPlaces(data);
    const stored =
      places.length > 0 ? xgboostCategoricals(booster, scope) : new Map<number, Categorical>();
    const entries = places.map((at): [number, Categorical] => [
      at,
      stored.get(at) ?? {
        categories: columnsOf(data)[at].categories ?? [],
        unseen: "isUnknown",
        missing: "isMissing",
      },
    ]);
    const features = featuresOf(saved, data, booster.featureCount, new Map(entries), scope);
    const marked = missingValue(saved.find("missing")?.number() ?? Number.NaN);
    const isSparse = data.container === "sparse";
    if (isSparse && data.blocks.some(({ storesZeros }) => storesZeros))
      throw scope.refusal(
        "tells a stored zero from an absent one, and its sparse input can hold both",
        "Give it a dense array.",
      );
    // A DMatrix raises on infinity, and prediction in place does not. Which is used hangs on the release.
    const open = data.blocks.filter(({ vetted, value }) => !vetted && value.type === "number");
    const sizes = ops.math("abs", ops.math("float32", ops.concat(open.map(({ value }) => value))));
    scope.unsupported(
      ops.any(ops.greater(sizes, Number.MAX_VALUE)),
      "a value is too large for float32",
    );
    const options = {
      isClassifier: saved.methods.includes("predict_proba"),
      roundsEachStep: scope.isHeld,
      markMissing: isSparse
        ? (values: Node) => ops.choose(ops.equal(values, 0), Number.NaN, marked(values))
        : marked,
    };
    return xgboostPrediction(features, booster, options, scope);
  },
};

export const lightGbm: Reader = {
  // It goes by places, and has respelt the names.
  takesAnyColumns: true,
  predict(saved, data, scope) {
    const model = readLightGbm(fileOf(saved), saved.path);
    const names = data.names?.map((name) => name.replaceAll(" ", "_"));
    const fitted = featureNamesOf(model);
    if (names && fitted) checkNames(saved, fitted, names);
    const categoricals =
      data.container === "frame"
        ? lightGbmCategoricals(model, scope, categoricalPlaces(data))
        : new Map();
    const features = featuresOf(saved, data, model.featureCount, categoricals, scope);
    const isClassifier = saved.methods.includes("predict_proba");
    if (
      isClassifier &&
      typeof saved.get("_objective").value === "object" &&
      saved.has("_objective")
    )
      throw scope.refusal("has an objective of its own, with which predict gives no label");
    const x = becomesFloat(saved, data) ? ops.math("float32", features) : features;
    return labelled(saved, lightGbmPrediction(x, model, scope, isClassifier));
  },
};

/** LightGBM makes floats of what is not yet doubles. From 4.0 it sees to a frame's dtypes first. */
function becomesFloat(saved: Saved, { container, blocks }: Data): boolean {
  if (container !== "frame") return commonDtype(blocks) === "int64";
  if (Number.parseInt(holderOf(saved).text("release"), 10) >= 4) return false;
  const dtypes = blocks.flatMap(({ dtype, categories }) => (categories ? [] : dtype));
  return dtypes.includes("bool") || dtypes.every((dtype) => dtype.startsWith("int"));
}

export const catBoost: Reader = {
  takesAnyColumns: true,
  predict(saved, given, scope) {
    const model = readCatBoost(fileOf(saved), saved.path);
    const data =
      model.featureNames && given.names ? byNames(saved, model.featureNames, given) : given;
    const features = featuresOf(
      saved,
      data,
      model.featureCount,
      catBoostCategoricals(model, scope),
      scope,
    );
    const givesRawScores = !saved.lineage.some(({ name }) =>
      /^catboost\.CatBoost(Classifier|Regressor)$/.test(name),
    );
    return labelled(saved, catBoostPrediction(features, model, scope, givesRawScores));
  },
};
