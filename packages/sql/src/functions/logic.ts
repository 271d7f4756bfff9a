import { type Node, ops } from "@pipeport/plan";
import { type DataType, isIntegral, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { keepingRounding } from "../casts/merged.js";
import { asDecimal, type Meeting, typeOfAll, untilNull } from "../coercion.js";
import { hasMicros, isEqual, isLess } from "../comparison.js";
import { isNullType, NULL_TYPE } from "../types.js";
import {
  anyMissing,
  boolean,
  type Context,
  chosen,
  constantOf,
  early,
  givesUpIf,
  inBranch,
  isRealNaN,
  isTrue,
  known,
  nullOf,
  throwsIf,
  unless,
  type Value,
  within,
} from "../value.js";
import { isWide, reaches } from "../wide.js";
import {
  applied,
  type FunctionTable,
  generic,
  type Lowering,
  type Operand,
  type SqlFunction,
  typed,
  unlessFolded,
} from "./function.js";
import { Turns } from "./turns.js";

const equals = comparison(isEqual);
const differs = comparison((a, b, context) => ops.not(isEqual(a, b, context)));
const atMost = comparison((a, b, context) => ops.not(isLess(b, a, context)));
const atLeast = comparison((a, b, context) => ops.not(isLess(a, b, context)));
const nullSafe = alike(2, 2, "comparison", ([a, b], context) =>
  boolean(ops.choose(anyMissing([a, b]), ops.and(a.missing, b.missing), isEqual(a, b, context))),
);
const not = typed([types.boolean], ([a]) => boolean(ops.equal(a.value, 0), a.missing));
const and = junction(0);
const coalesce: SqlFunction = { least: 1, most: Infinity, build: firstKnown };
const nullIf: SqlFunction = {
  least: 2,
  most: 2,
  build([first, second], context) {
    const value = first(early(context));
    return unless(isTrue(equals.build([() => value, second], context)), value);
  },
};
const ZERO: Value = { ...constantOf(types.integer, 0), isLiteral: true };

export const LOGIC: FunctionTable = {
  "=": equals,
  "==": equals,
  "<>": differs,
  "!=": differs,
  "<": comparison(isLess),
  ">": comparison((a, b, context) => isLess(b, a, context)),
  "<=": atMost,
  ">=": atLeast,
  "<=>": nullSafe,
  equal_null: nullSafe,
  between: {
    least: 3,
    most: 3,
    build([subject, low, high], context) {
      const value = subject(early(context), hintFrom(low.literal ? [low.literal] : []));
      if (context.failEarly) keepingRounding(value);
      const test =
        (bound: SqlFunction, end: Operand): Operand =>
        (inner) =>
          bound.build([() => value, end], inner);
      return and.build([test(atLeast, low), test(atMost, high)], context);
    },
  },
  in: { least: 2, most: Infinity, build: untilFound },
  and,
  or: junction(1),
  not,
  "!": not,
  isnull: generic(1, 1, ([a]) => boolean(a.missing)),
  isnotnull: generic(1, 1, ([a]) => boolean(ops.not(a.missing))),
  isnan: typed([types.double], ([a]) => boolean(isRealNaN(a))),
  when: { least: 2, most: Infinity, build: firstThatHolds },
  if: { least: 3, most: 3, build: firstThatHolds },
  coalesce,
  nvl: { ...coalesce, least: 2, most: 2 },
  ifnull: { ...coalesce, least: 2, most: 2 },
  zeroifnull: { least: 1, most: 1, build: ([a], context) => firstKnown([a, () => ZERO], context) },
  nvl2: {
    least: 3,
    most: 3,
    build: ([test, ...values], context) =>
      firstThatHolds([(inner) => boolean(ops.not(test(inner).missing)), ...values], context),
  },
  nullif: nullIf,
  nullifzero: generic(1, 1, ([a], context) => applied(nullIf, [a, ZERO], context)),
  nanvl: {
    least: 2,
    most: 2,
    build([first, second], context) {
      const given = first(context);
      const isNeeded = isRealNaN(cast(given, types.double, context));
      const inner = inBranch(context, isNeeded);
      const other = second(inner);
      const isFloat =
        given.type.kind === "float" && (other.type.kind === "float" || isNullType(other.type));
      const type = isFloat ? types.float : types.double;
      return chosen(isNeeded, cast(other, type, inner), cast(given, type, context));
    },
  },
  greatest: extreme(isLess),
  least: extreme((a, b, context) => isLess(b, a, context)),
  assert_true: {
    least: 1,
    most: 2,
    build([test], context) {
      throwsIf(context, ops.not(isTrue(condition(test, context))), "its assert_true does not hold");
      return nullOf(NULL_TYPE);
    },
  },
  raise_error: generic(1, 1, (_, context) => {
    throwsIf(context, ops.TRUE, "it calls raise_error");
    return nullOf(NULL_TYPE);
  }),
};

/** `decode(x, a, 1, b, 2, 0)`: the value after the first candidate that x is, be it null. */
export function decoded([subject, ...rest]: readonly Operand[], context: Context): Value {
  const isCandidate = (at: number): boolean => at % 2 === 0 && at < rest.length - 1;
  const test =
    (candidate: Operand): Operand =>
    (inner) =>
      nullSafe.build([subject, candidate], inner);
  const branches = rest.map((operand, at) => (isCandidate(at) ? test(operand) : operand));
  // With no default, the null is a string, which gives its type to the rest.
  return firstThatHolds(
    rest.length % 2 === 0 ? [...branches, () => nullOf(types.string)] : branches,
    context,
  );
}

/** A function of operands of one type. An input with no schema takes the type of a literal. */
export function alike(
  least: number,
  most: number,
  meeting: Meeting,
  build: Lowering,
  /** Whose null ends the evaluation. */
  ends?: "first" | "any",
): SqlFunction {
  return {
    least,
    most,
    build(operands, outer) {
      const context = ends === "any" ? unlessFolded(operands, outer) : outer;
      const hint = hintFrom(operands.slice(1).flatMap(({ literal }) => literal ?? []));
      const turns = new Turns();
      const first = turns.took(operands[0](context, hint), context);
      const inner = ends ? within(context, ops.not(first.missing)) : context;
      const later = ends ? turns.next(inner) : inner;
      const given = [
        first,
        ...operands.slice(1).map((operand) => operand(later, hint ?? hintFrom([first]))),
      ];
      const hasDecimal =
        meeting === "comparison" && given.some(({ type }) => type.kind === "decimal");
      if (hasDecimal && given.some(isBeyondLongs) && given.some(({ type }) => isIntegral(type)))
        givesUpIf(context, anyMissing(given), "a null meets a number that no long reaches");
      const type = typeOfAll(hasDecimal ? given.map(withOwnDigits) : given, meeting, context);
      const convert = (value: Value, own: Context): Value => cast(value, type, own);
      const each = (value: Value, at: number): Value => convert(value, at > 0 ? inner : context);
      const values = ends === "any" ? untilNull(given, context, convert) : given.map(each);
      return turns.ended(build(values, context));
    },
  };
}

/** Spark settles the order of a whole number and such a literal without looking, even for a null. */
function isBeyondLongs({ type, value, isLiteral }: Value): boolean {
  return !!isLiteral && type.kind === "decimal" && ops.is(reaches(value, 2 ** 63), 1);
}

function withOwnDigits(value: Value): Pick<Value, "type"> {
  return value.isLiteral && ["short", "integer", "long"].includes(value.type.kind)
    ? { type: asDecimal(value) }
    : value;
}

function hintFrom(values: readonly Pick<Value, "type">[]): DataType | undefined {
  return values.find(({ type }) => ["string", "date", "timestamp", "boolean"].includes(type.kind))
    ?.type;
}

function comparison(holds: (a: Value, b: Value, context: Context) => Node): SqlFunction {
  const build: Lowering = ([a, b], context) => boolean(holds(a, b, context), anyMissing([a, b]));
  return alike(2, 2, "comparison", build, "any");
}

/** A member is evaluated only until one matches, so only then can it throw. */
function untilFound([subject, ...listed]: readonly Operand[], context: Context): Value {
  const search: Lowering = (values, quiet) => {
    const [value, ...members] = values;
    let open = within(context, ops.not(value.missing));
    cast(subject(context, value.type), value.type, context);
    listed.forEach((member, at) => {
      cast(member(open, value.type), value.type, open);
      open = within(open, ops.or(members[at].missing, ops.not(isEqual(value, members[at], quiet))));
    });
    return isAmong(values, quiet);
  };
  const isFixed = listed.every(({ literal }) => literal && "value" in literal);
  return alike(2, Infinity, "union", isFixed ? isAmong : search, "first").build(
    [subject, ...listed],
    isFixed ? context : { ...context, fail() {}, failEarly: undefined },
  );
}

function isAmong([subject, ...listed]: readonly Value[], context: Context): Value {
  const keyOf = (member: Value): (string | number)[] => {
    const { value } = member;
    const isPlain = ops.is(isWide(member), 0) && !hasMicros(member) && known(member) !== null;
    return isPlain &&
      value.kind === "constant" &&
      typeof value.value !== "object" &&
      !Number.isNaN(value.value)
      ? [value.value]
      : [];
  };
  const others = listed.filter((member) => keyOf(member).length === 0);
  const isFound = ops.or(
    ops.isIn(subject.value, listed.flatMap(keyOf)),
    ...others.map((other) => isEqual(subject, other, context)),
  );
  return boolean(isFound, ops.or(subject.missing, ops.and(ops.not(isFound), anyMissing(others))));
}

/** `decisive` is the value that settles the result, after which no operand is evaluated. */
function junction(decisive: 0 | 1): SqlFunction {
  return {
    least: 2,
    most: Infinity,
    build(operands, context) {
      let [isSettled, hasNull] = [ops.FALSE, ops.FALSE];
      for (const operand of operands) {
        const { value, missing } = condition(operand, within(context, ops.not(isSettled)));
        [isSettled, hasNull] = [
          ops.or(isSettled, ops.equal(value, decisive)),
          ops.or(hasNull, missing),
        ];
      }
      return boolean(
        decisive ? isSettled : ops.not(isSettled),
        ops.and(hasNull, ops.not(isSettled)),
      );
    },
  };
}

export function condition(operand: Operand, context: Context): Value {
  return cast(operand(context, types.boolean), types.boolean, context);
}

interface Branch {
  readonly test: Node;
  readonly value: Value;
  /** The rows in which it is taken. */
  readonly context: Context;
}

/** The value of the first branch whose test holds, or else of the last. */
function firstOf(branches: readonly Branch[], context: Context): Value {
  const type = typeOfAll(
    branches.map(({ value }) => value),
    "union",
    context,
  );
  if (isNullType(type)) return nullOf(type);
  const values = branches.map((branch) => cast(branch.value, type, branch.context));
  // A long list is halved, so that a CASE of a thousand branches is not a thousand deep.
  const among = (start: number, end: number): Value => {
    if (end - start === 1) return values[start];
    const middle = start + (end - start > 8 ? (end - start) >> 1 : 1);
    const isEarly = ops.or(...branches.slice(start, middle).map(({ test }) => test));
    return chosen(isEarly, among(start, middle), among(middle, end));
  };
  return among(0, values.length);
}

/** Conditions and values in turn, and then the value for when none holds. Null does not hold. */
function firstThatHolds(given: readonly Operand[], context: Context): Value {
  const operands = given.length % 2 === 0 ? [...given, () => nullOf(NULL_TYPE)] : given;
  const branches: Branch[] = [];
  let open = context;
  let hint: DataType | undefined;
  for (let at = 0; at < operands.length; at += 2) {
    const isLast = at === operands.length - 1;
    const test = isLast ? ops.TRUE : isTrue(condition(operands[at], open));
    const taken = inBranch(open, test);
    hint ??= hintFrom(branches.slice(-1).map(({ value }) => value));
    branches.push({ test, value: operands[isLast ? at : at + 1](taken, hint), context: taken });
    open = inBranch(open, ops.not(test));
  }
  return firstOf(branches, context);
}

function firstKnown(operands: readonly Operand[], context: Context): Value {
  // The last operand is often a literal, which says what the others are.
  const hint = hintFrom(operands.flatMap(({ literal }) => literal ?? []));
  let open = context;
  const branches = operands.map((operand): Branch => {
    const value = operand(open, hint);
    const branch = { test: ops.not(value.missing), value, context: open };
    open = inBranch(open, value.missing);
    return branch;
  });
  return firstOf(branches, context);
}

/** Nulls are passed over. */
function extreme(isBeatenBy: (a: Value, b: Value, context: Context) => Node): SqlFunction {
  return alike(2, Infinity, "union", (values, context) =>
    values.reduce((best, next) => {
      const wins = ops.or(
        best.missing,
        ops.and(ops.not(next.missing), isBeatenBy(best, next, context)),
      );
      return { ...chosen(wins, next, best), missing: ops.and(best.missing, next.missing) };
    }),
  );
}
