export {
  type Artifact,
  buildArtifact,
  checkArtifact,
} from "./artifact.js";
export { type FairReport, withFairBlame } from "./blame.js";
export { findCases, readCase } from "./cases.js";
export { DEFAULT_TOLERANCE, widestGap } from "./compare.js";
export { type Forms, openForms, readInput, STATUS, type VerifyOptions } from "./forms.js";
export { describeMismatch, judge, type Mismatch, type Verdict } from "./judge.js";
export { withKeyedAnswers } from "./keyed-answers.js";
export { probeRows } from "./probes.js";
export { withSentinelRows } from "./sentinel-rows.js";
export { triage } from "./triage.js";
export { type Check, RECORDED, type Report, verify } from "./verify.js";
