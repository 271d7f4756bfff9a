/// <reference types="node" preserve="true" />

/** The library. Each name here is in docs/api.md, and keeps working in later releases. */

export { type ComposeOptions, type ComposeReport, compose } from "@pipeport/compose";
export {
  type Check,
  type Mismatch,
  type Report,
  type Verdict,
  type VerifyOptions,
  verify,
} from "@pipeport/conformance";
export {
  type ConvertOptions,
  type ConvertReport,
  convert,
  type OptimizeOptions,
  type OptimizeReport,
  optimizeOnnx,
} from "@pipeport/convert";
export { type DiffOptions, type DiffReport, diff } from "@pipeport/diff";
export type { LoadOptions, ValidateOptions } from "@pipeport/engine-api";
export {
  type Blocker,
  CheckError,
  InputError,
  PipeportError,
  RefusalError,
} from "@pipeport/errors";
export { validate } from "@pipeport/inspect";
export { OnnxBuilder } from "@pipeport/onnx-builder";
export { type MiniBatcher, OnnxModel, type OnnxParams } from "@pipeport/onnx-scorer";
export type { Validation } from "@pipeport/onnx-tools";
export {
  BinaryClassificationEvaluator,
  CountVectorizer,
  CrossValidator,
  CrossValidatorModel,
  type Estimator,
  type Evaluator,
  type FitOptions,
  IDF,
  Imputer,
  LinearRegression,
  LogisticRegression,
  MaxAbsScaler,
  MinMaxScaler,
  MulticlassClassificationEvaluator,
  OneHotEncoder,
  ParamGridBuilder,
  Pipeline,
  type PipelineStage,
  QuantileDiscretizer,
  RegressionEvaluator,
  StandardScaler,
  StringIndexer,
  TrainValidationSplit,
  TrainValidationSplitModel,
  VectorIndexer,
} from "@pipeport/pipeline-fit";
export type { SaveOptions, Stage, Transformer } from "@pipeport/pipeline-model";
export { type ParamKey, ParamMap } from "@pipeport/pipeline-model";
export type { Scorer } from "@pipeport/plan";
export type { PmmlOptions, PmmlVersion } from "@pipeport/pmml-builder";
export {
  type Counts,
  openScorer,
  type ScoreOptions,
  type ScorerOptions,
  scoreRows,
} from "@pipeport/runtime";
export * from "@pipeport/spark/stages";
export {
  type Cell,
  type DataType,
  type Field,
  parseSchema,
  type ReadOptions,
  type Row,
  type RowFault,
  readTables,
  readWholeTable,
  type Schema,
  type SchemaLike,
  type SparseVector,
  Table,
  type WriteOptions,
  writeTables,
} from "@pipeport/table";
export { exportCheckpoint } from "@pipeport/tensorflow";
export { defineStage, type OwnStage, type StageColumns } from "./own-stages/define-stage.js";
export { ops, params } from "./own-stages/ops.js";
export { PipelineModel } from "./pipeline-model.js";
export { PMMLBuilder } from "./pmml-builder.js";
