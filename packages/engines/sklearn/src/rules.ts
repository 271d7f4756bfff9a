import type { EngineRules } from "@pipeport/pipeline-model";

/** Names keep their letter case and their dots. Every step feeds the next, so none goes unused. */
export const SKLEARN: EngineRules = { name: "sklearn" };
