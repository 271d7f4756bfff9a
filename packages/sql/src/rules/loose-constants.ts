/** Flink's planner holds a constant as the digits that were written, whatever it has been cast to. */

import { describeType, isNumeric, types } from "@pipeport/table";
import type { Typing } from "../functions/function.js";
import { IMPLIED_CAST, isCall, nodesUnder, type Typed, uncast } from "../tree.js";
import { located, Unsupported } from "../unsupported.js";
import { isCast, type Rewrite } from "./rule.js";

export const refuseLooseConstants: Rewrite = (root, typing) => {
  for (const node of nodesUnder(root).filter((each) => !isCall(each, IMPLIED_CAST))) {
    const cause = causeOfDoubt(node, typing);
    if (cause) throw located(new Unsupported(cause), node.text);
  }
  return root;
};

function causeOfDoubt(node: Typed, typing: Typing): string | undefined {
  const floatIn = (each: Typed): number =>
    (each.type.kind === "float" && numberIn(each, typing)) || 0;
  // Of a float, it holds the first seven digits.
  const heldFor = (each: Typed): number => Number(floatIn(each).toPrecision(7));
  if (Math.fround(heldFor(node)) !== floatIn(node))
    return "a constant FLOAT of more than seven digits, which Flink may round: use a DOUBLE";

  const operands = node.operands.map(uncast);
  const isWidened = [node, ...operands].some(({ type }) =>
    ["double", "decimal"].includes(type.kind),
  );
  if (isWidened && operands.some((each) => heldFor(each) !== floatIn(each)))
    return "a constant FLOAT beside a wider type, which Flink may not round: use a DOUBLE";

  if (!isCall(node, "cast") || node.type.kind === "float" || !changesConstant(node, typing))
    return undefined;
  const [constant, target] = [numberIn(operands[0], typing), describeType(node.type)];
  return `a cast of the constant ${constant} to a ${target}, which Flink may skip`;
}

function numberIn(node: Typed, typing: Typing): number | undefined {
  const number = isNumeric(node.type) ? typing.constantOf(node, types.double) : undefined;
  return typeof number === "number" ? number : undefined;
}

/** Whether a node is a cast of a constant that gives another number. */
export function changesConstant(node: Typed, typing: Typing): boolean {
  if (!isCast(node) || !isNumeric(node.type)) return false;
  const [before, after] = [node.operands[0], node].map((each) => numberIn(each, typing));
  return before !== undefined && before !== after && !Object.is(before, after);
}
