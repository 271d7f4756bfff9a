import { type DataType, structType } from "@pipeport/table";
import type { Body, Node } from "./node.js";

/** What a body gives for some arguments. `apply` gives one step's outcome. */
export function runBody<T>(
  { steps, results }: Body,
  given: readonly T[],
  apply: (operation: Node, inputs: T[]) => T,
): T[] {
  const outcomes = [...given];
  const outcomeAt = (at: number): T => outcomes[at];
  for (const { operation, reads } of steps) outcomes.push(apply(operation, reads.map(outcomeAt)));
  return results.map(outcomeAt);
}

/** The type of a list's member. A map's is the struct of a key and its value. */
export function memberTypeOf(list: DataType, at: number): DataType {
  if ("fields" in list) return list.fields[at].type;
  if (list.kind === "array") return list.element;
  if (!("key" in list)) throw new TypeError("expected an array, a map or a struct");
  return structType([
    { name: "key", type: list.key },
    { name: "value", type: list.value },
  ]);
}
