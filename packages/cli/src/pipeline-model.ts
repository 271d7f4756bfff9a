import { PipelineModel as FittedStages } from "@pipeport/pipeline-model";
import { loadPipeline } from "@pipeport/runtime";

/**
 * Fitted stages that run in order. `PipelineModel.load(path)` reads what any engine saved, and
 * `PipelineModel.create(stages)` joins stages or pipelines.
 */
export const PipelineModel = Object.assign(FittedStages, { load: loadPipeline });
export type PipelineModel = FittedStages;
