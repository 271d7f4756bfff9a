export type { PmmlModel } from "./pmml-model.js";
export { readPmml } from "./read.js";
export { type PmmlReport, validatePmml } from "./validate.js";
