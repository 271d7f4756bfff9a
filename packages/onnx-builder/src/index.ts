export { OnnxBuilder, type OnnxOptions, optimizedModel, vendorNotes } from "./onnx-builder.js";
export { withEarliestRelease } from "./releases/needs.js";
export { parseRelease } from "./releases/release.js";
