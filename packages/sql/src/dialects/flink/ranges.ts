/** Flink's planner merges the tests that hold one column to numbers, which NaN and -0 can tell. */
import { isDeepStrictEqual } from "node:util";
import { isNumeric, types } from "@pipeport/table";
import { decimal } from "../../coercion.js";
import type { FunctionTable, SqlFunction } from "../../functions/function.js";
import { infallible } from "../../rows/row-wise.js";
import { call, type Expression, partsOf, truth } from "../../syntax/syntax.js";
import { isFloating } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { type Context, givesUpIf, isRealNaN, type Value } from "../../value.js";
import { isNegativeZero } from "./numbers.js";

type Literal = Extract<Expression, { kind: "literal" }>;
type Call = Extract<Expression, { kind: "call" }>;

/** A test of a subject against a number, with the subject on the left. */
interface Range {
  readonly subject: Expression;
  readonly sign: string;
  readonly bound: Literal;
}

const MIRRORED = new Map([
  ["<", ">"],
  [">", "<"],
  ["<=", ">="],
  [">=", "<="],
  ["=", "="],
  ["<>", "<>"],
  ["!=", "<>"],
]);

const MERGED = "meets tests that the planner merges";

/** What is done about a subject for which the merging could matter. */
const DOUBTS = {
  "unless NaN"(subject: Value, context: Context): void {
    givesUpIf(context, isRealNaN(subject), `NaN ${MERGED}`);
  },
  "unless -0"(subject: Value, context: Context): void {
    if (isFloating(subject.type)) givesUpIf(context, isNegativeZero(subject), `-0 ${MERGED}`);
  },
  "unless cut"({ type }: Value): void {
    if (!isFloating(type)) throw new Unsupported(`an IN that casts a fraction and ${MERGED}`);
  },
  "unless rounded"({ type }: Value): void {
    if (type.kind === "float") throw new Unsupported(`an IN that rounds a fraction and ${MERGED}`);
  },
};

type Doubt = keyof typeof DOUBTS;

/** Each gives its first operand, and doubts its second. No statement can name them. */
export const DOUBTED: FunctionTable = Object.fromEntries(
  Object.entries(DOUBTS).map(([name, doubt]): [string, SqlFunction] => [
    name,
    {
      least: 2,
      most: 2,
      build([test, subject], context) {
        const result = test(context);
        doubt(subject(infallible(context)), context);
        return result;
      },
    },
  ]),
);

export function withMergedRanges(expression: Expression): Expression {
  if (expression.kind === "cast")
    return { ...expression, operand: withMergedRanges(expression.operand) };
  if (expression.kind !== "call") return expression;
  if (!isJunction(expression))
    return { ...expression, operands: expression.operands.map(withMergedRanges) };
  const { name } = expression;
  const links = linksOf(expression);
  const guessed = links.map(withStandIns);
  const [ranges, groups] = [orderRangesIn(links), bySubject(guessed)];
  // A chain that is all about one column is sure to be merged. Any other may be.
  if (ranges?.[0].subject.kind === "column" && groups[0]?.length === links.length) {
    if (name === "or" && coverAll(ranges)) return settled(ranges[0].subject, true);
    return call(
      name,
      ...inOneType(ranges).map(({ subject, sign, bound }) => call(sign, subject, bound)),
    );
  }
  return groups.reduce(
    (chain, tests) => {
      const [{ subject }] = rangesIn(tests[0]);
      return doubtsOf(name, tests).reduce((test, doubt) => call(doubt, test, subject), chain);
    },
    call(name, ...links.map(withMergedRanges)),
  );
}

/** For a number that the planner computes before it merges, such as `1 + 1`. */
const STAND_IN: Literal = { kind: "literal", type: types.integer, value: 0 };

function withStandIns(test: Expression): Expression {
  if (test.kind !== "call") return test;
  const { name, operands } = test;
  if (isJunction(test) || name === "not") return call(name, ...operands.map(withStandIns));
  const isComputed = (operand: Expression): boolean =>
    operand.kind !== "literal" &&
    partsOf(operand).every((part) =>
      part.kind === "literal" ? part.value !== null : part.kind !== "column",
    );
  return MIRRORED.has(name) || name === "in"
    ? call(name, ...operands.map((operand) => (isComputed(operand) ? STAND_IN : operand)))
    : test;
}

/** The values for which merging these tests of one subject could change their chain's answer. */
function doubtsOf(chain: string, tests: readonly Expression[]): Doubt[] {
  const parts = tests.flatMap(partsOf);
  const fractions = parts.flatMap(listedFractions);
  const doubts: [Doubt, boolean][] = [
    ["unless NaN", changesNaN(chain, tests)],
    ["unless -0", parts.includes(STAND_IN) || changesZero(tests)],
    ["unless cut", fractions.length > 0],
    ["unless rounded", fractions.some((fraction) => Math.fround(fraction) !== fraction)],
  ];
  return doubts.flatMap(([doubt, applies]) => (applies ? doubt : []));
}

function changesNaN(chain: string, tests: readonly Expression[]): boolean {
  const isOr = chain === "or";
  const given = orderRangesIn(tests);
  // A list of values stays one when it is merged.
  if (!given) return tests.flatMap(rangesIn).some(({ sign }) => sign !== (isOr ? "=" : "<>"));
  if (given.some(({ bound }) => bound === STAND_IN))
    return isOr || given.every(({ sign }) => sign[0] === ">");
  const merged = inOneType(given);
  return isOr
    ? given.some(holdsNaN) !== (merged.some(holdsNaN) || coverAll(merged))
    : given.every(holdsNaN) !== merged.every(holdsNaN);
}

