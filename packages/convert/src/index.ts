export { type ConvertOptions, type ConvertReport, convert } from "./convert.js";
export { type OptimizeOptions, type OptimizeReport, optimizeOnnx } from "./optimize/optimize.js";
