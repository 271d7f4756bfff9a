import type { AnyStageClass } from "../stage.js";
import * as classes from "./index.js";

/** Every class that Spark's reader knows. */
export const SPARK_STAGES: readonly AnyStageClass[] = Object.values(classes);
