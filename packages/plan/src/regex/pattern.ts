import { ANY_CHARACTER, type CharSet, complement, intersection, range, union } from "./char-set.js";

/** A regular expression with every class spelled out, so that it means the same in any dialect. */
export type Pattern =
  | { readonly kind: "set"; readonly set: CharSet }
  | { readonly kind: "sequence" | "either"; readonly parts: readonly Pattern[] }
  | {
      readonly kind: "repeat";
      readonly body: Pattern;
      readonly least: number;
      readonly most: number;
      readonly isLazy: boolean;
    }
  | { readonly kind: "capture"; readonly body: Pattern }
  | {
      readonly kind: "look";
      readonly body: Pattern;
      readonly isBehind: boolean;
      readonly isNegated: boolean;
    }
  /** The very start and end of the text. */
  | { readonly kind: "start" | "end" }
  | { readonly kind: "backReference"; readonly group: number }
  /** An assertion that has a name. `body` is its meaning. */
  | { readonly kind: "anchor"; readonly name: "$" | "\\b"; readonly body: Pattern };

export const START: Pattern = { kind: "start" };
export const END: Pattern = { kind: "end" };
export const ANY: Pattern = oneOf(ANY_CHARACTER);

export function oneOf(set: CharSet): Pattern {
  return { kind: "set", set };
}

export function literal(text: string): Pattern {
  return sequence(...[...text].map((character) => oneOf(range(character.codePointAt(0) ?? 0))));
}

export function sequence(...given: readonly Pattern[]): Pattern {
  const parts = given.flatMap((part) => (part.kind === "sequence" ? part.parts : part));
  return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
}

export function either(...parts: readonly Pattern[]): Pattern {
  const sets = parts.flatMap((part) => (part.kind === "set" ? [part.set] : []));
  if (sets.length === parts.length) return oneOf(union(...sets));
  return parts.length === 1 ? parts[0] : { kind: "either", parts };
}

export function repeat(body: Pattern, least = 0, most = Infinity, isLazy = false): Pattern {
  return { kind: "repeat", body, least, most, isLazy };
}

export function capture(body: Pattern): Pattern {
  return { kind: "capture", body };
}

export function ahead(body: Pattern, isNegated = false): Pattern {
  return { kind: "look", body, isBehind: false, isNegated };
}

export function behind(body: Pattern, isNegated = false): Pattern {
  return { kind: "look", body, isBehind: true, isNegated };
}

/** The pattern and everything in it. The meaning of a named assertion is not entered. */
export function partsIn(pattern: Pattern): Pattern[] {
  if (pattern.kind === "anchor") return [pattern];
  const inner = "parts" in pattern ? pattern.parts : "body" in pattern ? [pattern.body] : [];
  return [pattern, ...inner.flatMap(partsIn)];
}

export function withoutCaptures(pattern: Pattern): Pattern {
  if (pattern.kind === "capture") return withoutCaptures(pattern.body);
  if ("parts" in pattern)
    return (pattern.kind === "either" ? either : sequence)(...pattern.parts.map(withoutCaptures));
  return "body" in pattern ? { ...pattern, body: withoutCaptures(pattern.body) } : pattern;
}

/** The pattern with each part, from the innermost out, as `change` gives it. */
export function mapPattern(pattern: Pattern, change: (part: Pattern) => Pattern): Pattern {
  const inner = (part: Pattern): Pattern => mapPattern(part, change);
  if ("parts" in pattern) return change({ ...pattern, parts: pattern.parts.map(inner) });
  return change("body" in pattern ? { ...pattern, body: inner(pattern.body) } : pattern);
}

/** The one text that a pattern matches, if there is only one. */
export function asLiteral(pattern: Pattern): string | undefined {
  const parts = pattern.kind === "sequence" ? pattern.parts : [pattern];
  const codes = parts.flatMap((part) =>
    part.kind === "set" && part.set.length === 1 && part.set[0][0] === part.set[0][1]
      ? part.set[0][0]
      : [],
  );
  return codes.length === parts.length ? String.fromCodePoint(...codes) : undefined;
}

