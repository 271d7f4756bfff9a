import { isConstant, type Node, ops, regex } from "@pipeport/plan";
import { Unimplemented } from "./faults.js";
import { formattedAsBest, formattedMoment, formattedNumber } from "./formats.js";
import { type BuiltIn, test } from "./functions.js";
import { patternOf, replaced } from "./patterns.js";
import { cast, derived, isMissing, numeric, secondsOf, type Value } from "./value.js";

/** Java's `trim` takes every control character. */
const BLANKS = regex.range(0, 0x20);

export const TEXT_FUNCTIONS: Readonly<Record<string, BuiltIn>> = {
  lowercase: onText(1, (text) => ops.lower(text)),
  uppercase: onText(1, ops.upper),
  trimBlanks: onText(1, (text) => ops.trim(text, BLANKS)),
  substring: { least: 3, build: substring },
  replace: onText(3, (text, [pattern, replacement]) => replaced(text, pattern, replacement)),
  stringLength: {
    least: 1,
    build: ([text]) => derived(ops.length(textOf(text)), "integer", [text]),
  },
  matches: {
    least: 2,
    build: ([text, pattern], user) =>
      test([text], ops.matches(textOf(text), patternOf(fixed(pattern, user)))),
  },
  // A missing operand adds nothing.
  concat: {
    least: 1,
    most: Infinity,
    build: (operands) =>
      derived(
        ops.join(...operands.map((at) => ops.choose(isMissing(at), "", textOf(at)))),
        "string",
        operands,
      ),
  },
  formatNumber: {
    least: 2,
    build([value, format], user) {
      const x = numeric(value, user);
      if (format.type === "string")
        return derived(formattedNumber(x, fixed(format, user)), "string", [value]);
      const { text, isUnknown } = formattedAsBest(x, Number(fixed(format, user)));
      return derived(text, "string", [value, { invalid: isUnknown }]);
    },
  },
  formatDatetime: {
    least: 2,
    build: ([value, format], user) =>
      derived(formattedMoment(secondsOf(value), fixed(format, user)), "string", [value]),
  },
};

/** It counts from 1. */
function substring([text, ...bounds]: readonly Value[], user: string): Value {
  const [start, length] = bounds.map((bound) => numeric(bound, user));
  const isOutside = ops.or(ops.less(start, 1), ops.less(length, 0));
  const [from, count] = [ops.subtract(start, 1), length].map((x) => ops.choose(isOutside, 0, x));
  const invalid = ops.and(isOutside, ops.not(isMissing(text)));
  return derived(ops.slice(textOf(text), from, count), "string", [text, ...bounds, { invalid }]);
}

function textOf(value: Value): Node {
  return cast(value, "string").node;
}

function fixed({ node }: Value, user: string): string {
  if (isConstant(node)) return String(node.value);
  throw new Unimplemented(`${user} with an operand that varies`);
}

/** A function of a text and some constants. */
function onText(count: number, build: (text: Node, constants: string[]) => Node): BuiltIn {
  return {
    least: count,
    build([text, ...others], user) {
      return derived(
        build(
          textOf(text),
          others.map((other) => fixed(other, user)),
        ),
        "string",
        [text],
      );
    },
  };
}
