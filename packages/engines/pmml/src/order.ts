import { type Node, ops } from "@pipeport/plan";
import { isMissing, type Value } from "./value.js";

/** Strings are in the order of their field's levels, or else of their characters. */
export function isBefore(a: Value, b: Value): Node {
  const numbers = asNumbers(a, b);
  return numbers ? ops.less(...numbers) : ops.precedes(a.node, b.node);
}

/** As `isBefore`, or equal. Both are false where a side is missing. */
export function isUpTo(a: Value, b: Value): Node {
  const numbers = asNumbers(a, b);
  if (numbers) return ops.atMost(...numbers);
  return ops.not(ops.or(ops.precedes(b.node, a.node), isMissing(a), isMissing(b)));
}

function asNumbers(a: Value, b: Value): [Node, Node] | undefined {
  if (a.type !== "string") return [a.node, b.node];
  const levels = a.levels ?? b.levels;
  return (
    levels && [ops.indexOf(a.node, levels, Number.NaN), ops.indexOf(b.node, levels, Number.NaN)]
  );
}
