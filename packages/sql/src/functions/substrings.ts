/** The parts of a text, and where they lie. */

import { isConstant, type Node, ops, regex } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { type Context, unsupportedIf } from "../context.js";
import { ANY_ORDER } from "../order.js";
import { call, integerLiteral } from "../syntax/syntax.js";
import {
  anyMissing,
  boolean,
  known,
  nullable,
  text,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { amended, type Builtin, type FunctionTable, macro, textOnly, typed } from "./function.js";
import { fromZero } from "./members.js";

const { string, integer } = types;
const { END, START, literal, sequence } = regex;

const substring = textOnly(
  typed(
    [string, integer, integer],
    string,
    ([a, from, count], context) => {
      if (!count)
        unsupportedIf(context, ops.equal(from.value, -(2 ** 31)), "has a position that overflows");
      return text(substringOf(a.value, from.value, count?.value));
    },
    { minArgs: 2 },
  ),
);
/** A start that is null gives 0, whatever the texts are. */
const locate = typed([string, string, integer], integer, positionOf, { minArgs: 2 });
const locateFrom = amended(locate, (_, { length }) => (length > 2 ? { order: ANY_ORDER } : {}));

export const SUBSTRINGS = {
  substring,
  substr: substring,
  left: macro(2, 2, ([a, count]) => call("substring", a, integerLiteral(1), count)),
  right: typed([string, integer], string, ([a, count]) => {
    const size = atLeastZero(count.value);
    return text(substringOf(a.value, ops.subtract(0, size), size));
  }),
  overlay: textOnly(typed([string, string, integer, integer], string, overlaid, { minArgs: 3 })),
  contains: finding(literal, (a, part) => ops.greater(ops.position(a, part), 0)),
  startswith: finding(
    (part) => sequence(START, literal(part)),
    (a, part) => ops.equal(ops.position(a, part), 1),
  ),
  endswith: finding(
    (part) => sequence(literal(part), END),
    (a, part) => ops.equal(sliceOf(a, ops.subtract(ops.length(a), ops.length(part))), part),
  ),
  instr: typed([string, string], integer, ([a, part]) => positionOf([part, a])),
  locate: locateFrom,
  position: locateFrom,
} satisfies FunctionTable;

export function atLeastZero(x: Node): Node {
  return ops.clamp(x, 0, Infinity);
}

/** `start` is from 0. The places before the text count towards the length. */
function sliceOf(a: Node, start: Node, count?: Node): Node {
  const first = atLeastZero(start);
  const length = count
    ? atLeastZero(ops.subtract(ops.add(start, count), first))
    : ops.constant(Infinity);
  return ops.slice(a, first, length);
}

/** `from` counts from 1, or back from -1. */
function substringOf(a: Node, from: Node, count?: Node): Node {
  const start = fromZero(from);
  const [first, length] = [start, count ?? ops.constant(Infinity)].map((node) =>
    isConstant(node) ? Number(node.value) : Number.NaN,
  );
  if (!Number.isNaN(first + length)) return ops.substring(a, first, length);
  return sliceOf(a, ops.choose(ops.less(start, 0), ops.add(ops.length(a), start), start), count);
}

/** From 1, or 0 where the part does not occur. */
function positionOf([part, a, from]: Values): Value {
  const missing = anyMissing([part, a]);
  if (!from) return valued(integer, ops.position(a.value, part.value), missing);
  const skipped = ops.subtract(from.value, 1);
  const found = ops.position(sliceOf(a.value, skipped), part.value);
  const isFirst = ops.or(ops.equal(found, 0), ops.equal(part.value, ""));
  const position = ops.choose(isFirst, found, ops.add(found, skipped));
  const node = ops.choose(ops.atLeast(skipped, 0), position, 0);
  return nullable(integer, node, ops.and(missing, ops.not(from.missing)));
}

function overlaid([a, part, at, given]: Values, context: Context): Value {
  const count = given?.value ?? ops.constant(-1);
  const end = ops.add(at.value, ops.choose(ops.less(count, 0), ops.length(part.value), count));
  const overflows = ops.or(ops.equal(at.value, -(2 ** 31)), ops.atLeast(end, 2 ** 31));
  unsupportedIf(context, overflows, "has a position that overflows");
  const before = substringOf(a.value, ops.constant(1), ops.subtract(at.value, 1));
  return text(ops.join(before, part.value, substringOf(a.value, end)));
}

/** A part that is a constant is sought as a pattern. */
function finding(
  patternOf: (part: string) => regex.Pattern,
  holds: (a: Node, part: Node) => Node,
): Builtin {
  return textOnly(
    typed([string, string], types.boolean, ([a, part]) => {
      const fixed = known(part);
      const flag =
        typeof fixed === "string"
          ? ops.matches(a.value, patternOf(fixed))
          : holds(a.value, part.value);
      return boolean(flag, anyMissing([a, part]));
    }),
  );
}
