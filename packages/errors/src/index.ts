export { CheckError, InputError, messageOf, PipeportError } from "./errors.js";
export { nearestNames, quote, suggestion } from "./names.js";
export { type Blocker, RefusalError } from "./refusal.js";
