/** Texts that are measured, joined, trimmed, padded or replaced. */

import { itemsOf, type Node, ops, regex, upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { type Context, failsIf, type Session } from "../context.js";
import { UNTIL_NULL } from "../order.js";
import { call, textLiteral } from "../syntax/syntax.js";
import { isBetween } from "../time/calendar.js";
import type { Lowering } from "../tree.js";
import { arrayOf } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  areKnown,
  boolean,
  constantOf,
  fixedText,
  known,
  nullable,
  text,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { type Exactly, withExactFallback } from "../wide.js";
import { positionIn } from "./arrays.js";
import {
  type Builtin,
  bufferOf,
  byRow,
  type FunctionTable,
  generic,
  INT,
  LONG,
  macro,
  optional,
  rowByRow,
  STRING,
  textOnly,
  typed,
  withConstants,
} from "./function.js";
import { firstThatHolds } from "./logic.js";
import { partsBetween } from "./patterns.js";
import { atLeastZero } from "./substrings.js";

const { string, integer } = types;
const { literal } = regex;
/** A text that is put together piece by piece goes to a file up to this length. */
const MAX_PLACES = 64;
/** One whose length varies by row is cut from a constant that has this length. */
const MAX_FILL = 1024;

const length = generic(1, 1, ([{ type }]) =>
  type.kind === "binary"
    ? rowByRow(integer, ([bytes]) => bufferOf(bytes).length)
    : {
        takes: [string],
        gives: integer,
        lower: ([a]) => valued(integer, ops.length(a.value), a.missing),
      },
);
const character = byRow([LONG], string, ([code]) =>
  code < 0n ? "" : String.fromCharCode(Number(code % 256n)),
);

export const STRINGS = {
  length,
  len: length,
  char_length: length,
  character_length: length,
  octet_length: byteLength(1),
  bit_length: byteLength(8),
  reverse: generic(1, 1, ([{ type }], { flags }) => {
    if (type.kind === "array") return rowByRow(type, ([items]) => itemsOf(items).toReversed());
    if (type.kind === "binary" && flags.has("reversesBytes"))
      return rowByRow(type, ([bytes]) => bufferOf(bytes).reverse());
    return { takes: [string], gives: string, lower: ([a]) => text(ops.reverse(a.value)) };
  }),
  // With two operands, the first three take the characters first, and the others the text.
  trim: trimming("both", true),
  ltrim: trimming("start", true),
  rtrim: trimming("end", true),
  btrim: trimming("both", false),
  trim_leading: trimming("start", false),
  trim_trailing: trimming("end", false),
  lpad: padding("start"),
  rpad: padding("end"),
  repeat: byRow([STRING, INT], string, ([a, times]) => repeated(a, times), repeatedPlainly),
  space: macro(1, 1, ([count]) => call("repeat", textLiteral(" "), count)),
  replace: byRow(
    [STRING, STRING, optional(STRING)],
    string,
    ([a, old, fresh = ""]) => (old === "" ? a : a.split(old).join(fresh)),
    ([a, old, fresh]) => {
      if (!areKnown(old, fresh)) return undefined;
      return fixedText(old) === ""
        ? a
        : text(ops.replace(a.value, literal(fixedText(old)), fresh ? fixedText(fresh) : ""));
    },
  ),
  translate: byRow(
    [STRING, STRING, STRING],
    string,
    ([a, from, to], session) => {
      const changes = changesOf(from, to, session);
      return [...a].map((each) => changes.get(each) ?? each).join("");
    },
    ([a, from, to], context) =>
      areKnown(from, to)
        ? translated(a, changesOf(fixedText(from), fixedText(to), context))
        : undefined,
  ),
  find_in_set: typed([string, string], integer, ([item, list], context) => {
    const fixed = known(list);
    const items = fixed
      ? constantOf(arrayOf(string), String(fixed).split(","))
      : partsBetween(list, literal(","));
    return positionIn(items, item, context);
  }),
  elt: textOnly(
    typed([integer, string], string, picked, {
      maxArgs: Infinity,
      order: {
        takesNext: (before) => (before[0] ? ops.equal(before[0].value, before.length) : ops.TRUE),
      },
    }),
  ),
  quote: typed([string], string, ([a]) =>
    text(ops.join("'", ops.replace(a.value, literal("'"), "\\'"), "'")),
  ),
  ascii: byRow([STRING], integer, ([a]) => a.codePointAt(0) ?? 0),
  char: character,
  chr: character,
} satisfies FunctionTable;

/** The first code point that takes two bytes, three and four. */
const LONGER_FROM = [0x80, 0x800, 0x10000];

function byteLength(unit: number): Builtin {
  const lower: Lowering = ([{ value, missing }]) => {
    const longer = LONGER_FROM.map((first) =>
      ops.replace(value, regex.oneOf(regex.range(0, first - 1))),
    );
    const bytes = longer.reduce((sum, part) => ops.add(sum, ops.length(part)), ops.length(value));
    return valued(integer, ops.multiply(bytes, unit), missing);
  };
  return generic(1, 1, ([{ type }]) =>
    type.kind === "binary"
      ? rowByRow(integer, ([bytes]) => bufferOf(bytes).length * unit)
      : { takes: [string], gives: integer, lower },
  );
}

function repeated(part: string, times: number): string {
  if (part.length * times > 2 ** 24)
    throw new Unsupported("a text of more than 16 million characters");
  return part.repeat(Math.max(times, 0));
}

/** So many characters of a text that goes on repeating. */
function filler(pad: string, count: number): string {
  if (pad === "" || count <= 0) return "";
  return [...repeated(pad, Math.ceil(count / [...pad].length))].slice(0, count).join("");
}

/** `finish` is handed the `filler` of a count that varies by row. */
function withFiller(
  pad: string,
  count: Node,
  context: Context,
  finish: (fill: Node) => Node,
  exactly: Exactly,
): Value {
  const fill = ops.slice(ops.constant(filler(pad, MAX_FILL)), ops.constant(0), atLeastZero(count));
  const rows = ops.or(ops.greater(count, MAX_FILL), ops.less(count, -(2 ** 31)));
  const reason = `a file can add no more than ${MAX_FILL} characters`;
  return withExactFallback(context, { rows, reason }, () => text(finish(fill)), exactly);
}

function repeatedPlainly(
  [a, times]: Values,
  context: Context,
  exactly: Exactly,
): Value | undefined {
  const [part, count] = [known(a), known(times)];
  if (typeof part === "string" && count === undefined) {
    const size = ops.multiply(times.value, [...part].length);
    return withFiller(part, size, context, (fill) => fill, exactly);
  }
  if (typeof count !== "number" || count > MAX_PLACES) return undefined;
  return nullable(string, ops.join(...upTo(Math.max(count, 0)).map(() => a.value)), a.missing);
}

function padding(side: "start" | "end"): Builtin {
  const inOrder = <T>(kept: T, fill: T): T[] => (side === "start" ? [fill, kept] : [kept, fill]);
  return textOnly(
    byRow(
      [STRING, INT, optional(STRING)],
      string,
      ([a, size, pad = " "]) => {
        if (size - [...a].length < -(2 ** 31)) throw new Unsupported("a length that overflows");
        const kept = [...a].slice(0, Math.max(size, 0)).join("");
        return inOrder(kept, filler(pad, size - [...a].length)).join("");
      },
      ([a, count, given], context, exactly) => {
        if (!areKnown(given)) return undefined;
        const [pad, size, length] = [
          given ? fixedText(given) : " ",
          known(count),
          ops.length(a.value),
        ];
        const kept = ops.slice(a.value, ops.constant(0), atLeastZero(count.value));
        const finish = (fill: Node): Node => ops.join(...inOrder(kept, fill));
        if (typeof size !== "number" || size > MAX_PLACES)
          return withFiller(pad, ops.subtract(count.value, length), context, finish, exactly);
        const keys = upTo(Math.max(size, 0));
        const values = keys.map((each) => filler(pad, size - each));
        return text(finish(ops.lookUp(length, { keys, values, otherwise: "" })));
      },
    ),
  );
}

/** The first place of a character counts. */
function changesOf(from: string, to: string, { flags }: Session): Map<string, string> {
  const targets = [...to].map((each) =>
    each === "\0" && flags.has("translatesNulAway") ? "" : each,
  );
  return new Map(
    [...from].map((each, at): [string, string] => [each, targets[at] ?? ""]).reverse(),
  );
}

/** One replacement for each target, unless one would change what another has put in. */
function translated(a: Value, changes: ReadonlyMap<string, string>): Value | undefined {
  const sourcesOf = (target: string): string[] =>
    [...changes.keys()].filter((each) => changes.get(each) === target);
  const groups = [...new Set(changes.values())].map(
    (target) => [target, sourcesOf(target)] as const,
  );
  const isChained = groups.some(([target]) => (changes.get(target) ?? target) !== target);
  if (groups.length > MAX_PLACES || isChained) return undefined;
  const withTarget = (node: Node, [target, sources]: (typeof groups)[number]): Node =>
    ops.replace(node, regex.either(...sources.map(literal)), target);
  return text(groups.reduce(withTarget, a.value));
}

/** By default Spark trims blanks alone, and no tabs. */
function trimming(side: "start" | "end" | "both", takesCharactersFirst: boolean): Builtin {
  const trim = withConstants(
    (at) => at > 0,
    string,
    ([a, characters]) => {
      const set = regex.union(
        ...[...(characters ? fixedText(characters) : " ")].map(regex.charsOf),
      );
      return text(ops.trim(a.value, set, side));
    },
  );
  const lower: Lowering = (values, context) =>
    trim(takesCharactersFirst ? values.toReversed() : values, context);
  const order = { ...UNTIL_NULL, isReversed: takesCharactersFirst };
  return typed([string, string], string, lower, { minArgs: 1, order });
}

function picked([{ value, missing }, ...options]: Values, context: Context): Value {
  const isBeyond = ops.and(ops.not(missing), ops.not(isBetween(value, 1, options.length)));
  failsIf(context, isBeyond, "has no such operand");
  const branches = options.flatMap((option, at) => [boolean(ops.equal(value, at + 1)), option]);
  return firstThatHolds(branches, string);
}
