import type { Columns } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";

/** Leaf numbers and SHAP values explain a prediction, and are not computed. */
export function withholdExplanations(names: readonly string[], columns: Columns): void {
  for (const name of names.filter((each) => each !== "")) {
    columns.withhold(
      name,
      `gives leaf numbers or contributions in ${JSON.stringify(name)}, which pipeport does not compute`,
    );
  }
}

/** The features: one vector, or a number column for each. */
export function featureVector(
  vectorCol: string,
  numberCols: readonly string[],
  width: number,
  columns: Columns,
): Node {
  if (numberCols.length === 0) return columns.vector(vectorCol, width);
  if (numberCols.length !== width)
    throw columns.error(`was fitted on ${width} features, but names ${numberCols.length} columns.`);
  return ops.concat(numberCols.map((name) => columns.number(name).value));
}
