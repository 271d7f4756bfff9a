/** LIKE, regular expressions, and splitting. */

import { ops, regex, upTo } from "@pipeport/plan";
import { mapType, types } from "@pipeport/table";
import { javaPattern, minding } from "../java-pattern.js";
import { withOutline } from "../outline.js";
import { fail, infallible, rowWise } from "../rows/row-wise.js";
import { negatable } from "../rows/whole-numbers.js";
import { arrayOf } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  boolean,
  type Context,
  chosen,
  constantOf,
  early,
  fixedNumber,
  fixedText,
  nullable,
  text,
  throwsIf,
  unless,
  type Value,
  valued,
} from "../value.js";
import {
  areKnown,
  byRow,
  type FunctionTable,
  INT,
  type Operand,
  ofFirst,
  STRING,
  settledBy,
} from "./function.js";
import { LETTER_CASE } from "./letter-case.js";
import { mapOf } from "./maps.js";
import { afterFirstOf } from "./substrings.js";

const { string, integer } = types;
const { ANY, END, START, literal, repeat, sequence } = regex;
const TEXTS = arrayOf(string);
/** ONNX has no groups in its patterns, so up to this many parts are taken off one by one. */
const MOST_SKIPPED = 8;
const SKIPPED = repeat(ANY, 0, Infinity, true);

const matches = settledBy(
  1,
  ofFirst([string, string], types.boolean, ([a, source], context) =>
    boolean(ops.matches(a.value, javaPattern(fixedText(source), context)), a.missing),
  ),
);
const extract = ofFirst([string, string, integer], string, extracted, { least: 2 });
const like = settledBy(1, ofFirst([string, string, string], types.boolean, isLike, { least: 2 }));

export const PATTERNS: FunctionTable = {
  like,
  ilike: { ...like, build: (operands, context) => like.build(operands.map(inLowerCase), context) },
  rlike: matches,
  regexp: matches,
  regexp_like: matches,
  regexp_extract: extract,
  regexp_substr: {
    ...extract,
    most: 2,
    build(operands, context) {
      const found = extract.build([...operands, () => constantOf(integer, 0)], early(context));
      return unless(ops.equal(found.value, ""), found);
    },
  },
  regexp_replace: ofFirst([string, string, string, integer], string, replacedAll, { least: 3 }),
  regexp_extract_all: ofFirst([string, string, integer], TEXTS, extractedAll, { least: 2 }),
  regexp_count: ofFirst([string, string], integer, ([a, source], context) =>
    matchCount(a, patternFor(a, source, context)),
  ),
  regexp_instr: ofFirst(
    [string, string, integer],
    integer,
    ([a, source], context) => {
      const pattern = javaPattern(fixedText(source), context);
      return rowWise([a], integer, context, ([given]) => {
        const match = regex.firstMatch(pattern, String(given));
        const before = String(given).slice(0, match?.start);
        return match ? (context.release.isBefore(4, 3) ? before : [...before]).length + 1 : 0;
      });
    },
    { least: 2 },
  ),
  split: ofFirst([string, string, integer], TEXTS, split, { least: 2 }),
  split_part: byRow(
    [STRING, STRING, INT],
    string,
    ([a, mark, at]) =>
      at === 0
        ? fail()
        : ((mark === "" ? [a] : a.split(mark)).at(at > 0 ? at - 1 : negatable(at)) ?? ""),
    ([a, mark, at]) => {
      const set =
        areKnown(mark, at) && fixedNumber(at) !== 0 && oneCharacter(literal(fixedText(mark)));
      if (!set) return undefined;
      const part = partOf(a, set, fixedNumber(at) - Number(fixedNumber(at) > 0));
      return nullable(string, ops.choose(part.missing, "", part.value), a.missing);
    },
  ),
  substring_index: byRow(
    [STRING, STRING, INT],
    string,
    ([a, mark, count]) => upToMark(a, mark, negatable(count)),
    ([a, mark, times]) => {
      const set =
        areKnown(mark, times) && fixedNumber(times) !== 0 && oneCharacter(literal(fixedText(mark)));
      if (!set) return undefined;
      const count = fixedNumber(times);
      if (Math.abs(count) === 1) return partOf(a, set, Math.min(count, 0));
      const [gap, part] = [regex.oneOf(set), repeat(regex.oneOf(regex.complement(set)))];
      const kept = capture(sequence(part, timesOf(sequence(gap, part), Math.abs(count) - 1)));
      const whole =
        count > 0
          ? sequence(START, kept, gap, repeat(ANY))
          : sequence(START, repeat(ANY), gap, kept, END);
      return text(ops.replace(a.value, whole, 1));
    },
  ),
  str_to_map: ofFirst(
    [string, string, string],
    mapType(string, string),
    ([a, ...marks], context) => {
      const [outer, inner] = [",", ":"].map((mark, at) =>
        marks[at] ? fixedText(marks[at]) : mark,
      );
      const [pairs, halves] = [splitter(a, outer, -1, context), splitter(a, inner, 2, context)];
      return rowWise([a], mapType(string, string), context, ([given]) =>
        mapOf(
          pairs(String(given))
            .map(halves)
            .map(([key, value = null]) => [key, value]),
          context,
        ),
      );
    },
    { least: 1 },
  ),
};

function patternFor(a: Value, source: Value, context: Context): regex.Pattern {
  return minding(a.value, javaPattern(fixedText(source), context), context);
}

