/** The library. Every name here is public, and keeps working in later releases. */
export {
  type Blocker,
  CheckError,
  InputError,
  PipeportError,
  RefusalError,
} from "@pipeport/errors";
export { OnnxBuilder } from "@pipeport/onnx-builder";
export type { Validation } from "@pipeport/onnx-tools";
export {
  type LoadOptions,
  PipelineModel,
  type Stage,
  type Transformer,
} from "@pipeport/pipeline-model";
export * from "@pipeport/pipeline-model/stages";
export { PMMLBuilder, type PmmlOptions } from "@pipeport/pmml-builder";
export {
  type Check,
  type Counts,
  type MiniBatcher,
  type Mismatch,
  OnnxModel,
  type OnnxParams,
  type OptimizeOptions,
  type OptimizeReport,
  openScorer,
  optimizeOnnx,
  type Report,
  type ScoreOptions,
  type Scorer,
  type ScorerOptions,
  scoreRows,
  type ValidateOptions,
  type Verdict,
  type VerifyOptions,
  validate,
  verify,
} from "@pipeport/runtime";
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
