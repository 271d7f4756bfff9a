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
import type { Table } from "@pipeport/table";
import { DEFAULT_TOLERANCE, gapsBetween, statusOf } from "./compare.js";

/** An input in which some rows hold the one of NaN and null that the file takes for the other. */
export interface MisreadColumn {
  readonly name: string;
  readonly holds: "NaN" | "null";
  /** How many rows get another answer for that. */
  readonly rows: number;
}

export function misreadColumns(
  { plan, inputTests, missingIs }: FilePlan,
  rows: Table,
): MisreadColumn[] {
  const holds = missingIs === "null" ? "NaN" : "null";
  const columns = plan.outputs.map(({ name }) => name);
  const countFor = ({ node, plain, input }: InputTest): number => {
    const isHeld = (row: number): boolean =>
      Object.is(rows.cell(input.name, row), holds === "NaN" ? Number.NaN : null);
    const held = rows.take(upTo(rows.rowCount).filter(isHeld));
    if (held.rowCount === 0) return 0;
    const moved = rewrite(allRootsOf(plan), (_, given) => (given === node ? plain : undefined));
    const [right, found] = [plan, withNodes(plan, moved)].map((each) =>
      evaluate(each, held).toRows(),
    );
    return right.filter(
      (answer, row) =>
        // A file takes NaN for NaN only where a null has no answer, which then is no news.
        (holds === "NaN" || statusOf(answer) === "scored") &&
        gapsBetween(answer, found[row], columns, DEFAULT_TOLERANCE).length > 0,
    ).length;
  };
  return inputTests
    .filter(({ test, input }) => test === "null" && isFraction(input))
    .map((test) => ({ name: test.input.name, holds, rows: countFor(test) }) as const)
    .filter((column) => column.rows > 0);
}

function isFraction({ dataType }: InputTest["input"]): boolean {
  return dataType.kind === "double" || dataType.kind === "float";
}
