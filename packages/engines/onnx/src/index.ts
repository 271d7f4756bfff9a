export { onnx } from "./engine.js";
