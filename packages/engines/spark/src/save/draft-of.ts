import { RefusalError } from "@pipeport/errors";
import { PipelineModel, Stage } from "@pipeport/pipeline-model";
import { type Draft, draftPipeline, type Saveable } from "./draft.js";
import { draftStage } from "./draft-stage.js";
import { recordAsMetadata } from "./fit-record.js";

/** What an instance's folder is to hold. An estimator or an evaluator says that itself. */
export async function draftOf(saved: Saveable): Promise<Draft> {
  if (saved instanceof PipelineModel)
    return {
      ...draftPipeline("PipelineModel", saved.stages),
      metadata: recordAsMetadata(saved.record),
    };
  if (saved instanceof Stage) return draftStage(saved);
  if (saved.draft) return saved.draft();
  const cause = "has a class that pipeport does not know";
  throw new RefusalError("save this model", [{ subject: saved.uid, cause }]);
}
