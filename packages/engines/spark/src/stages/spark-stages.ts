import type { LoadableClass } from "../spark-stage.js";
import * as lightGbm from "./boosters/lightgbm.js";
import * as xgboostSpark from "./boosters/xgboost-spark.js";
import * as xgboost4j from "./boosters/xgboost4j.js";
import { StatelessOneHotEncoder } from "./feature/one-hot-encoder.js";
import { ColumnPruner, VectorAttributeRewriter } from "./feature/r-formula.js";
import * as synapseColumns from "./feature/synapse-columns.js";
import * as classes from "./index.js";

/** Every class that Spark's reader knows: the public ones, and those that are only ever loaded. */
export const SPARK_STAGES: readonly LoadableClass[] = [
  ...Object.values(classes),
  StatelessOneHotEncoder,
  ColumnPruner,
  VectorAttributeRewriter,
  ...Object.values(xgboostSpark),
  ...Object.values(xgboost4j),
  ...Object.values(lightGbm),
  ...Object.values(synapseColumns),
];
