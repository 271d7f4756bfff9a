export { lightGbmScores } from "./lightgbm/lower.js";
export { type LightGbmModel, readLightGbm } from "./lightgbm/read.js";
export { missingValue, type Scores, XGBOOST_TOLERANCE, xgboostScores } from "./xgboost/lower.js";
export { type Booster, isBefore, readBooster } from "./xgboost/read.js";
