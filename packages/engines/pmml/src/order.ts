import { quote } from "@pipeport/errors";
import { isConstant, type Node, ops } from "@pipeport/plan";
import { Unimplemented } from "./faults.js";
import { isMissing, type Value } from "./value.js";

/** Values are in the order of their field's levels, or else of their sizes or their characters. */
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

/** Where a side is there, and is none of the levels that order the two. */
export function isUnordered(a: Value, b: Value): Node {
  const levels = a.levels ?? b.levels;
  if (!levels) return ops.FALSE;
  const isStranger = (side: Value): Node =>
    ops.and(ops.not(isMissing(side)), ops.not(ops.isIn(side.node, levels)));
  return ops.or(isStranger(a), isStranger(b));
}

function asNumbers(a: Value, b: Value): [Node, Node] | undefined {
  const levels = a.levels ?? b.levels;
  if (!levels) return a.type === "string" ? undefined : [a.node, b.node];
  const rankOf = ({ node }: Value): Node => {
    const rank = ops.indexOf(node, levels, Number.NaN);
    if (isConstant(node) && ops.is(rank, Number.NaN) && !ops.is(ops.isBlank(node), 1))
      throw new Unimplemented(`the order of ${quote(String(node.value))}, which is no level`);
    return rank;
  };
  return [rankOf(a), rankOf(b)];
}
