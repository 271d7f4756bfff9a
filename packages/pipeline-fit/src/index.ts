export * from "./classes.js";
export { Estimator, type PipelineStage } from "./estimator.js";
export type { Evaluator } from "./evaluation/evaluator.js";
export { readTrainingRows } from "./load/training-rows.js";
export { Pipeline } from "./pipeline.js";
export type { FitOptions } from "./training-set.js";
export { CrossValidatorModel } from "./tuning/cross-validator.js";
export { ParamGridBuilder } from "./tuning/param-grid-builder.js";
export { TrainValidationSplitModel } from "./tuning/train-validation-split.js";
