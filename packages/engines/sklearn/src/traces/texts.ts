/** Operations on one value that have params: those of texts, and look-ups. */

import { type Node, ops, regex, type Scalar } from "@pipeport/plan";
import type { Held } from "../dump/values.js";
import type { Scope } from "../scope.js";
import { lower, pythonPattern, SPACES } from "../text/python-text.js";
import { parsedTime } from "./times.js";

type Operation = (x: Node, step: Held, scope: Scope) => Node;

function patternOf(step: Held, scope: Scope): regex.Pattern {
  const pattern = regex.withoutCaptures(pythonPattern(step.get("pattern").text(), scope));
  if (step.find("case")?.value !== false) return pattern;
  return regex.mapPattern(pattern, (part) =>
    part.kind === "set" ? regex.oneOf(regex.inAnyCase(part.set, true)) : part,
  );
}

/** Engines differ in where they find a match of nothing. */
function takingPattern(step: Held, scope: Scope): regex.Pattern {
  const pattern = patternOf(step, scope);
  if (regex.matchesEmpty(pattern))
    throw scope.refusal("counts or replaces by a pattern that can match nothing");
  return pattern;
}

/** Null where nothing matches. */
function extracted(x: Node, step: Held, scope: Scope): Node {
  const pattern = pythonPattern(step.get("pattern").text(), scope);
  const parts = pattern.kind === "sequence" ? pattern.parts : [pattern];
  const groups = parts.filter(({ kind }) => kind === "capture");
  if (groups.length < regex.capturesIn(pattern).length)
    throw scope.refusal("extracts by a pattern with a group that is optional, or inside another");
  const wanted = groups[step.get("group").number()];
  const { ANY, repeat, sequence, START, withoutCaptures } = regex;
  const own = parts.map((part) => (part === wanted ? part : withoutCaptures(part)));
  const whole = sequence(START, repeat(ANY, 0, Infinity, true), ...own, repeat(ANY));
  return ops.choose(ops.matches(x, withoutCaptures(pattern)), ops.replace(x, whole, 1), null);
}

/** pandas and Python round a longer number in ways of their own. */
const MOST_CHARACTERS = 15;
const [WHOLE, DECIMAL, MAY_BE_NUMBER] = [
  "\\A[-+]?[0-9]+\\z",
  "\\A[-+]?(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)\\z",
  "(?i)\\A[-+._e\\s]*[0-9][-+._e\\s0-9]*\\z|inf|\\x00",
];

function parsedNumber(given: Node, step: Held, scope: Scope): Node {
  const text = ops.trim(given, regex.charsOf(" "));
  const fits = (source: string): Node => ops.matches(text, regex.parseJavaPattern(source));
  const isPlain = ops.and(
    fits(step.get("whole").value === true ? WHOLE : DECIMAL),
    ops.atMost(ops.length(text), MOST_CHARACTERS),
  );
  const isOpen = step.get("coerces").value === true ? fits(MAY_BE_NUMBER) : ops.TRUE;
  scope.unsupported(
    ops.and(isOpen, ops.not(isPlain), ops.not(ops.isNull(given))),
    `a number is not written as -12.5, in at most ${MOST_CHARACTERS} characters`,
  );
  return ops.parse(ops.choose(isPlain, text, null));
}

function sizeOf(tokens: Node): Node {
  return ops.choose(ops.isNull(tokens.inputs[0]), Number.NaN, ops.tokenCount(tokens));
}

/** A key of NaN stands for null. One of another type than the value matches nothing. */
function lookedUp(
  x: Node,
  keys: readonly Held[],
  values: readonly Scalar[],
  otherwise: Scalar,
): Node {
  const isText = [otherwise, ...values].some((value) => typeof value === "string");
  const typed = (value: Scalar): Scalar => (isText && typeof value !== "string" ? null : value);
  const table = new Map(keys.map((key, at) => [scalarOf(key), typed(values[at])]));
  const own = [...table.keys()].filter(
    (key) => (x.type === "text") === (typeof key === "string") && !Number.isNaN(key),
  );
  const valueAt = (key: string | number): Scalar =>
    table.has(key) ? (table.get(key) ?? null) : typed(otherwise);
  return ops.lookUp(x, {
    keys: own,
    values: own.map(valueAt),
    otherwise: typed(otherwise),
    missing: valueAt(Number.NaN),
  });
}

export function scalarOf(held: Held): string | number {
  return typeof held.value === "string" ? held.value : held.number();
}

export const WITH_PARAMS: Readonly<Record<string, Operation>> = {
  map: (x, step) =>
    lookedUp(
      x,
      step.get("keys").list(),
      step.get("values").list().map(scalarOf),
      scalarOf(step.get("otherwise")),
    ),
  isin(x, step) {
    const keys = step.get("keys").list();
    return lookedUp(
      x,
      keys,
      keys.map(() => 1),
      0,
    );
  },
  lower: (x, _, scope) => lower(x, scope),
  upper: (x) => ops.upper(x),
  strip: (x) => ops.trim(x, SPACES),
  lstrip: (x) => ops.trim(x, SPACES, "start"),
  rstrip: (x) => ops.trim(x, SPACES, "end"),
  slice: (x, step) => ops.substring(x, step.get("start").number(), step.find("count")?.number()),
  length: (x) => ops.length(x),
  extract: extracted,
  count: (x, step, scope) => sizeOf(ops.split(x, takingPattern(step, scope), { gaps: false })),
  contains: (x, step, scope) => ops.indicator(ops.matches(x, patternOf(step, scope))),
  replace: (x, step, scope) => ops.replace(x, takingPattern(step, scope), step.get("by").text()),
  digits: (x) => ops.format(x, 0),
  parse_number: parsedNumber,
  parse_time: (x, _, scope) => parsedTime(x, scope),
};
