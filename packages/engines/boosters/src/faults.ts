import type { Columns } from "@pipeport/pipeline-model";

/** How a booster tells the stage that holds it of a row, or of itself. */
export type Faults = Pick<Columns, "error" | "refusal" | "reject" | "unsupported">;
