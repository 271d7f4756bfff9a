export { describeSource } from "./describe.js";
export type { Description } from "./description.js";
export { modelPage } from "./page/page.js";
export { diffPage } from "./report/diff-page.js";
export { reportPage } from "./report/report-page.js";
export { validate } from "./validate.js";
