export { METADATA, NULL_STRING, ROW_STATUS } from "./contract.js";
export { onnxModel } from "./model.js";
export { OnnxBuilder, optimizedModel } from "./onnx-builder.js";
