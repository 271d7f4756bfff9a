export { explanationOf } from "./explanation.js";
export { type ExplainOptions, explanationColumns } from "./outputs.js";
