export { withClassLabel } from "./class-label.js";
export { type FeatureNames, named } from "./name-features.js";
export { ELEMENTS } from "./onnx/elements.js";
export { DEVICE_TYPES, type Engine, loadEngine, OPTIMIZATION_LEVELS } from "./onnx/engine.js";
export { BATCHER_KINDS, type MiniBatcher } from "./onnx/mini-batcher.js";
export { OnnxModel, type OnnxParams } from "./onnx/onnx-model.js";
export { columnName, type Port, portOf } from "./onnx/port-names.js";
export { checkFeedDict } from "./onnx/ports.js";
export { type Derivation, labelsOf, loneScoreWarning } from "./onnx/post-process.js";
export { planScorer, type Scorer } from "./scorer.js";
export { type Counts, type ScoreOptions, scoreRows } from "./scoring/score-rows.js";
export { startThreads, type Thread } from "./scoring/thread.js";
export { watchFolder } from "./scoring/watch.js";
export {
  checkSignature,
  compileSource,
  fileSource,
  kindOf,
  openSavedModel,
  openScorer,
  openSource,
  orWithSample,
  type ScorerOptions,
  type Source,
  scorerOf,
} from "./source.js";
export type { SignatureDescription, TensorFlowModel } from "./tensorflow/model.js";
export type { SavedModelOptions } from "./tensorflow/options.js";
