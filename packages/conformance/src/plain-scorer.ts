/** What a file gives where no sentinel is fed, so that NaN and null are one value. */

import {
  allRootsOf,
  evaluate,
  type FilePlan,
  type InputTest,
  rewrite,
  upTo,
  withNodes,
} from "@pipeport/plan";
import { Table } from "@pipeport/table";
import { DEFAULT_TOLERANCE, gapsBetween, statusOf } from "./compare.js";

/** An input that holds the one of NaN and null which the file takes for the other. */
export interface MisreadColumn {
  readonly name: string;
  readonly holds: "NaN" | "null";
}

/** Those for which that changes an answer. It is tried in every row, as they are only a sample. */
export function misreadColumns(
  { plan, inputTests, missingIs }: FilePlan,
  rows: Table,
): MisreadColumn[] {
  const holds = missingIs === "null" ? "NaN" : "null";
  const columns = plan.outputs.map(({ name }) => name);
  const isMisread = ({ node, plain, input: { name } }: InputTest): boolean => {
    const held = upTo(rows.rowCount).find((row) =>
      Object.is(rows.cell(name, row), holds === "NaN" ? Number.NaN : null),
    );
    if (held === undefined) return false;
    const odd = rows.select([name]).take(upTo(rows.rowCount).map(() => held));
    const at = rows.schema.findIndex((field) => field.name === name);
    const tried = new Table(rows.schema, rows.columns.with(at, odd.columns[0]), rows.rowCount);
    const moved = rewrite(allRootsOf(plan), (_, given) => (given === node ? plain : undefined));
    const [right, found] = [plan, withNodes(plan, moved)].map((each) =>
      evaluate(each, tried).toRows(),
    );
    return right.some(
      (answer, row) =>
        // A file takes a missing number for NaN only where the engine turns a null away.
        (holds === "NaN" || statusOf(answer) === "scored") &&
        gapsBetween(answer, found[row], columns, DEFAULT_TOLERANCE).length > 0,
    );
  };
  return inputTests
    .filter((each) => each.test === "null" && isFraction(each.input) && isMisread(each))
    .map(({ input }) => ({ name: input.name, holds }));
}

function isFraction({ dataType }: InputTest["input"]): boolean {
  return dataType.kind === "double" || dataType.kind === "float";
}
