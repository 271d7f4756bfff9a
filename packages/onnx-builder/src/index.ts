export { METADATA, ROW_STATUS } from "./contract.js";
export { onnxModel } from "./model.js";
export { OnnxBuilder } from "./onnx-builder.js";
