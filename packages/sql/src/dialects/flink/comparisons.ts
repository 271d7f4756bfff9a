/** Flink's comparisons, which are mostly Java's. */

import { type Node, ops, regex } from "@pipeport/plan";
import { describeType, isIntegral, isNumeric, types } from "@pipeport/table";
import { isEqual, isLess } from "../../comparison.js";
import { type Context, unsupportedIf } from "../../context.js";
import { COMPARISONS, comparison, keyOf, nullSafe } from "../../functions/comparisons.js";
import type { Builtin, FunctionTable, Typing } from "../../functions/function.js";
import { isBeyond } from "../../rounding.js";
import type { Lowering, Operands, Overload, Typed } from "../../tree.js";
import { isFloating } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { anyMissing, boolean, isNegativeZero, type Value, type Values } from "../../value.js";
import { floatFirst, isComputed, meeting } from "./meeting.js";

type Holds = (a: Node, b: Node) => Node;

// Only these two have the type of a float that comes first.
const equals = meeting(comparing(comparison, ops.equal), floatFirst);
const differs = meeting(
  comparing(comparison, (a, b) => ops.not(ops.equal(a, b))),
  floatFirst,
);

export const FLINK_COMPARISONS: FunctionTable = {
  "=": equals,
  "<>": differs,
  "!=": differs,
  "<": ordering(isBelow),
  ">": ordering((a, b) => isBelow(b, a)),
  "<=": ordering(isAtMost),
  ">=": ordering((a, b) => isAtMost(b, a)),
  "<=>": meeting(comparing(nullSafe, ops.equal)),
  in: { ...COMPARISONS.in, overload: membership },
};

/** NaN is neither equal to anything nor above it, unless that is a decimal. */
function comparing(make: typeof comparison, holds: Holds, isOrdering = false): Builtin {
  const overload = (operands: Operands, typing: Typing): Overload => {
    const hasDecimal = operands.some(({ type }) => type.kind === "decimal");
    return make((a, b, context) => {
      if (isOrdering) checkOrderOfTexts([a, b], context);
      if (a.type.kind === "string" || (isFloating(a.type) && !hasDecimal))
        return holds(a.value, b.value);
      const order = ops.choose(isLess(a, b, context), -2, ops.choose(isEqual(a, b, context), 0, 2));
      // Beside a decimal, -0 is below 0.
      const [first, second] = [a, b].map((side, at) =>
        ops.indicator(
          isOrdering && isFloating(operands[at].type) ? isNegativeZero(side) : ops.FALSE,
        ),
      );
      return holds(ops.add(order, ops.subtract(second, first)), ops.constant(0));
    }).overload(operands, typing);
  };
  return { ...COMPARISONS["="], overload };
}

function ordering(holds: Holds): Builtin {
  return meeting(comparing(comparison, holds, true));
}

function isBelow(a: Node, b: Node): Node {
  return a.type === "text" ? ops.precedes(a, b) : ops.less(a, b);
}

function isAtMost(a: Node, b: Node): Node {
  return a.type === "text" ? ops.not(ops.precedes(b, a)) : ops.atMost(a, b);
}

const [BEYOND_BMP, AFTER_SURROGATES] = [
  regex.range(0x10000, 0x10ffff),
  regex.range(0xe000, 0xffff),
];

/** Flink orders texts by UTF-16 or by UTF-8, according to how it happens to hold them. */
export function checkOrderOfTexts(values: Values, context: Context): void {
  if (values.some(({ type }) => type.kind !== "string")) return;
  const has = ({ value }: Value, set: regex.CharSet): Node => ops.matches(value, regex.oneOf(set));
  const clashes = values.flatMap((a) =>
    values.filter((b) => b !== a).map((b) => ops.and(has(a, BEYOND_BMP), has(b, AFTER_SURROGATES))),
  );
  const cause = "has texts that UTF-16 and UTF-8 may put in different orders";
  unsupportedIf(context, ops.or(...clashes), cause);
}

/** Each member is cast to the subject's type, so 1 is in (1.5, 7). */
function membership(operands: Operands, typing: Typing): Overload {
  const [subject, ...members] = operands;
  const { type } = subject;
  const forced = members.find((member) => !canBeMember(member, subject, typing));
  if (forced)
    throw new Unsupported(
      `an IN that would force a ${describeType(forced.type)} into a ${describeType(type)}`,
    );
  const own = COMPARISONS.in.overload(operands, typing);
  if (type.kind === "decimal") return own;
  const lower: Lowering = (values) => isAmongFloating(values, !isComputed(subject));
  return { ...own, takes: operands.map(() => type), ...(isFloating(type) && { lower }) };
}

function canBeMember(member: Typed, { type, isFixed }: Typed, typing: Typing): boolean {
  if (member.type.kind === type.kind || typing.constantOf(member) === null) return true;
  if (!isNumeric(type) || !isNumeric(member.type) || type.kind === "decimal") return false;
  if (!isIntegral(type) || !member.isFixed) return true;
  // The planner compares two constants itself, and does not cut the member's fraction off.
  const isSettled = isFixed && !isIntegral(member.type);
  const number = Number(typing.constantOf(member, types.double));
  return !isSettled && ops.is(isBeyond(ops.constant(number), type), 0);
}

/** NaN is not found. Two or more constants make a hash set, in which a column's -0 does not find 0. */
function isAmongFloating([subject, ...members]: Values, isColumn: boolean): Value {
  const keys = [...new Set(members.flatMap((member) => keyOf(member) ?? []))];
  const isMissed =
    isColumn && keys.length > 1 && keys.includes(0) ? isNegativeZero(subject) : ops.FALSE;
  const others = members.filter((member) => keyOf(member) === undefined);
  const isFound = ops.or(
    ops.and(ops.isIn(subject.value, keys), ops.not(isMissed)),
    ...others.map(({ value }) => ops.equal(subject.value, value)),
  );
  return boolean(isFound, ops.or(subject.missing, ops.and(ops.not(isFound), anyMissing(others))));
}
