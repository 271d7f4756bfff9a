export { tensorflow } from "./engine.js";
export { checkpointOperations, exportCheckpoint } from "./export.js";