/** Only beside a decimal is -0 below 0. */
function changesZero(tests: readonly Expression[]): boolean {
  const given = orderRangesIn(tests);
  const merged = given && inOneType(given);
  return tests
    .flatMap(rangesIn)
    .some(
      ({ bound }, at) =>
        numberOf(bound) === 0 && (!merged || isDecimal(bound) !== isDecimal(merged[at].bound)),
    );
}

function listedFractions(test: Expression): number[] {
  if (test.kind !== "call" || test.name !== "in") return [];
  const members = rangesIn(test).map(({ bound }) => numberOf(bound));
  return members.filter((member) => !Number.isInteger(member));
}

function holdsNaN({ sign, bound }: Range): boolean {
  return sign.startsWith(">") && isDecimal(bound);
}

function isDecimal({ type }: Literal): boolean {
  return type.kind === "decimal";
}

/** One for each test, if each is a `<`, a `<=`, a `>` or a `>=`. */
function orderRangesIn(tests: readonly Expression[]): Range[] | undefined {
  const each = tests.map(rangesIn);
  return each.every((ranges) => ranges.length === 1 && !isEquality(ranges[0].sign))
    ? each.flat()
    : undefined;
}

/** The answer, or null where the subject is. */
export function settled(subject: Expression, value: boolean): Expression {
  return call("when", call("isnotnull", subject), truth(value));
}

function isJunction(test: Expression): boolean {
  return test.kind === "call" && (test.name === "and" || test.name === "or");
}

function isEquality(sign: string): boolean {
  return sign === "=" || sign === "<>";
}

/** The operands of a chain of AND, or of OR, however it is bracketed. */
function linksOf({ name, operands }: Call): Expression[] {
  return operands.flatMap((each) =>
    each.kind === "call" && each.name === name ? linksOf(each) : each,
  );
}

/** A cast to the column's own type is dropped. */
function mayBeColumn(subject: Expression): boolean {
  return subject.kind === "cast" ? mayBeColumn(subject.operand) : subject.kind === "column";
}

/** The links that test one column, for each that has several. */
function bySubject(links: readonly Expression[]): Expression[][] {
  const groups: { subject: Expression; tests: Expression[] }[] = [];
  for (const link of links) {
    const subject = rangesIn(link).at(0)?.subject;
    if (!subject || !mayBeColumn(subject)) continue;
    const group = groups.find((each) => isDeepStrictEqual(each.subject, subject));
    if (group) group.tests.push(link);
    else groups.push({ subject, tests: [link] });
  }
  return groups.map(({ tests }) => tests).filter(({ length }) => length > 1);
}

/** None, unless a test does nothing but hold one subject to numbers. */
function rangesIn(test: Expression): Range[] {
  if (test.kind !== "call") return [];
  const { name, operands } = test;
  const [first, ...others] = operands;
  if (name === "not") return rangesIn(first).map((range) => ({ ...range, sign: "<>" }));
  if (isJunction(test)) {
    const each = operands.map(rangesIn);
    const isAlike = ([range]: Range[]): boolean =>
      range !== undefined && isDeepStrictEqual(range.subject, each[0][0].subject);
    return each.every(isAlike) ? each.flat() : [];
  }
  const mirrored = MIRRORED.get(name);
  if (!mirrored && name !== "in") return [];
  if (mirrored && isNumber(first))
    return isNumber(others[0]) ? [] : [{ subject: others[0], sign: mirrored, bound: first }];
  const sign = MIRRORED.get(mirrored ?? "=") ?? name;
  return others.every(isNumber) ? others.map((bound) => ({ subject: first, sign, bound })) : [];
}

function isNumber(operand: Expression): operand is Literal {
  return operand.kind === "literal" && isNumeric(operand.type);
}

function numberOf({ type, value }: Literal): number {
  return type.kind === "decimal" ? Number(`${value}e-${type.scale}`) : Number(value);
}

/** Whether every number is in one of the ranges. The planner then runs no test, so NaN is too. */
function coverAll(ranges: readonly Range[]): boolean {
  const [lower, upper] = ["<", ">"].map((side) => ranges.filter(({ sign }) => sign[0] === side));
  return lower.some((below) =>
    upper.some((above) => {
      const [end, start] = [numberOf(below.bound), numberOf(above.bound)];
      return start < end || (start === end && `${below.sign}${above.sign}`.includes("="));
    }),
  );
}

/** The bounds become doubles if one is, and else decimals if one is. */
function inOneType(ranges: readonly Range[]): Range[] {
  const kinds = ranges.map(({ bound }) => bound.type.kind);
  const widened = (bound: Literal): Literal => {
    if (kinds.includes("double")) return { ...bound, type: types.double, value: numberOf(bound) };
    if (!kinds.includes("decimal") || bound.type.kind === "decimal") return bound;
    const digits = String(bound.value);
    return { ...bound, type: decimal(digits.length, 0), value: BigInt(digits) };
  };
  return ranges.map((range) => ({ ...range, bound: widened(range.bound) }));
}
