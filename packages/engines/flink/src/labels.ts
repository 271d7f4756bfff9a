import type { Columns, Outputs } from "@pipeport/pipeline-model";
import { indexTarget } from "@pipeport/pipeline-model";
import { type Node, ops, upTo } from "@pipeport/plan";
import { LABEL } from "./flink-stage.js";

/** The output of a classifier whose labels may be any numbers, in any order. */
export function predictLabel(
  name: string,
  index: Node,
  labels: readonly number[],
  columns: Columns,
): Outputs {
  const prediction = ops.lookUp(index, {
    keys: upTo(labels.length),
    values: labels,
    otherwise: labels[0],
  });
  const distinct = new Set(labels);
  const areIndices = upTo(distinct.size).every((label) => distinct.has(label));
  columns.predicts(
    areIndices
      ? { ...indexTarget(LABEL, distinct.size, columns), prediction }
      : {
          name: LABEL,
          prediction,
          predictionIs: "label",
          classes: [...distinct],
          classIndex: ops.indexOf(prediction, [...distinct], 0),
        },
  );
  return { [name]: prediction };
}
