/** AND, OR and NOT, and the functions that choose among their operands. */

import { type Node, ops, upTo } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { typeOfAll } from "../coercion.js";
import { type Context, throwsIf } from "../context.js";
import { lastOf, type Order } from "../order.js";
import { call, type Expression, integerLiteral, NULL } from "../syntax/syntax.js";
import { isNullType, NULL_TYPE } from "../types.js";
import {
  anyMissing,
  boolean,
  chosen,
  isRealNaN,
  isTrue,
  nullOf,
  type Value,
  type Values,
} from "../value.js";
import { alike, tellingType } from "./comparisons.js";
import { type Builtin, type FunctionTable, generic, macro, typed } from "./function.js";

const TRUTH = types.boolean;

/** Conditions and values in turn, and then perhaps the value for when none holds. */
const BRANCHES: Order = {
  hasBranches: true,
  goesOn: (before) =>
    before.length % 2 === 0 ? ops.not(isTrue(before[before.length - 2])) : ops.TRUE,
  takesNext: (before) => (before.length % 2 === 1 ? isTrue(lastOf(before)) : ops.TRUE),
};

export function isCondition(at: number, count: number): boolean {
  return at % 2 === 0 && at < count - 1;
}

const when: Builtin = {
  minArgs: 2,
  maxArgs: Infinity,
  hints:
    ({ length }) =>
    (before) =>
      isCondition(before.length, length) ? TRUTH : tellingType([before[1]?.type, before[3]?.type]),
  overload(operands, session) {
    const values = operands.filter((_, at) => !isCondition(at, operands.length));
    const gives = typeOfAll(values, "union", session);
    const takes = operands.map((_, at) => (isCondition(at, operands.length) ? TRUTH : gives));
    return { takes, gives, order: BRANCHES, lower: (given) => firstThatHolds(given, gives) };
  },
};
const coalesce = alike([1, Infinity], "union", {
  order: { hasBranches: true, goesOn: (before) => lastOf(before).missing },
  lower: (values) => firstOf(values.map((value) => ({ test: ops.not(value.missing), value }))),
});
const not = typed([TRUTH], TRUTH, ([a]) => boolean(ops.equal(a.value, 0), a.missing));

export const LOGIC = {
  and: junction(0),
  or: junction(1),
  not,
  "!": not,
  isnull: generic(1, 1, () => ({ gives: TRUTH, lower: ([a]) => boolean(a.missing) })),
  isnotnull: generic(1, 1, () => ({ gives: TRUTH, lower: ([a]) => boolean(ops.not(a.missing)) })),
  isnan: typed([types.double], TRUTH, ([a]) => boolean(isRealNaN(a))),
  when,
  if: { ...when, minArgs: 3, maxArgs: 3 },
  coalesce,
  nvl: { ...coalesce, minArgs: 2, maxArgs: 2 },
  ifnull: { ...coalesce, minArgs: 2, maxArgs: 2 },
  zeroifnull: macro(1, 1, ([a]) => call("coalesce", a, integerLiteral(0))),
  nvl2: macro(3, 3, ([test, ...values]) => call("when", call("isnotnull", test), ...values)),
  nullif: macro(2, 2, ([a, b]) => call("when", call("=", a, b), NULL, a)),
  nullifzero: macro(1, 1, ([a]) => call("nullif", a, integerLiteral(0))),
  // With two operands it reads bytes. Else it gives the value after the first candidate that matches.
  decode: macro(2, Infinity, ([subject, ...rest]) => {
    if (rest.length === 1) return call("decode bytes", subject, ...rest);
    const branches = rest.map((each, at) =>
      isCondition(at, rest.length) ? call("<=>", subject, each) : each,
    );
    // With no default, the null is a string, which gives its type to the rest.
    const none: Expression = { kind: "literal", value: null, type: types.string };
    return call("when", ...branches, ...(rest.length % 2 === 0 ? [none] : []));
  }),
  nanvl: generic(2, 2, ([a, b]) => {
    const isFloat = a.type.kind === "float" && (b.type.kind === "float" || isNullType(b.type));
    const gives = isFloat ? types.float : types.double;
    return {
      takes: [gives, gives],
      gives,
      order: { hasBranches: true, goesOn: ([first]) => isRealNaN(first) },
      lower: ([first, second]) => chosen(isRealNaN(first), second, first),
    };
  }),
  assert_true: typed(
    [TRUTH, types.string],
    NULL_TYPE,
    ([test], context) => raised(ops.not(isTrue(test)), "does not hold", context),
    { minArgs: 1, order: { probesFrom: 1 } },
  ),
  raise_error: generic(1, 1, () => ({
    gives: NULL_TYPE,
    lower: (_, context) => raised(ops.TRUE, "is reached", context),
  })),
} satisfies FunctionTable;

function raised(rows: Node, cause: string, context: Context): Value {
  throwsIf(context, rows, cause);
  return nullOf(NULL_TYPE);
}

/** `decisive` is the value that settles the result, after which no operand is evaluated. */
function junction(decisive: 0 | 1): Builtin {
  const order: Order = { goesOn: (before) => ops.not(ops.equal(lastOf(before).value, decisive)) };
  const options = { minArgs: 2, maxArgs: Infinity, order };
  return typed([TRUTH], TRUTH, (values) => junctionOf(values, decisive), options);
}

/** OR, or with a `decisive` value of 0, AND. */
export function junctionOf(values: Values, decisive: 0 | 1): Value {
  const isSettled = ops.or(...values.map(({ value }) => ops.equal(value, decisive)));
  const missing = ops.and(anyMissing(values), ops.not(isSettled));
  return boolean(decisive ? isSettled : ops.not(isSettled), missing);
}

/** The value of the first branch whose test holds, or else of the last. */
function firstOf(branches: readonly { readonly test: Node; readonly value: Value }[]): Value {
  // A long list is halved, so that a CASE of a thousand branches is not a thousand deep.
  const among = (start: number, end: number): Value => {
    if (end - start === 1) return branches[start].value;
    const middle = start + (end - start > 8 ? (end - start) >> 1 : 1);
    const isEarly = ops.or(...branches.slice(start, middle).map(({ test }) => test));
    return chosen(isEarly, among(start, middle), among(middle, end));
  };
  return among(0, branches.length);
}

/** A condition that is null does not hold. */
export function firstThatHolds(values: Values, type: DataType): Value {
  const branches = upTo(values.length >> 1).map((at) => ({
    test: isTrue(values[2 * at]),
    value: values[2 * at + 1],
  }));
  const otherwise = values.length % 2 === 1 ? lastOf(values) : nullOf(type);
  return firstOf([...branches, { test: ops.TRUE, value: otherwise }]);
}
