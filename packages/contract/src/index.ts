export type {
  Contract,
  FieldRole,
  FieldRoles,
  Sentinels,
  TensorRules,
} from "./contract.js";
export {
  METADATA,
  NULL_STRING,
  ROW_CAUSE,
  ROW_NULLS,
  ROW_OUTPUTS,
  ROW_STATUS,
  STATUS_CODES,
} from "./names.js";
export { hasIndependentRows, isConverted, readContract } from "./read.js";
export { mayHoldNull, SENTINELS, sentinelsFor } from "./sentinels.js";
export { contractOfPlan, metadataOf, originMetadata } from "./write.js";
export { checkZone } from "./zone.js";
