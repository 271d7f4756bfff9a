import { quote } from "@pipeport/errors";
import type { Columns } from "@pipeport/pipeline-model";
import { type Node, ops, type SymbolicColumn } from "@pipeport/plan";

/** Leaves or contributions. They are slow and would keep a model from PMML, so must be selected. */
export function offer(
  name: string,
  columns: Columns,
  make: () => Node | SymbolicColumn | undefined,
): void {
  if (name === "") return;
  const output = make();
  if (output) columns.offer({ [name]: output });
  else columns.withhold(name, `has no leaf numbers or no contributions to give in ${quote(name)}`);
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
