import type { AnyStageClass } from "../stage.js";
import { StatelessOneHotEncoder } from "./feature/one-hot-encoder.js";
import { ColumnPruner, VectorAttributeRewriter } from "./feature/r-formula.js";
import * as classes from "./index.js";

/** Every class that Spark's reader knows: the public ones, and those that are only ever loaded. */
export const SPARK_STAGES: readonly AnyStageClass[] = [
  ...Object.values(classes),
  StatelessOneHotEncoder,
  ColumnPruner,
  VectorAttributeRewriter,
];
