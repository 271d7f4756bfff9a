import { type Column, cellToJson, type RowFault } from "@pipeport/table";
import type { Node } from "../nodes/node.js";
import type { Details } from "../nodes/plan.js";
import { cellOf, datumAt } from "./datum.js";

const MAX_LENGTH = 60;

/** The fault, with one row's values in its reason. A column that was not computed is left out. */
export function withDetails(
  fault: RowFault,
  { shows = [] }: Details,
  row: number,
  computed: (node: Node) => Column | undefined,
): RowFault {
  const [causes, values] = [[fault.reason], [] as string[]];
  for (const { name, type, value, missing } of shows) {
    if (name === "" && value.kind === "constant") causes.push(String(value.value));
    const column = value.kind === "constant" ? undefined : computed(value);
    if (!column) continue;
    const isNull = computed(missing)?.values[row] === 1;
    const cell = isNull ? null : cellOf(datumAt(column, type, row), type);
    if (name === "") causes.push(String(cell));
    else
      values.push(`${name} = ${brief(typeof cell === "number" ? cell : cellToJson(cell, type))}`);
  }
  const shown = values.length > 0 ? ` (${values.join(", ")})` : "";
  return { ...fault, reason: causes.join(": ") + shown };
}

function brief(value: number | string): string {
  const text = Object.is(value, -0) ? "-0.0" : String(value);
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH).toWellFormed()}...` : text;
}
