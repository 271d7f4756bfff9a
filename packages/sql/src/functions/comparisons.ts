/** Comparisons, and the functions that are made of them. */

import { isConstant, type Node, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { besideDecimal, type Meeting, typeOfAll } from "../coercion.js";
import { hasMicros, isEqual, isLess } from "../comparison.js";
import type { Context, Session } from "../context.js";
import { ALL, type Order, UNLESS_FIRST_IS_NULL } from "../order.js";
import { call } from "../syntax/syntax.js";
import type { Operands, Overload } from "../tree.js";
import { anyMissing, boolean, chosen, isTrue, type Value, type Values, valued } from "../value.js";
import { isWide } from "../wide.js";
import { type Builtin, type FunctionTable, type Hints, macro } from "./function.js";

const TELLING = ["string", "date", "timestamp", "boolean"];

export function tellingType(given: readonly (DataType | undefined)[]): DataType | undefined {
  return given.find((type) => type && TELLING.includes(type.kind));
}

/** Among operands of one type, an input with no schema takes that of a literal, or of the first. */
const ALIKE: Hints = (spelled) => {
  const literal = tellingType(spelled);
  return ([first]) => literal ?? tellingType([first?.type]);
};

/** A function of operands that are cast to one type. The default is that it gives that type. */
export function alike(
  [minArgs, maxArgs]: readonly [number, number],
  meeting: Meeting,
  rest: Pick<Overload, "lower" | "order"> & { readonly gives?: DataType },
): Builtin {
  const overload = (operands: Operands, session: Session): Overload => {
    const hasDecimal =
      meeting === "comparison" && operands.some(({ type }) => type.kind === "decimal");
    const given = hasDecimal
      ? operands.map((each) => ({ type: besideDecimal(each, session) }))
      : operands;
    const type = typeOfAll(given, meeting, session);
    return { takes: operands.map(() => type), gives: type, ...rest };
  };
  return { minArgs, maxArgs, hints: ALIKE, overload };
}

type Test = (a: Value, b: Value, context: Context) => Node;

export function comparison(holds: Test): Builtin {
  return alike([2, 2], "comparison", {
    gives: types.boolean,
    lower: ([a, b], context) => boolean(holds(a, b, context), anyMissing([a, b])),
  });
}

/** A comparison in which null is a value like any other. */
export function nullSafe(holds: Test): Builtin {
  return alike([2, 2], "comparison", {
    gives: types.boolean,
    order: ALL,
    lower: ([a, b], context) =>
      boolean(ops.choose(anyMissing([a, b]), ops.and(a.missing, b.missing), holds(a, b, context))),
  });
}

const equals = comparison(isEqual);
const differs = comparison((a, b, context) => ops.not(isEqual(a, b, context)));

/** A member is evaluated only until one matches. */
const UNTIL_FOUND: Order = {
  ...UNLESS_FIRST_IS_NULL,
  maySkip: (at, _, result) => (at > 1 ? isTrue(result) : ops.FALSE),
};

export const COMPARISONS = {
  "=": equals,
  "==": equals,
  "<>": differs,
  "!=": differs,
  "<": comparison(isLess),
  ">": comparison((a, b, context) => isLess(b, a, context)),
  "<=": comparison((a, b, context) => ops.not(isLess(b, a, context))),
  ">=": comparison((a, b, context) => ops.not(isLess(a, b, context))),
  "<=>": nullSafe(isEqual),
  equal_null: nullSafe(isEqual),
  between: macro(3, 3, ([x, low, high]) => call("and", call(">=", x, low), call("<=", x, high))),
  in: alike([2, Infinity], "union", { gives: types.boolean, order: UNTIL_FOUND, lower: isAmong }),
  greatest: extreme(isLess),
  least: extreme((a, b, context) => isLess(b, a, context)),
} satisfies FunctionTable;

export function isAmong([subject, ...listed]: Values, context: Context): Value {
  const others = listed.filter((member) => keyOf(member) === undefined);
  const keys = listed.flatMap((member) => keyOf(member) ?? []);
  const isFound = ops.or(
    ops.isIn(subject.value, keys),
    ...others.map((other) => ops.and(ops.not(other.missing), isEqual(subject, other, context))),
  );
  return boolean(isFound, ops.or(subject.missing, ops.and(ops.not(isFound), anyMissing(others))));
}

/** A constant that a look-up can hold. */
export function keyOf(member: Value): string | number | undefined {
  const { value, missing } = member;
  const isPlain = ops.is(missing, 0) && ops.is(isWide(member), 0) && !hasMicros(member);
  if (!isPlain || !isConstant(value) || typeof value.value === "object") return undefined;
  return Number.isNaN(value.value) ? undefined : value.value;
}

/** The better of two values. Null is passed over. */
export function better(best: Value, next: Value, isBeatenBy: Test, context: Context): Value {
  const isBeaten = ops.and(ops.not(next.missing), isBeatenBy(best, next, context));
  const { type, value } = chosen(ops.or(best.missing, isBeaten), next, best);
  return valued(type, value, ops.and(best.missing, next.missing));
}

function extreme(isBeatenBy: Test): Builtin {
  return alike([2, Infinity], "union", {
    order: ALL,
    lower: (values, context) =>
      values.reduce((best, next) => better(best, next, isBeatenBy, context)),
  });
}
