/** Texts that are measured, joined, trimmed, padded or replaced. */

import { itemsOf, ops, regex, upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { rowWise, rowWiseWithNulls } from "../rows/row-wise.js";
import { isBetween } from "../time/calendar.js";
import { arrayOf } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  type Context,
  chosen,
  failsIf,
  fixedNumber,
  fixedText,
  nullable,
  nullOf,
  type Session,
  text,
  type Value,
  valued,
  within,
} from "../value.js";
import {
  applied,
  areKnown,
  bufferOf,
  byRow,
  bytesOf,
  type FunctionTable,
  generic,
  INT,
  LONG,
  neverFolded,
  type Operand,
  optional,
  type SqlFunction,
  STRING,
  strict,
  typed,
  withConstants,
} from "./function.js";
import { substringOf, textOnly } from "./substrings.js";

const { string, integer } = types;
const { literal } = regex;
/** A text that is put together piece by piece goes to a file up to this length. */
const MOST_PLACES = 64;

const length = strict(1, 1, ([a], context) =>
  a.type.kind === "binary"
    ? applied(byteLength(1), [a], context)
    : valued(integer, ops.length(cast(a, string, context).value), a.missing),
);
const character = byRow([LONG], string, ([code]) =>
  code < 0n ? "" : String.fromCharCode(Number(code % 256n)),
);
export const STRINGS: FunctionTable = {
  length,
  len: length,
  char_length: length,
  character_length: length,
  octet_length: byteLength(1),
  bit_length: byteLength(8),
  concat_ws: generic(1, Infinity, joinedKnown),
  // With two operands, the first three take the characters first, and the others the text.
  trim: trimming("both", true),
  ltrim: trimming("start", true),
  rtrim: trimming("end", true),
  btrim: trimming("both", false),
  trim_leading: trimming("start", false),
  trim_trailing: trimming("end", false),
  lpad: padding("start"),
  rpad: padding("end"),
  repeat: byRow([STRING, INT], string, ([a, times]) => repeated(a, times)),
  space: byRow([INT], string, ([count]) => repeated(" ", count)),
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
  find_in_set: byRow(
    [STRING, STRING],
    integer,
    ([item, list]) => list.split(",").indexOf(item) + 1,
  ),
  elt: { least: 2, most: Infinity, build: picked },
  ascii: byRow([STRING], integer, ([a]) => a.codePointAt(0) ?? 0),
  char: character,
  chr: character,
};

function byteLength(unit: number): SqlFunction {
  return strict(1, 1, ([a], context) =>
    rowWise([bytesOf(a, context)], integer, context, ([bytes]) => bufferOf(bytes).length * unit),
  );
}

export function repeated(part: string, times: number): string {
  if (part.length * times > 2 ** 24)
    throw new Unsupported("a text of more than 16 million characters");
  return part.repeat(Math.max(times, 0));
}

function padding(side: "start" | "end"): SqlFunction {
  const filler = (pad: string, count: number): string =>
    pad === "" || count <= 0
      ? ""
      : [...repeated(pad, Math.ceil(count / [...pad].length))].slice(0, count).join("");
  return textOnly(
    byRow(
      [STRING, INT, optional(STRING)],
      string,
      ([a, size, pad = " "]) => {
        if (size - [...a].length < -(2 ** 31)) throw new Unsupported("a length that overflows");
        const [kept, fill] = [substringOf(a, 1, size), filler(pad, size - [...a].length)];
        return side === "start" ? fill + kept : kept + fill;
      },
      ([a, count, pad]) => {
        if (!areKnown(count, pad) || fixedNumber(count) > MOST_PLACES) return undefined;
        const size = Math.max(fixedNumber(count), 0);
        const values = upTo(size).map((length) =>
          filler(pad ? fixedText(pad) : " ", size - length),
        );
        const [kept, fill] = [
          ops.substring(a.value, 0, size),
          ops.lookUp(ops.length(a.value), { keys: upTo(size), values, otherwise: "" }),
        ];
        return text(side === "start" ? ops.join(fill, kept) : ops.join(kept, fill));
      },
    ),
  );
}

/** The first place of a character counts. Before Spark 4.3, to change one to NUL is to delete it. */
function changesOf(from: string, to: string, { release }: Session): Map<string, string> {
  const targets = [...to].map((each) => (each === "\0" && release.isBefore(4, 3) ? "" : each));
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
  if (
    groups.length > MOST_PLACES ||
    groups.some(([target]) => (changes.get(target) ?? target) !== target)
  )
    return undefined;
  return text(
    groups.reduce(
      (node, [target, sources]) => ops.replace(node, regex.either(...sources.map(literal)), target),
      a.value,
    ),
  );
}

function joinedKnown([first, ...given]: readonly Value[], context: Context): Value {
  const separator = cast(first, string, context);
  const parts = given.map((part) =>
    cast(part, part.type.kind === "array" ? arrayOf(string) : string, context),
  );
  if (parts.some(({ type }) => type.kind === "array")) {
    return rowWiseWithNulls([separator, ...parts], string, context, ([mark, ...data]) =>
      mark === null
        ? null
        : data
            .flatMap((part) => (typeof part === "string" ? part : itemsOf(part)))
            .filter((part) => part !== null)
            .join(String(mark)),
    );
  }
  const joined = parts.reduce((soFar, { value, missing }) => {
    const both = ops.choose(missing, soFar, ops.join(soFar, separator.value, value));
    return ops.choose(ops.isNull(soFar), value, both);
  }, ops.constant(null));
  return nullable(string, ops.choose(ops.isNull(joined), "", joined), separator.missing);
}

/** By default Spark trims blanks alone, and no tabs. */
function trimming(side: "start" | "end" | "both", takesCharactersFirst: boolean): SqlFunction {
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
  const fn = neverFolded(typed([string, string], trim, { least: 1 }));
  return {
    ...fn,
    build: (operands, context) =>
      fn.build(takesCharactersFirst ? operands.toReversed() : operands, context),
  };
}

function picked([first, ...options]: readonly Operand[], context: Context): Value {
  const { value, missing } = cast(first(context), integer, context);
  failsIf(
    context,
    ops.and(ops.not(missing), ops.not(isBetween(value, 1, options.length))),
    "elt has no such operand",
  );
  return options.reduceRight((later: Value, option, at) => {
    const isTaken = ops.equal(value, at + 1);
    const inner = within(context, isTaken);
    return chosen(isTaken, textOnly(typed([string], ([a]) => a)).build([option], inner), later);
  }, nullOf(string));
}
