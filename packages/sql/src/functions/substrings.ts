/** The parts of a text, and where they lie. */

import { type Node, nodesOf, ops, regex } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  boolean,
  chosen,
  constantOf,
  fixedNumber,
  fixedText,
  nullable,
  text,
  type Value,
  valued,
  within,
} from "../value.js";
import {
  applied,
  areKnown,
  byRow,
  type FunctionTable,
  INT,
  neverFolded,
  type Operand,
  optional,
  type SqlFunction,
  STRING,
  typed,
} from "./function.js";

const { string, integer } = types;
const { ANY, END, START, literal, repeat, sequence } = regex;
const substring = textOnly(
  byRow(
    [STRING, INT, optional(INT)],
    string,
    ([a, from, count]) => substringOf(a, from, count),
    ([a, from, count]) => {
      if (!areKnown(from, count)) return afterFirst(a, from, count);
      const start = fixedNumber(from);
      return text(
        ops.substring(a.value, start > 0 ? start - 1 : start, count && fixedNumber(count)),
      );
    },
  ),
);
const locate = byRow(
  [STRING, STRING, optional(INT)],
  integer,
  ([part, a, from = 1]) => (from < 1 ? 0 : positionOf(a, part, from)),
  ([part, a, from]) => (from ? undefined : position(a, part)),
);
/** A start that is null gives 0, whatever the texts are. */
const locateFrom = neverFolded({
  least: 2,
  most: 3,
  build(operands, context) {
    if (operands.length < 3) return locate.build(operands, context);
    const start = cast(operands[2](context), integer, context);
    const found = locate.build(
      operands.with(2, () => start),
      within(context, ops.not(start.missing)),
    );
    return chosen(start.missing, constantOf(integer, 0), found);
  },
});

export const SUBSTRINGS: FunctionTable = {
  substring,
  substr: substring,
  left: textOnly(
    typed([string, integer], ([a, count], context) =>
      applied(substring, [a, constantOf(integer, 1), count], context),
    ),
  ),
  right: typed([string, integer], ([a, count], context) => {
    // A count that is null gives null, as it is not at most 0.
    const size = valued(
      integer,
      ops.choose(ops.less(count.value, 0), 0, count.value),
      count.missing,
    );
    return applied(substring, [a, { ...size, value: ops.subtract(0, size.value) }, size], context);
  }),
  overlay: textOnly(
    byRow([STRING, STRING, INT, optional(INT)], string, ([a, part, at, count = -1]) => {
      const end = at + (count < 0 ? [...part].length : count);
      if (at === -(2 ** 31) || end >= 2 ** 31) throw new Unsupported("a position that overflows");
      return substringOf(a, 1, at - 1) + part + substringOf(a, end);
    }),
  ),
  contains: finding((a, part) => a.includes(part), literal),
  startswith: finding(
    (a, part) => a.startsWith(part),
    (part) => sequence(START, literal(part)),
  ),
  endswith: finding(
    (a, part) => a.endsWith(part),
    (part) => sequence(literal(part), END),
  ),
  instr: typed([string, string], ([a, part], context) => applied(locate, [part, a], context)),
  locate: locateFrom,
  position: locateFrom,
};

/** Spark has these for bytes too, and then gives bytes. */
export function textOnly(fn: SqlFunction): SqlFunction {
  const checked =
    (operand: Operand): Operand =>
    (context, hint) => {
      const value = operand(context, hint);
      if (value.type.kind === "binary") throw misplaced(value.type, "a string");
      return value;
    };
  return { ...fn, build: (operands, context) => fn.build(operands.map(checked), context) };
}

export function substringOf(given: string, from: number, count = 2 ** 31 - 1): string {
  const characters = [...given];
  const start = from > 0 ? from - 1 : from < 0 ? characters.length + from : 0;
  return characters.slice(Math.max(start, 0), Math.max(start + count, 0)).join("");
}

/** The texts whose positions were found by a search, with what was searched for. */
const searches = new WeakMap<Node, { readonly within: Node; readonly part: string }>();

/** `substring(s, instr(s, '@') + 1)` needs no position that varies: it is what follows the first `@`. */
function afterFirst(a: Value, from: Value, count?: Value): Value | undefined {
  const sum = nodesOf([from.value]).findLast((node) => node.kind === "arithmetic");
  const search = sum && searches.get(sum.inputs[0]);
  const isPast =
    search && sum.operator === "add" && ops.is(sum.inputs[1], 1) && [...search.part].length === 1;
  if (count || !isPast || search.within !== a.value || !isSameWhole(from.value, sum))
    return undefined;
  const rest = afterFirstOf(a.value, regex.charsOf(search.part));
  return text(ops.choose(ops.matches(a.value, literal(search.part)), rest, a.value));
}

/** What follows the first of some characters, or "" where the text has none of them. */
export function afterFirstOf(given: Node, set: regex.CharSet): Node {
  return ops.substring(ops.trim(given, regex.complement(set), "start"), 1);
}

/** Whether a node is the sum, but for where that is null. */
function isSameWhole(node: Node, sum: Node): boolean {
  return (
    node === sum ||
    (node.kind === "choose" &&
      ops.is(node.inputs[1], Number.NaN) &&
      isSameWhole(node.inputs[2], sum))
  );
}

function positionOf(given: string, part: string, from: number): number {
  const index = given.indexOf(part, [...given].slice(0, from - 1).join("").length);
  return part === "" ? 1 : index < 0 ? 0 : [...given.slice(0, index)].length + 1;
}

/** From 1, or 0 where the part does not occur. */
function position(a: Value, part: Value): Value | undefined {
  if (!areKnown(part)) return undefined;
  const pattern = literal(fixedText(part));
  const before = ops.length(ops.replace(a.value, sequence(pattern, repeat(ANY))));
  const result = nullable(
    integer,
    ops.choose(ops.matches(a.value, pattern), ops.add(before, 1), 0),
    a.missing,
  );
  searches.set(result.value, { within: a.value, part: fixedText(part) });
  return result;
}

function finding(
  holds: (a: string, part: string) => boolean,
  patternOf: (part: string) => regex.Pattern,
): SqlFunction {
  return textOnly(
    byRow(
      [STRING, STRING],
      types.boolean,
      ([a, part]) => holds(a, part),
      ([a, part]) =>
        areKnown(part)
          ? boolean(ops.matches(a.value, patternOf(fixedText(part))), a.missing)
          : undefined,
    ),
  );
}
