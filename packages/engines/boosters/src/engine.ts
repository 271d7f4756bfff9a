import { type Engine, type ModelFile, pipelineModelOf } from "@pipeport/engine-api";

const XGBOOST = /^(\{\s*"(learner|version)"\s*:|\{L\0{7}.(learner|version)|binf)/;
const LIGHTGBM = /^tree\r?\nversion=/;
const CATBOOST = /^(\{\s*"(ctr_data|features_info)"\s*:|CBM1)/;

function engineOf(name: "xgboost" | "lightgbm" | "catboost", reads: string, start: RegExp): Engine {
  return {
    name,
    reads,
    recognises: (file: ModelFile) => start.test(file.start.replace(/^\xef\xbb\xbf/, "")),
    open: async (file) => pipelineModelOf((await import("./own-file.js")).pipelineOf(name, file)),
  };
}

/** The files that the boosters save for themselves. */
export const BOOSTERS: readonly Engine[] = [
  engineOf("xgboost", "XGBoost's JSON or UBJ", XGBOOST),
  engineOf("lightgbm", "LightGBM's text", LIGHTGBM),
  engineOf("catboost", "CatBoost's JSON", CATBOOST),
];
