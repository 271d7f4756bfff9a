export { columnName } from "./column-name.js";
export { ELEMENTS } from "./elements.js";
export { columnType } from "./fetch.js";
export { labelScores, NO_LABEL } from "./label-scores.js";
export { BATCHER_KINDS, type MiniBatcher } from "./mini-batcher.js";
export { type OnnxFile, readOnnxFile } from "./onnx-file.js";
export { OnnxModel, type OnnxParams } from "./onnx-model.js";
export {
  DEVICE_TYPES,
  loadOnnxRuntime,
  type OnnxRuntime,
  OPTIMIZATION_LEVELS,
  tensorToFeed,
} from "./onnx-runtime.js";
export { fetchDictFor, onnxScorer } from "./onnx-scorer.js";
export { checkFeedDict, depthOf, nested } from "./ports.js";
export { type Derivation, labelsOf, loneScoreRefusal } from "./post-process.js";
