import type { ParamSpecs } from "@pipeport/pipeline-model";
import {
  type AnyStageClass,
  type StageClass,
  type StageDefinition,
  stageClass,
} from "@pipeport/pipeline-model";
import type { SavedStage } from "./format/saved-stage.js";
import { SPARK } from "./rules.js";
import type { Layout } from "./save/draft-stage.js";

/** A stage that is read from one of Spark's saves. */
export interface LoadableDefinition<Specs extends ParamSpecs, Fitted>
  extends StageDefinition<Specs, Fitted> {
  /** Reads what was fitted. A stage that is not fitted has none. */
  load?(saved: SavedStage): Promise<Fitted>;
}

export interface LoadableClass extends AnyStageClass {
  readonly definition: LoadableDefinition<ParamSpecs, unknown>;
}

/** Makes the class of a stage that Spark has too, and so could load. */
export function sparkStage<Specs extends ParamSpecs, Fitted = unknown>(
  definition: LoadableDefinition<Specs, Fitted> & Partial<Layout<Fitted>>,
): StageClass<Specs, Fitted> {
  const withLayout = { package: "feature", ...definition };
  return stageClass(SPARK, withLayout);
}
