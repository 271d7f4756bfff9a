import type { AnyStageClass, StageDefinition } from "@pipeport/pipeline-model";
import { column, listOf, type ParamSpecs } from "@pipeport/pipeline-model";
import type { ModelData } from "./model-data.js";
import { FLINK } from "./rules.js";

/** A stage of Flink ML. */
export interface FlinkDefinition<Specs extends ParamSpecs, Fitted>
  extends StageDefinition<Specs, Fitted> {
  read?(data: ModelData): Fitted;
}

export interface FlinkStage extends AnyStageClass {
  readonly definition: FlinkDefinition<ParamSpecs, unknown>;
}

export function flinkStage<Specs extends ParamSpecs, Fitted = unknown>(
  definition: FlinkDefinition<Specs, Fitted>,
): FlinkStage;
export function flinkStage(definition: FlinkStage["definition"]): FlinkStage {
  return { rules: FLINK, definition };
}

export const oneColumn = { inputCol: column("input"), outputCol: column("output") };

export const severalColumns = { inputCols: listOf(column()), outputCols: listOf(column()) };

export const predictorParams = {
  featuresCol: column("features"),
  predictionCol: column("prediction"),
};

/** A model does not keep its estimator's labelCol, so the default stands in for it. */
export const LABEL = "label";
