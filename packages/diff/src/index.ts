export type { Series } from "./answers.js";
export { type Comparison, compareModels, type DiffOptions, type DiffReport, diff } from "./diff.js";
export { type Section, summaryOf } from "./summary.js";