/** The set of a pattern that is one character of it, or a run of them. */
export function asRun(pattern: Pattern): { set: CharSet; isRun: boolean } | undefined {
  if (pattern.kind === "set") return { set: pattern.set, isRun: false };
  const isRun =
    pattern.kind === "repeat" &&
    pattern.least === 1 &&
    pattern.most === Infinity &&
    !pattern.isLazy;
  return isRun && pattern.body.kind === "set" ? { set: pattern.body.set, isRun } : undefined;
}

export function matchesEmpty(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case "set":
      return false;
    case "sequence":
      return pattern.parts.every(matchesEmpty);
    case "either":
      return pattern.parts.some(matchesEmpty);
    case "repeat":
      return pattern.least === 0 || matchesEmpty(pattern.body);
    case "capture":
      return matchesEmpty(pattern.body);
    default:
      return true;
  }
}

/**
 * Whether Java's first match at a place is certain to be the longest there. It is when the next
 * character always settles which way to go, and nothing prefers to stop.
 */
export function takesLongest(pattern: Pattern, follows: CharSet = []): boolean {
  const isApart = (a: CharSet, b: CharSet): boolean => intersection(a, b).length === 0;
  switch (pattern.kind) {
    case "set":
      return true;
    case "capture":
      return takesLongest(pattern.body, follows);
    case "sequence":
      return pattern.parts.every((part, at) => {
        const rest = sequence(...pattern.parts.slice(at + 1));
        return takesLongest(part, union(firstOf(rest), matchesEmpty(rest) ? follows : []));
      });
    case "either":
      return pattern.parts.every(
        (part, at) =>
          !matchesEmpty(part) &&
          takesLongest(part, follows) &&
          isApart(firstOf(part), union(...pattern.parts.slice(0, at).map(firstOf))),
      );
    case "repeat": {
      const { body, least, most, isLazy } = pattern;
      const isSettled = least === most || (!isLazy && isApart(firstOf(body), follows));
      const next = most > 1 ? union(firstOf(body), follows) : follows;
      return isSettled && !matchesEmpty(body) && takesLongest(body, next);
    }
    default:
      return false;
  }
}

/** The characters that a match can start with. */
export function firstOf(pattern: Pattern): CharSet {
  if (pattern.kind === "set") return pattern.set;
  if (pattern.kind === "repeat" || pattern.kind === "capture") return firstOf(pattern.body);
  if (!("parts" in pattern)) return [];
  const stop =
    pattern.kind === "sequence" ? pattern.parts.findIndex((part) => !matchesEmpty(part)) : -1;
  return union(...pattern.parts.slice(0, stop < 0 ? undefined : stop + 1).map(firstOf));
}

const ASTRAL = range(0x10000, 0x10ffff);

/**
 * Java measures a string in UTF-16 units, of which an emoji takes two. A text of `within` is shorter
 * than `length` units if it matches, whole, both patterns of any of these pairs.
 */
export function shorterThan(length: number, within: CharSet): [Pattern, Pattern][] {
  const narrow = repeat(oneOf(intersection(within, range(0, 0xffff))));
  return Array.from({ length: Math.ceil(length / 2) }, (_, wide) => [
    sequence(narrow, repeat(sequence(oneOf(ASTRAL), narrow), wide, wide)),
    repeat(oneOf(within), 0, length - 1 - wide),
  ]);
}

/** Occurs in each text that comes before, or after, this one by code points. */
export function ordered(text: string, side: "before" | "after"): Pattern {
  const rest = [...text].reduceRight(
    (tail, character) => {
      const code = character.codePointAt(0) ?? 0;
      const others = complement(side === "before" ? range(code, 0x10ffff) : range(0, code));
      const same = sequence(literal(character), tail);
      return side === "before" ? either(END, oneOf(others), same) : either(oneOf(others), same);
    },
    side === "before" ? oneOf([]) : ANY,
  );
  return sequence(START, rest);
}

/** Literal text, and the numbers of the groups to put in. */
export type Replacement = readonly (string | number)[];
