export { type ComposeOptions, type ComposeReport, compose } from "./compose/compose.js";
export { feedRows } from "./compose/slot-sources.js";
export { describeMismatch, type Mismatch, type Verdict } from "./conformance/conformance.js";
export { probeRows } from "./conformance/probes.js";
export {
  type Check,
  findCases,
  RECORDED,
  type Report,
  type VerifyOptions,
  verify,
  verifyCase,
} from "./conformance/verify.js";
export {
  type Artifact,
  buildArtifact,
  checkArtifact,
  FILE_FORMATS,
  type FileFormat,
} from "./convert.js";
export { type Description, describeSource } from "./describe.js";
export { describeNodes, type NodeDescription, viewableModel } from "./describe-onnx.js";
export { withFeatureNames } from "./name-features.js";
export { DEVICE_TYPES, OPTIMIZATION_LEVELS } from "./onnx/engine.js";
export { BATCHER_KINDS, type MiniBatcher } from "./onnx/mini-batcher.js";
export { OnnxModel, type OnnxParams } from "./onnx/onnx-model.js";
export { labelsOf } from "./onnx/post-process.js";
export { type OptimizeOptions, type OptimizeReport, optimizeOnnx } from "./optimize/optimize.js";
export { modelPage } from "./page/page.js";
export { planScorer, type Scorer } from "./scorer.js";
export { type Counts, type ScoreOptions, scoreRows } from "./scoring/score-rows.js";
export { watchFolder } from "./scoring/watch.js";
export {
  compileSource,
  fileSource,
  openScorer,
  openSource,
  type ScorerOptions,
  type Source,
  scorerOf,
} from "./source.js";
export {
  type ConversionReport,
  checkpointOperations,
  convertSavedModel,
  exportCheckpoint,
  type SavedModelConversion,
  writeOnnx,
} from "./tensorflow/files.js";
export { type ValidateOptions, validate } from "./validate.js";
