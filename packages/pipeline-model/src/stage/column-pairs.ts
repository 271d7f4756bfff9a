import type { Node, SymbolicColumn } from "@pipeport/plan";
import type { Columns } from "../lowering/columns.js";
import {
  column,
  listOf,
  oneOf,
  optional,
  outputColumn,
  type ParamValues,
} from "../params/kinds.js";

export const oneColumn = { inputCol: column(), outputCol: outputColumn() };

/** For a stage that takes either one column or several. */
export const columnPairs = {
  inputCol: optional(column()),
  outputCol: outputColumn(),
  inputCols: optional(listOf(column())),
  outputCols: optional(listOf(column())),
};

export const handleInvalid = oneOf(["error", "skip", "keep"], "error");

/** Lowers each input column to its output column. `fitted` has one entry for each. */
export function eachPair<T>(
  params: Partial<ParamValues<typeof columnPairs>>,
  columns: Columns,
  fitted: readonly T[] | ((input: string) => T),
  lower: (input: string, fitted: T, columns: Columns) => Node | SymbolicColumn,
): undefined {
  const { inputCol, outputCol = "", inputCols = [], outputCols = [] } = params;
  const [inputs, outputs] =
    inputCol === undefined ? [inputCols, outputCols] : [[inputCol], [outputCol]];
  const entries = typeof fitted === "function" ? inputs.map(fitted) : fitted;
  if (inputs.length === 0) throw columns.error("has neither inputCol nor inputCols.");
  if (outputs.length !== inputs.length || entries.length !== inputs.length) {
    const counts = `${inputs.length} input columns, ${outputs.length} output columns`;
    throw columns.error(`has ${counts}, and fitted values for ${entries.length}.`);
  }
  inputs.forEach((input, at) => {
    columns.apart((part) => ({ [outputs[at]]: lower(input, entries[at], part) }));
  });
  return undefined;
}
