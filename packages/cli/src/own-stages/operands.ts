import { inspect } from "node:util";
import { quote } from "@pipeport/errors";
import type { Outputs } from "@pipeport/pipeline-model";

/** A plugin is JavaScript, so nothing else checks what it hands to an operation. */

/** The message follows the stage's name. */
export class NotANode extends TypeError {}

/** The operations that take a table, a bias or options, and the first place that may hold one. */
const TAKES_MORE: Readonly<Record<string, number>> = {
  lookUp: 1,
  lower: 1,
  softmax: 1,
  substring: 2,
  dot: 2,
  linear: 2,
};

function isNode(value: unknown): boolean {
  return typeof value === "object" && value !== null && "kind" in value && "inputs" in value;
}

function isColumn(value: unknown): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    "missing" in value &&
    "value" in value &&
    isNode(value.value)
  );
}

function isOperand(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isOperand);
  return (
    value === null ||
    ["number", "string"].includes(typeof value) ||
    value instanceof Float64Array ||
    isNode(value)
  );
}

function describe(value: unknown): string {
  if (isColumn(value))
    return "a column, and not its value. Take that with columns.present(name, column)";
  return `${inspect(value, { depth: 0, breakLength: Infinity })}, which is no node`;
}

export function checkOperands(operation: string, given: readonly unknown[]): void {
  const at = given.slice(0, TAKES_MORE[operation]).findIndex((value) => !isOperand(value));
  if (at >= 0) throw new NotANode(`gives ops.${operation} ${describe(given[at])}.`);
}

export function checkOutputs(outputs: Outputs = {}): void {
  for (const [name, output] of Object.entries(outputs)) {
    if (name !== "" && !isNode(output) && !isColumn(output))
      throw new NotANode(`gives for ${quote(name)} ${describe(output)}.`);
  }
}
