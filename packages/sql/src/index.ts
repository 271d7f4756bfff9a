export { FLINK_SQL } from "./dialects/flink.js";
export { sparkDialect } from "./dialects/spark.js";
export { patternOf, structField, textOf } from "./for-stages.js";
export { SQL_FUNCTIONS } from "./functions/index.js";
export { lowerStatement } from "./query.js";
