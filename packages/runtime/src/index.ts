export { describeMismatch, type Mismatch, type Verdict } from "./conformance/conformance.js";
export { probeRows } from "./conformance/probes.js";
export {
  type Check,
  findCases,
  RECORDED,
  type Report,
  type VerifyOptions,
  verify,
  verifyCase,
} from "./conformance/verify.js";
export {
  type Artifact,
  buildArtifact,
  checkArtifact,
  FILE_FORMATS,
  type FileFormat,
} from "./convert.js";
export { type Description, describeSource } from "./describe.js";
export { withFeatureNames } from "./name-features.js";
export { planScorer, type Scorer } from "./scorer.js";
export {
  compileSource,
  openScorer,
  openSource,
  type ScorerOptions,
  type Source,
  scorerOf,
} from "./source.js";
