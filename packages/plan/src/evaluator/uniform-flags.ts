/** A fast path of `slotwise.ts`. That a guard holds in no row is quicker to find out than to write down. */
import type { Column } from "@pipeport/table";
import type { Node } from "../nodes/node.js";
import { sharedFlag } from "./values.js";

/** The flag that the operation gives in every slot. Undefined where that is not plain to see. */
export function flagOfAll(node: Node, operands: readonly Float64Array[]): boolean | undefined {
  const [a, b] = operands;
  switch (node.kind) {
    case "test":
      return mayHaveNan(a) ? undefined : false;
    case "compare":
      if (node.operator === "equal") return allDiffer(a, b) ? false : undefined;
      return allBelow(a, b) ? true : undefined;
    case "logic": {
      const flag = sharedFlag(a);
      if (flag === undefined || operands.some((each) => sharedFlag(each) !== flag))
        return undefined;
      return node.operator === "not" ? !flag : flag;
    }
    default:
      return undefined;
  }
}

/** The one operand that is the result, where flags that no row differs in leave only that. */
export function decisiveOperand(node: Node, operands: readonly Column[]): Column | undefined {
  const flagOf = (column: Column): boolean | undefined =>
    column.kind === "number" || column.kind === "dense" ? sharedFlag(column.values) : undefined;
  if (node.kind === "choose") {
    const flag = flagOf(operands[0]);
    return flag === undefined ? undefined : operands[flag ? 1 : 2];
  }
  if (node.kind !== "logic" || node.operator === "not") return undefined;
  const telling = operands.filter((column) => flagOf(column) !== (node.operator === "and"));
  return telling.length === 1 ? telling[0] : undefined;
}

/** Four values are tested by their sum, which opposite infinities make NaN too. */
function mayHaveNan(values: Float64Array): boolean {
  let at = 0;
  for (const end = values.length - 3; at < end; at += 4)
    if (Number.isNaN(values[at] + values[at + 1] + (values[at + 2] + values[at + 3]))) return true;
  return values.includes(Number.NaN, at);
}

function allDiffer(a: Float64Array, b: Float64Array): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] === b[at]) return false;
  return true;
}

function allBelow(a: Float64Array, b: Float64Array): boolean {
  for (let at = 0; at < a.length; at++) if (!(a[at] < b[at])) return false;
  return true;
}
