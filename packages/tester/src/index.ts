export { saveSparkStatement } from "./cases.js";
export { fuzzFlink } from "./flink/command.js";
export { Random } from "./random.js";
export { fuzzSklearn } from "./sklearn/command.js";
export { fuzzSpark } from "./spark/command.js";
export { fuzzExport } from "./spark/export-command.js";
export { functionTable } from "./spark/function-table.js";
export { type DrawnPipeline, drawPipeline, drawPipelineRows } from "./spark/pipelines.js";
