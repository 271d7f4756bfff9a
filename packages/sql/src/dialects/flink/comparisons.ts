/** Flink's comparisons, which are mostly Java's. */
import { type Node, nodesOf, ops } from "@pipeport/plan";
import { describeType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../../casts/cast.js";
import { isEqual, isLess } from "../../comparison.js";
import { applied, type FunctionTable, type SqlFunction } from "../../functions/function.js";
import { alike } from "../../functions/logic.js";
import { isBeyond } from "../../rounding.js";
import { isFloating } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import {
  anyMissing,
  boolean,
  type Context,
  constantOf,
  givesUpIf,
  isRealNaN,
  isTrue,
  known,
  unless,
  type Value,
} from "../../value.js";
import { asSpark, besideDecimals, floatFirst, isNegativeZero } from "./numbers.js";
import { isComputed, seeing } from "./operands.js";

// Only these two bring their operands to one type first.
const equals = floatFirst(comparison(ops.equal));
const differs = floatFirst(comparison((a, b) => ops.not(ops.equal(a, b))));

export const COMPARISONS: FunctionTable = {
  "=": equals,
  "<>": differs,
  "!=": differs,
  "<": comparison(isBelow),
  ">": comparison((a, b) => isBelow(b, a)),
  "<=": comparison(isAtMost),
  ">=": comparison((a, b) => isAtMost(b, a)),
  "<=>": seeing(2, 2, ([a, b], context) => {
    const isSame = ops.equal(applied(comparison(ops.equal), [a, b], context).value, 1);
    return boolean(ops.or(isSame, ops.and(a.missing, b.missing)));
  }),
  in: seeing(2, Infinity, isAmong),
};

/** NaN is neither equal to anything nor above it, unless that is a decimal. */
function comparison(holds: (a: Node, b: Node) => Node): SqlFunction {
  const [zero, one] = [ops.constant(0), ops.constant(1)];
  const isOrder = ops.is(holds(zero, one), 1) !== ops.is(holds(one, zero), 1);
  return seeing(2, 2, (given, outer) => {
    const hasDecimal = given.some(({ type }) => type.kind === "decimal");
    const compared = alike(2, 2, "comparison", ([a, b], context) => {
      const missing = anyMissing([a, b]);
      if (isOrder) checkOrderOfTexts([a, b], context);
      if (isOrder && hasDecimal && isFloating(a.type)) {
        const order = ops.add(ops.multiply(orderOf(a, b, context), 2), orderOfZeros(given));
        return boolean(holds(order, zero), missing);
      }
      if (a.type.kind !== "string" && (hasDecimal || !isFloating(a.type)))
        return boolean(holds(orderOf(a, b, context), zero), missing);
      if (mayBeSame(a.value, b.value))
        givesUpIf(
          context,
          ops.and(isRealNaN(a), isRealNaN(b)),
          "NaN meets itself, as the planner may settle that beforehand",
        );
      return boolean(holds(a.value, b.value), missing);
    });
    return applied(compared, besideDecimals(given), outer);
  });
}

/** The planner moves a comparison into the branches of a CASE. */
function mayBeSame(a: Node, b: Node): boolean {
  const branchesOf = (value: Node): Node[] => [
    value,
    ...nodesOf([value], ({ kind }) => kind !== "choose").flatMap(({ inputs }) => inputs.slice(1)),
  ];
  const own = new Set(branchesOf(a));
  return branchesOf(b).some((branch) => own.has(branch) && branch.kind !== "constant");
}

/** Flink orders texts by UTF-16 or by UTF-8, according to how it happens to hold them. */
export function checkOrderOfTexts(values: readonly Value[], context: Context): void {
  if (values.some(({ type }) => type.kind !== "string")) return;
  const has = (value: Value, range: string): Node => {
    const text = known(value);
    if (text !== undefined) return new RegExp(range, "u").test(String(text)) ? ops.TRUE : ops.FALSE;
    return isTrue(asSpark("rlike", [value, constantOf(types.string, range)], context));
  };
  const clashes = values.flatMap((a) =>
    values
      .filter((b) => b !== a)
      .map((b) => ops.and(has(a, "[\u{10000}-\u{10FFFF}]"), has(b, "[\uE000-\uFFFF]"))),
  );
  givesUpIf(context, ops.or(...clashes), "UTF-16 and UTF-8 may put two texts in different orders");
}

/** Longs, decimals and times are compared by their true values, and NaN is the greatest. */
function orderOf(a: Value, b: Value, context: Context): Node {
  return ops.choose(isLess(a, b, context), -1, ops.choose(isEqual(a, b, context), 0, 1));
}

/** Beside a decimal, -0 is below 0. */
function orderOfZeros([a, b]: readonly Value[]): Node {
  const isBelowZero = (own: Value, other: Value): Node =>
    isFloating(own.type) ? ops.and(ops.equal(other.value, 0), isNegativeZero(own)) : ops.FALSE;
  return ops.subtract(ops.indicator(isBelowZero(b, a)), ops.indicator(isBelowZero(a, b)));
}

function isBelow(a: Node, b: Node): Node {
  return a.type === "text" ? ops.precedes(a, b) : ops.less(a, b);
}

function isAtMost(a: Node, b: Node): Node {
  return a.type === "text" ? ops.not(ops.precedes(b, a)) : ops.atMost(a, b);
}

/** Each member is cast to the subject's type, so 1 is in (1.5, 7). */
function isAmong([subject, ...listed]: readonly Value[], context: Context): Value {
  const members = listed.map((member) => asMember(member, subject, context));
  const fixed = members.filter((member) => known(member) !== undefined);
  const tests = members
    .filter((member) => !fixed.includes(member))
    .map((member) => applied(equals, [subject, member], context));
  if (fixed.length > 0) tests.push(isAmongConstants(subject, fixed, context));
  return tests.length > 1 ? asSpark("or", tests, context) : tests[0];
}

function asMember(member: Value, subject: Value, context: Context): Value {
  const { type } = subject;
  if (member.type.kind === type.kind) return member;
  // The planner compares two constants itself, and does not cut the member's fraction off.
  const isSettled = known(subject) !== undefined && !isIntegral(member.type);
  const isLost =
    isIntegral(type) &&
    known(member) !== undefined &&
    (isSettled || ops.is(isBeyond(member.value, type), 1));
  const areNumbers = isNumeric(type) && isNumeric(member.type);
  if (known(member) === null || (areNumbers && !isLost && type.kind !== "decimal"))
    return cast(member, type, context);
  const [own, wanted] = [member.type, type].map(describeType);
  throw new Unsupported(`an IN that would force a ${own} into a ${wanted}`);
}

/** Two or more make a hash set, in which a column's -0 does not find 0. */
function isAmongConstants(subject: Value, members: readonly Value[], context: Context): Value {
  const found = asSpark("in", [subject, ...members], context);
  const values = new Set(members.map(known).filter((value) => value !== null));
  const isHashed = values.size > 1 && !isComputed(subject.value);
  if (!isFloating(subject.type) || !isHashed || !values.has(0)) return found;
  const flag = ops.and(ops.equal(found.value, 1), ops.not(isNegativeZero(subject)));
  return unless(found.missing, boolean(flag));
}
