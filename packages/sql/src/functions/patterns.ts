/** LIKE, regular expressions, and splitting. */

import { type Datum, type Node, ops, regex } from "@pipeport/plan";
import { mapType, types } from "@pipeport/table";
import { type Context, throwsIf, unsupportedIf, within } from "../context.js";
import { ASTRAL, javaPattern, repeatedPattern } from "../java-pattern.js";
import { itemOf, listOf } from "../lists.js";
import { rowWise } from "../rows/row-wise.js";
import { negatable } from "../rows/whole-numbers.js";
import { call, integerLiteral, textLiteral } from "../syntax/syntax.js";
import { arrayOf } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  areKnown,
  boolean,
  chosen,
  fixedNumber,
  fixedText,
  nullable,
  text,
  type Value,
  type Values,
  valued,
} from "../value.js";
import {
  byRow,
  type FunctionTable,
  INT,
  macro,
  ofFirst,
  STRING,
  typed,
  withConstants,
} from "./function.js";
import { mapOf } from "./maps.js";
import { fromZero } from "./members.js";

const { string, integer } = types;
const { ANY, END, START, capture, literal, repeat, sequence } = regex;
const TEXTS = arrayOf(string);
const SKIPPED = repeat(ANY, 0, Infinity, true);

const matches = ofFirst([string, string], types.boolean, ([a, source], context) =>
  boolean(ops.matches(a.value, javaPattern(fixedText(source), a.value, context)), a.missing),
);

export const PATTERNS = {
  like: ofFirst([string, string, string], types.boolean, isLike, { minArgs: 2 }),
  ilike: macro(2, 3, ([a, pattern, ...mark]) =>
    call("like", call("lower", a), call("lower", pattern), ...mark),
  ),
  rlike: matches,
  regexp: matches,
  regexp_like: matches,
  regexp_extract: ofFirst([string, string, integer], string, extracted, { minArgs: 2 }),
  regexp_substr: macro(2, 2, ([a, pattern]) =>
    call("nullif", call("regexp_extract", a, pattern, integerLiteral(0)), textLiteral("")),
  ),
  regexp_replace: ofFirst([string, string, string, integer], string, replacedAll, { minArgs: 3 }),
  regexp_extract_all: ofFirst(
    [string, string, integer],
    TEXTS,
    ([a, source, index], context) => {
      const pattern = repeatedPattern(fixedText(source), a.value, context);
      const group = groupIn(pattern, a, index, context);
      return valued(TEXTS, ops.matchAll(a.value, pattern, group), a.missing);
    },
    { minArgs: 2 },
  ),
  regexp_count: ofFirst([string, string], integer, ([a, source], context) => {
    const pattern = repeatedPattern(fixedText(source), a.value, context);
    return nullable(integer, ops.listSize(ops.matchAll(a.value, pattern, 0)), a.missing);
  }),
  regexp_instr: ofFirst([string, string, integer], integer, firstPosition, { minArgs: 2 }),
  split: ofFirst([string, string, integer], TEXTS, split, { minArgs: 2 }),
  split_part: typed(
    [string, string, integer],
    string,
    withConstants((at) => at === 1, string, splitPart),
  ),
  substring_index: byRow(
    [STRING, STRING, INT],
    string,
    ([a, mark, count]) => upToMark(a, mark, negatable(count)),
    ([a, mark, count]) =>
      areKnown(mark, count) ? upToKnownMark(a, fixedText(mark), fixedNumber(count)) : undefined,
  ),
  str_to_map: ofFirst(
    [string, string, string],
    mapType(string, string),
    ([a, ...marks], context) => {
      const [outer, inner] = [",", ":"].map((mark, at) =>
        marks[at] ? fixedText(marks[at]) : mark,
      );
      const [pairs, halves] = [splitter(a, outer, -1, context), splitter(a, inner, 2, context)];
      const asPair = ([key, value]: string[]): Datum[] => [key, value ?? null];
      return rowWise([a], mapType(string, string), context, ([given]) =>
        mapOf(pairs(String(given)).map(halves).map(asPair), context),
      );
    },
    { minArgs: 1 },
  ),
} satisfies FunctionTable;

function isLike([a, source, escaper]: Values): Value {
  const mark = escaper ? fixedText(escaper) : "\\";
  const characters = [...fixedText(source)];
  const parts: regex.Pattern[] = [];
  for (let each = characters.shift(); each !== undefined; each = characters.shift()) {
    const escaped = each === mark ? (characters.shift() ?? "") : undefined;
    if (escaped !== undefined && !["%", "_", mark].includes(escaped)) {
      throw new Unsupported(`a pattern in which ${mark} stands before neither %, _ nor itself`);
    }
    if (escaped) parts.push(literal(escaped));
    else parts.push(each === "%" ? repeat(ANY) : each === "_" ? ANY : literal(each));
  }
  return boolean(ops.matches(a.value, sequence(START, ...parts, END)), a.missing);
}

/** Spark throws for a group that the pattern lacks, but only once the pattern has matched. */
function groupIn(
  pattern: regex.Pattern,
  a: Value,
  index: Value | undefined,
  context: Context,
): number {
  const group = index ? fixedNumber(index) : 1;
  if (group >= 0 && group <= regex.capturesIn(pattern).length) return group;
  throwsIf(context, ops.matches(a.value, pattern), `has a pattern with no group ${group}`);
  return 0;
}

/**
 * Of the first match: for -1 what stands before it, for 0 the match, and else that group. It means
 * nothing where there is no match.
 */
