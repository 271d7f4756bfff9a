export { withClassLabel } from "./class-label.js";
export { type ExplanationOptions, isExplaining } from "./explained.js";
export { type FeatureNames, named } from "./name-features.js";
export { sampleOfFile } from "./sample.js";
export {
  compileOutputs,
  compileSource,
  openScorer,
  type ScorerOptions,
  scorerOf,
  withSampleOf,
} from "./scorers.js";
export { type Counts, type ScoreOptions, scoreRows } from "./scoring/score-rows.js";
export { startThreads, type Thread } from "./scoring/thread.js";
export { watchFolder } from "./scoring/watch.js";
export {
  checkSignature,
  engineOf,
  fileSource,
  joined,
  loadPipeline,
  openFile,
  openSource,
  type Source,
} from "./source.js";
