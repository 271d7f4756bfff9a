/**
 * The plan computes in doubles, which is fast, and is all that a file can do. A long, a decimal or
 * a timestamp that a double cannot hold is "wide", and its row takes an exact fallback.
 */

import { fromInputsUp, largestSize, type Node, ops, pow } from "@pipeport/plan";
import { DIGITS_IN_DOUBLE } from "@pipeport/table";
import { type Context, unsupportedIf, within } from "./context.js";
import { chosen, known, type Value } from "./value.js";

interface ExactFallback {
  /** The rows that need the exact way. */
  readonly rows: Node;
  /** Those of them in which the plain way is wrong by more than rounding. The default is all. */
  readonly isLost?: Node;
  /** What a file says of those. */
  readonly reason?: string;
}

/** Gives a value row by row, in the rows of a context. */
export type Exactly = (context: Context) => Value;

const ZERO = ops.constant(0);
const TOO_MANY_DIGITS = "a number has more digits than a file can hold";

export function withExactFallback(
  context: Context,
  { rows, isLost = rows, reason = TOO_MANY_DIGITS }: ExactFallback,
  plain: (context: Context) => Value,
  exact: Exactly,
): Value {
  if (ops.is(rows, 0)) return plain(context);
  const constant = ops.is(rows, 1) ? exact(context) : undefined;
  if (constant && known(constant) !== undefined) return constant;
  const isMarked = ops.and(context.when(), rows, isLost);
  const takes = ops.exactFallback(rows, isMarked, `in ${context.text}, ${reason}`);
  // No guard can be made of a node in a fold. `takes` is false in a file, and only there.
  const isLeftOut = context.isInFold ? ops.and(rows, isLost, ops.not(takes)) : ops.FALSE;
  unsupportedIf(context, isLeftOut, `cannot be computed, as ${reason}`);
  return chosen(takes, exact(within(context, takes)), plain(within(context, ops.not(takes))));
}

/** Where a number's size is at least `limit`. */
export function reaches(node: Node, limit: number): Node {
  return largestSize(node) < limit ? ops.FALSE : ops.atLeast(ops.math("abs", node), limit);
}

export function isWide({ type, value }: Pick<Value, "type" | "value">): Node {
  if (type.kind === "long") return reaches(value, 2 ** 53);
  if (type.kind !== "decimal" || type.precision <= DIGITS_IN_DOUBLE) return ops.FALSE;
  return reaches(value, pow(10, DIGITS_IN_DOUBLE - type.scale));
}

export function anyWide(values: readonly Pick<Value, "type" | "value">[]): Node {
  return ops.or(...values.map(isWide));
}

/** Whether a file may hold a node to within rounding only. An input or a constant it holds as given. */
export const isApproximate: (node: Node) => boolean = fromInputsUp(
  (node) => isExactFallback(node) || node.inputs.some(isApproximate),
);

function isExactFallback(node: Node): boolean {
  return node.kind === "call" && node.exactFallback !== undefined;
}

/** The rows in which a file has gone the plain way past an exact fallback, and so holds these to within rounding. */
export function roughRows(...nodes: readonly Node[]): Node {
  return ops.greater(sumOf(nodes.map(roughness)), 0);
}

/** Above 0 in those rows. It is a sum, since a running OR would list every earlier flag at each step. */
const roughness: (node: Node) => Node = fromInputsUp((node) => {
  if (node.kind !== "call") return sumOf(node.inputs.map(roughness));
  return isExactFallback(node) ? ops.indicator(node.inputs[0]) : ZERO;
});

function sumOf(terms: readonly Node[]): Node {
  const [first = ZERO, ...others] = new Set(terms.filter((term) => !ops.is(term, 0)));
  return others.reduce((sum, term) => ops.add(sum, term), first);
}

/** Where two numbers are so close that the rounding of either could change their order. */
export function isClose(a: Node, b: Node): Node {
  return ops.atMost(ops.math("abs", ops.subtract(a, b)), ops.multiply(ops.math("abs", a), 1e-13));
}
