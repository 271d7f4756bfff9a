import type { Node } from "@pipeport/plan";
import type { Columns, Outputs } from "../lowering/columns.js";
import { column, type ParamValues } from "../params/kinds.js";

export const predictorParams = {
  featuresCol: column("features"),
  labelCol: column("label"),
  predictionCol: column("prediction"),
};

/** A regressor's output. */
export function regress(
  { labelCol, predictionCol }: ParamValues<typeof predictorParams>,
  columns: Columns,
  prediction: Node,
): Outputs {
  columns.predicts({ name: labelCol, prediction, predictionIs: "value" });
  return { [predictionCol]: prediction };
}
