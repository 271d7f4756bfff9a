/** In which rows a function's operands are evaluated, and so can throw. */

import { type Node, ops } from "@pipeport/plan";
import { anyMissing, type Value, type Values } from "./value.js";

export interface Order {
  /** Where the operands that are left are evaluated, now that one more is known. */
  goesOn?(before: Values): Node;
  /** Where the next operand alone is. */
  takesNext?(before: Values): Node;
  readonly isReversed?: boolean;
  /** Whether each operand after the first is a branch, out of which no optimizer moves anything. */
  readonly hasBranches?: boolean;
  /** The rows in which it is not known whether the engine evaluates an operand. */
  maySkip?(at: number, values: Values, result: Value): Node;
  /** The operands from this place on are only looked at. The engine does not evaluate them. */
  readonly probesFrom?: number;
}

export const ALL: Order = {};

export const UNTIL_NULL: Order = { goesOn: (before) => ops.not(lastOf(before).missing) };

export const UNLESS_FIRST_IS_NULL: Order = { goesOn: ([first]) => ops.not(first.missing) };

/** For a function that a null settles, and whose order differs by release, or is not known. */
export const ANY_ORDER: Order = {
  maySkip: (at, values) => anyMissing(values.toSpliced(at, 1)),
};

/** For a function that may catch what its operands throw. */
export const MAY_CATCH: Order = { ...UNTIL_NULL, hasBranches: true, maySkip: () => ops.TRUE };

export function lastOf(values: Values): Value {
  return values[values.length - 1];
}
