import { isConstant, type Node, ops, regex } from "@pipeport/plan";
import { Unimplemented } from "./faults.js";
import { formattedMoment, formattedNumber } from "./formats.js";
import { type BuiltIn, test } from "./functions.js";
import { patternOf, replaced } from "./text-index.js";
import { cast, derived, isMissing, numeric, secondsOf, type Value } from "./value.js";

/** Java's `trim` takes every control character. */
const BLANKS = regex.range(0, 0x20);

export const TEXT_FUNCTIONS: Readonly<Record<string, BuiltIn>> = {
  lowercase: onText(1, (text) => ops.lower(text)),
  uppercase: onText(1, ops.upper),
  trimBlanks: onText(1, (text) => ops.trim(text, BLANKS)),
  substring: onText(3, (text, [start, length]) =>
    ops.substring(text, Number(start) - 1, Number(length)),
  ),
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
    build: ([value, format], user) =>
      derived(formattedNumber(numeric(value, user), fixed(format, user)), "string", [value]),
  },
  formatDatetime: {
    least: 2,
    build: ([value, format], user) =>
      derived(formattedMoment(secondsOf(value), fixed(format, user)), "string", [value]),
  },
};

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
