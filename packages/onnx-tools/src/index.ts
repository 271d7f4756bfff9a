export { readModel } from "./format/read.js";
export { withMoreOutputs, writeModel } from "./format/write.js";
export { type Attributes, GraphBuilder } from "./graph-builder.js";
export { inferTypes } from "./inference/infer.js";
export type {
  Attribute,
  Dimension,
  Graph,
  GraphNode,
  LocalFunction,
  Model,
  TensorType,
  ValueInfo,
  ValueType,
} from "./model.js";
export { describeNode, operatorOf } from "./node.js";
export { PASSES, type PassOptions, runPasses, type Step } from "./optimizer/optimize.js";
export { type Outline, readOutline } from "./outline.js";
export { sliceModel } from "./slice.js";
export { ELEMENT_TYPES, type ElementType, type Tensor, tensor } from "./tensor.js";
export { type Target, type Validation, validateFile, validateModel } from "./validate/validate.js";
export { describeValueType } from "./value-type.js";
export { allNodes, definedNames, mapNodes, renameValues, requiredInputs } from "./walk.js";
export { allTensors, loadModel, saveModel, withWeights } from "./weights.js";
export { type ClassLabels, stripZipMap } from "./zipmap.js";
