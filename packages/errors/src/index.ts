export { CheckError, InputError, messageOf, PipeportError } from "./errors.js";
export { checkLimit, LIMITS, pastLimit } from "./limits.js";
export { nearestNames, quote, suggestion } from "./names.js";
export { type Blocker, RefusalError } from "./refusal.js";