function capture(body: regex.Pattern): regex.Pattern {
  return { kind: "capture", body };
}

function timesOf(body: regex.Pattern, count: number): regex.Pattern {
  return count === 0 ? sequence() : repeat(body, count, count);
}

/** The text and the pattern, but not the mark that escapes. */
function inLowerCase(operand: Operand, at: number): Operand {
  return at > 1 ? operand : (context) => LETTER_CASE.lower.build([operand], context);
}

function isLike([a, source, escaper]: readonly Value[]): Value {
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
  throwsIf(context, ops.matches(a.value, pattern), `its pattern has no group ${group}`);
  return 0;
}

/** A group of the first match, or "" where there is none. */
function extracted([a, source, index]: readonly Value[], context: Context): Value {
  const pattern = javaPattern(fixedText(source), context);
  const group = groupIn(pattern, a, index, context);
  if (regex.partsIn(pattern).some(({ kind }) => kind === "backReference")) {
    return rowWise(
      [a],
      string,
      context,
      ([given]) => regex.firstMatch(pattern, String(given))?.groups[group] ?? "",
    );
  }
  const found = ops.replace(
    a.value,
    sequence(START, SKIPPED, capture(pattern), repeat(ANY)),
    group + 1,
  );
  return nullable(string, ops.choose(ops.matches(a.value, pattern), found, ""), a.missing);
}

function extractedAll([a, source, index]: readonly Value[], context: Context): Value {
  const pattern = patternFor(a, source, context);
  const group = groupIn(pattern, a, index, context);
  const all = rowWise([a], TEXTS, infallible(context), ([given]) =>
    regex.allMatches(pattern, String(given)).map(({ groups }) => groups[group] ?? ""),
  );
  return withOutline({ ...all, missing: a.missing }, { size: () => matchCount(a, pattern).value });
}

function matchCount({ value, missing }: Value, pattern: regex.Pattern): Value {
  const [marked, bare] = ["+", ""].map((mark) => ops.length(ops.replace(value, pattern, mark)));
  return valued(integer, ops.subtract(marked, bare), missing);
}

function replacedAll([a, source, fresh, from]: readonly Value[], context: Context): Value {
  const pattern = patternFor(a, source, context);
  const replacement = regex.parseJavaReplacement(fixedText(fresh), pattern);
  const start = from ? fixedNumber(from) - 1 : 0;
  const all = text(ops.replace(a.value, pattern, ...replacement));
  // From 3.1 to 3.3, an empty text is left as it is.
  if (start === 0)
    return context.release.isBefore(3, 1) || !context.release.isBefore(3, 3)
      ? all
      : chosen(ops.equal(a.value, ""), a, all);
  if (start < 0) throw new Unsupported("a position in regexp_replace that is not above 0");
  return rowWise([a], string, context, ([given]) => {
    const characters = context.release.isBefore(4, 3)
      ? String(given).split("")
      : [...String(given)];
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
  const { release } = context;
  if (source !== "" || release.isBefore(3, 4)) {
    const pattern = minding(a.value, javaPattern(source, context), context);
    return (given) => regex.between(pattern, given, limit > 0 ? limit - 1 : Infinity);
  }
  return (given) => {
    const characters = given === "" ? [""] : [...given];
    if (limit <= 0 || limit >= characters.length) return characters;
    const last = characters.slice(limit - 1, release.isBefore(4, 1) ? limit : undefined);
    return [...characters.slice(0, limit - 1), last.join("")];
  };
}

function split([a, source, most]: readonly Value[], context: Context): Value {
  const limit = most ? fixedNumber(most) : -1;
  const run = splitter(a, fixedText(source), limit, context);
  const parts = {
    ...rowWise([a], TEXTS, infallible(context), ([given]) => run(String(given))),
    missing: a.missing,
  };
  const set = limit <= 0 && oneCharacter(javaPattern(fixedText(source), context));
  if (!set) return parts;
  return withOutline(parts, {
    size: () => ops.add(matchCount(a, regex.oneOf(set)).value, 1),
    at: (index) => partOf(a, set, index),
  });
}

function oneCharacter(pattern: regex.Pattern): regex.CharSet | undefined {
  return pattern.kind === "set" ? pattern.set : undefined;
}

/** One of the parts between single characters, from 0 or back from -1. Null where there is none. */
function partOf({ value }: Value, set: regex.CharSet, index: number): Value {
  const [gap, others] = [regex.oneOf(set), regex.complement(set)];
  const skipped = index < 0 ? -index - 1 : index;
  const isThere = ops.matches(
    value,
    sequence(START, timesOf(sequence(repeat(regex.oneOf(others)), gap), skipped)),
  );
  if (index < -1 || index > MOST_SKIPPED) {
    const part = repeat(regex.oneOf(others));
    const whole =
      index < 0
        ? sequence(
            START,
            repeat(sequence(repeat(ANY), gap), 0, 1),
            capture(part),
            timesOf(sequence(gap, part), skipped),
            END,
          )
        : sequence(START, timesOf(sequence(part, gap), skipped), capture(part), repeat(ANY));
    return text(ops.choose(isThere, ops.replace(value, whole, 1), null));
  }
  const rest = upTo(skipped).reduce((node) => afterFirstOf(node, set), value);
  const cut = index < 0 ? sequence(START, repeat(ANY), gap) : sequence(gap, repeat(ANY));
  return text(ops.choose(isThere, ops.replace(rest, cut), null));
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
