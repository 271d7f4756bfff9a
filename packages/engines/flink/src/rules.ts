import type { EngineRules } from "@pipeport/pipeline-model";
import { EngineVersion } from "@pipeport/pipeline-model";

/** Flink ML takes a column's name as it is written, and sends each row through every stage. */
export const FLINK: EngineRules = { name: "flink", isEager: true };

/** A save does not say which release wrote it. */
export const FLINK_VERSION = new EngineVersion(FLINK, "");