function partOfMatch(a: Value, pattern: regex.Pattern, group: number): Node {
  const shifted = regex.mapPattern(pattern, (part) =>
    part.kind === "backReference" ? { ...part, group: part.group + 1 } : part,
  );
  const parts = group < 0 ? [capture(SKIPPED), shifted] : [SKIPPED, capture(shifted)];
  return ops.replace(a.value, sequence(START, ...parts, repeat(ANY)), Math.max(group, 0) + 1);
}

/** A group of the first match, or "" where there is none. */
function extracted([a, source, index]: Values, context: Context): Value {
  const pattern = javaPattern(fixedText(source), a.value, context);
  const found = partOfMatch(a, pattern, groupIn(pattern, a, index, context));
  return nullable(string, ops.choose(ops.matches(a.value, pattern), found, ""), a.missing);
}

/** From 1, or 0 where there is no match. */
function firstPosition([a, source]: Values, context: Context): Value {
  const pattern = javaPattern(fixedText(source), a.value, context);
  const before = partOfMatch(a, pattern, -1);
  const units = context.flags.has("countsUtf16") ? ops.replace(before, ASTRAL, "..") : before;
  const node = ops.choose(ops.matches(a.value, pattern), ops.add(ops.length(units), 1), 0);
  return nullable(integer, node, a.missing);
}

function replacedAll([a, source, fresh, from]: Values, context: Context): Value {
  const { flags } = context;
  const pattern = repeatedPattern(fixedText(source), a.value, context);
  const replacement = regex.parseJavaReplacement(fixedText(fresh), pattern);
  const start = from ? fixedNumber(from) - 1 : 0;
  const all = text(ops.replace(a.value, pattern, ...replacement));
  if (start === 0)
    return flags.has("skipsEmptyTextInReplace") ? chosen(ops.equal(a.value, ""), a, all) : all;
  if (start < 0) throw new Unsupported("a position that is not above 0");
  return rowWise([a], string, context, ([given]) => {
    const characters = flags.has("countsUtf16") ? String(given).split("") : [...String(given)];
    const [head, tail] = [characters.slice(0, start).join(""), characters.slice(start).join("")];
    if (!tail.isWellFormed()) throw new Unsupported("a position inside a character");
    return tail === ""
      ? head
      : head + regex.replaced(tail, regex.allMatches(pattern, tail), replacement);
  });
}

function splitter(
  a: Value,
  source: string,
  limit: number,
  context: Context,
): (given: string) => string[] {
  const { flags } = context;
  if (source !== "" || !flags.has("splitsIntoCharacters")) {
    const pattern = repeatedPattern(source, a.value, context);
    return (given) => regex.between(pattern, given, limit > 0 ? limit - 1 : Infinity);
  }
  return (given) => {
    const characters = given === "" ? [""] : [...given];
    if (limit <= 0 || limit >= characters.length) return characters;
    const last = characters.slice(limit - 1, flags.has("dropsRestOfSplit") ? limit : undefined);
    return [...characters.slice(0, limit - 1), last.join("")];
  };
}

function split([a, given, most]: Values, context: Context): Value {
  const [source, limit] = [fixedText(given), most ? fixedNumber(most) : -1];
  if (limit <= 0 && source !== "")
    return partsBetween(a, repeatedPattern(source, a.value, context));
  const run = splitter(a, source, limit, context);
  return rowWise([a], TEXTS, context, ([whole]) => run(String(whole)));
}

export function partsBetween(a: Value, gap: regex.Pattern): Value {
  return valued(TEXTS, ops.splitAll(a.value, gap), a.missing);
}

function splitPart([a, mark, at]: Values, context: Context): Value {
  const inner = within(context, ops.not(a.missing));
  throwsIf(inner, ops.equal(at.value, 0), "asks for part 0, and the parts start at 1");
  unsupportedIf(inner, ops.equal(at.value, -(2 ** 31)), "has an index whose size overflows");
  const parts =
    fixedText(mark) === "" ? listOf(TEXTS, [a]) : partsBetween(a, literal(fixedText(mark)));
  const part = itemOf(parts, fromZero(at.value));
  return nullable(string, ops.choose(part.missing, "", part.value), anyMissing([a, at]));
}

/** Occurrences of the mark may overlap. */
function upToMark(given: string, mark: string, count: number): string {
  if (mark === "" || count === 0) return "";
  let at = count > 0 ? -1 : given.length - mark.length + 1;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? given.indexOf(mark, at + 1) : at > 0 ? given.lastIndexOf(mark, at - 1) : -1;
    if (at < 0) return given;
  }
  return count > 0 ? given.slice(0, at) : given.slice(at + mark.length);
}

/** As a replacement, where no two occurrences that count can overlap. */
function upToKnownMark({ value }: Value, mark: string, count: number): Value | undefined {
  const gap = literal(mark);
  if (mark === "" || count === 0 || count === -(2 ** 31)) return undefined;
  if (count === 1) return text(ops.replace(value, sequence(gap, repeat(ANY))));
  if (count === -1) return text(ops.replace(value, sequence(START, repeat(ANY), gap)));
  if (gap.kind !== "set") return undefined;
  const [part, others] = [repeat(regex.oneOf(regex.complement(gap.set))), Math.abs(count) - 1];
  const kept = capture(sequence(part, repeat(sequence(gap, part), others, others)));
  const whole = count > 0 ? [kept, gap, repeat(ANY)] : [repeat(ANY), gap, kept, END];
  return text(ops.replace(value, sequence(START, ...whole), 1));
}
