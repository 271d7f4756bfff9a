import { itemsOf, type Node, nodesOf, ops, regex, upTo, withSigmas } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { rowWise, rowWiseWithNulls } from "../rows/row-wise.js";
import { isBetween } from "../time/calendar.js";
import { arrayOf, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  boolean,
  type Context,
  chosen,
  constantOf,
  failsIf,
  fixedNumber,
  fixedText,
  nullable,
  nullOf,
  type Release,
  text,
  type Value,
  valued,
  within,
} from "../value.js";
import { withDetour } from "../wide.js";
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

const { string, integer } = types;
const { ANY, END, START, literal, repeat, sequence } = regex;
/** A text that is put together piece by piece goes to a file up to this length. */
const MOST_PLACES = 64;

const lower = typed([string], ([a], context) => lowered(a, context));
const upper = typed([string], ([a]) => text(ops.upper(a.value)));
const length = strict(1, 1, ([a], context) =>
  a.type.kind === "binary"
    ? applied(byteLength(1), [a], context)
    : valued(integer, ops.length(cast(a, string, context).value), a.missing),
);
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
const character = byRow([LONG], string, ([code]) =>
  code < 0n ? "" : String.fromCharCode(Number(code % 256n)),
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

export const STRINGS: FunctionTable = {
  lower,
  lcase: lower,
  upper,
  ucase: upper,
  initcap: byRow([STRING], string, ([a], { release }) => capitalized(a, release)),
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
    ([a, from, to]) => {
      const changes = changesOf(from, to);
      return [...a].map((each) => changes.get(each) ?? each).join("");
    },
    ([a, from, to]) =>
      areKnown(from, to) ? translated(a, changesOf(fixedText(from), fixedText(to))) : undefined,
  ),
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

/** From Spark 4, a Σ is ς by Unicode's rule, and before that by Java's, which the plan has. */
export function lowered(a: Value, context: Context): Value {
  const plain = text(ops.lower(a.value));
  if (context.release.isBefore(4)) return plain;
  const rows = ops.matches(a.value, SIGMA_IN_DOUBT);
  const reason = "a file cannot tell whether this Σ ends a word";
  return withDetour(
    context,
    { rows, reason },
    () => plain,
    (exact) => rowWise([a], string, exact, ([given]) => String(given).toLowerCase()),
  );
}

const SIGMA_IN_DOUBT = regex.parseJavaPattern("[^ ][^a-zA-ZΆ-ώ ]Σ|Σ[^a-zA-ZΆ-ώ ][^ ]");

/** Spark 4 takes the title case of a word's own first letter, and earlier ones that of its lower case. */
function capitalized(given: string, release: Release): string {
  const isJava = release.isBefore(4);
  const words = (isJava ? withSigmas(given).toLowerCase() : given).split(" ");
  return words
    .map((word) => {
      const [first = ""] = word;
      return titleCase(first, isJava) + word.toLowerCase().slice(first.toLowerCase().length);
    })
    .join(" ");
}

function titleCase(letter: string, keepsLength: boolean): string {
  const [upper = "", ...rest] = letter.toUpperCase();
  if (/[\u01c6\u01c9\u01cc\u01f3\u10d0-\u10ff]/.test(letter.toLowerCase()))
    return { ǆ: "ǅ", ǉ: "ǈ", ǌ: "ǋ", ǳ: "ǲ" }[letter.toLowerCase()] ?? letter;
  if (rest.length === 0) return upper;
  if (/[\u1f80-\u1fff]/.test(letter)) throw new Unsupported("a Greek letter with an iota below it");
  return keepsLength
    ? letter
    : letter === "ŉ"
      ? upper + rest[0]
      : upper + rest.join("").toLowerCase();
}

/** Spark has these for bytes too, and then gives bytes. */
function textOnly(fn: SqlFunction): SqlFunction {
  const checked =
    (operand: Operand): Operand =>
    (context, hint) => {
      const value = operand(context, hint);
      if (value.type.kind === "binary") throw misplaced(value.type, "a string");
      return value;
    };
  return { ...fn, build: (operands, context) => fn.build(operands.map(checked), context) };
}

function byteLength(unit: number): SqlFunction {
  return strict(1, 1, ([a], context) =>
    rowWise([bytesOf(a, context)], integer, context, ([bytes]) => bufferOf(bytes).length * unit),
  );
}

function substringOf(given: string, from: number, count = 2 ** 31 - 1): string {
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

/** The first place of a character counts. */
function changesOf(from: string, to: string): Map<string, string> {
  const targets = [...to].map((each) => (each === "\0" ? "" : each));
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
