export { type Attributes, GraphBuilder } from "./graph-builder.js";
export type { Attribute, Graph, GraphNode, Model, TensorType, ValueInfo } from "./model.js";
export { type Outline, readOutline } from "./outline.js";
export { ELEMENT_TYPES, type ElementType, type Tensor, tensor } from "./tensor.js";
export { allNodes, mapNodes, renameValues } from "./walk.js";
export { withMoreOutputs, writeModel } from "./write.js";
