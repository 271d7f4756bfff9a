/** Spark's optimizer makes one cast of a whole number's cast to a float and that float's to a double. */

import { type Node, nodesOf, ops } from "@pipeport/plan";
import { type Context, givesUpIf, type Value } from "../value.js";

const wholesByFloat = new WeakMap<Node, Value>();

export function noteRounding(given: Value, { type, value }: Value, context: Context): void {
  const isRounded =
    type.kind === "float" &&
    ["integer", "long"].includes(given.type.kind) &&
    value.kind !== "constant";
  if (isRounded && context.mergesCasts) wholesByFloat.set(value, given);
}

/** The whole number that a float was cast from. */
export function wholeBehind({ type, value }: Value): Value | undefined {
  return type.kind === "float" ? wholesByFloat.get(value) : undefined;
}

/** What a cast to a double starts from. Whether one reaches into the branches of a CASE is not followed. */
export function beforeRounding(given: Value, context: Context): Value {
  const whole = wholeBehind(given);
  if (whole || given.type.kind !== "float") return whole ?? given;
  const isEnd = (node: Node): boolean => node.kind !== "choose" && !wholesByFloat.has(node);
  const doubts = nodesOf([given.value], isEnd).flatMap((branch) => {
    const behind = wholesByFloat.get(branch);
    return behind
      ? ops.and(ops.equal(given.value, branch), ops.not(ops.equal(branch, behind.value)))
      : [];
  });
  givesUpIf(context, ops.or(...doubts), "the optimizer may skip a rounding to a float");
  return given;
}

/** For a float that is held apart from whatever casts it on. */
export function keepingRounding(given: Value): Value {
  wholesByFloat.delete(given.value);
  return given;
}
