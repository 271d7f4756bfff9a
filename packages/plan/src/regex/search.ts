/** Finds a pattern's matches as Java does. */

import { contains } from "./char-set.js";
import type { Replacement } from "./pattern.js";
import { matchesEmpty, type Pattern, partsIn } from "./pattern.js";
import { printPattern } from "./print.js";

export interface Match {
  /** In UTF-16 units. */
  readonly start: number;
  readonly end: number;
  /** The whole match, and then each group. One that took no part is undefined. */
  readonly groups: readonly (string | undefined)[];
}

type Search = (text: string, from: number) => Match | undefined;

const searches = new WeakMap<Pattern, Search>();

export function firstMatch(pattern: Pattern, text: string, from = 0): Match | undefined {
  const search =
    searches.get(pattern) ?? (differsInJavaScript(pattern) ? backtracking : native)(pattern);
  searches.set(pattern, search);
  return search(text, from);
}

export function allMatches(pattern: Pattern, text: string): Match[] {
  const found: Match[] = [];
  for (let match = firstMatch(pattern, text); match; ) {
    found.push(match);
    const { start, end } = match;
    const next = end > start ? end : end + widthAt(text, end);
    match = next <= text.length ? firstMatch(pattern, text, next) : undefined;
  }
  return found;
}

/** The texts between the first so many matches, as Java's `split` has them before it drops any. */
export function between(pattern: Pattern, text: string, most = Infinity): string[] {
  const gaps = allMatches(pattern, text)
    .filter(({ end }) => end > 0)
    .slice(0, most);
  return [0, ...gaps.map(({ end }) => end)].map((start, at) => text.slice(start, gaps[at]?.start));
}

export function replaced(
  text: string,
  matches: readonly Match[],
  replacement: Replacement,
): string {
  let [result, done] = ["", 0];
  for (const { start, end, groups } of matches) {
    result += text.slice(done, start);
    for (const part of replacement)
      result += typeof part === "string" ? part : (groups[part] ?? "");
    done = end;
  }
  return result + text.slice(done);
}

/**
 * JavaScript forgets a group at each turn of a repetition, takes no turn that matches nothing, and
 * lets a reference match where its group took no part.
 */
export function differsInJavaScript(pattern: Pattern): boolean {
  const isOptional = (part: Pattern): boolean =>
    part.kind === "either" || (part.kind === "repeat" && part.least === 0);
  return partsIn(pattern).some(
    (part) =>
      part.kind === "backReference" ||
      (part.kind === "repeat" &&
        (matchesEmpty(part.body) ||
          (part.most > 1 &&
            partsIn(part.body).some(
              (inner) => isOptional(inner) && capturesIn(inner).length > 0,
            )))),
  );
}

export function capturesIn(pattern: Pattern): Pattern[] {
  return partsIn(pattern).filter(({ kind }) => kind === "capture");
}

function native(pattern: Pattern): Search {
  const expression = new RegExp(printPattern(pattern, "javascript"), "gu");
  return (text, from) => {
    expression.lastIndex = from;
    const groups = expression.exec(text);
    return groups ? { start: groups.index, end: expression.lastIndex, groups } : undefined;
  };
}

function widthAt(text: string, at: number): number {
  return (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
}

/** Whether the rest of the pattern matches from a place. */
type Rest = (at: number) => boolean;

function backtracking(pattern: Pattern): Search {
  const captures = capturesIn(pattern);
  return (text, from) => {
    const groups: (string | undefined)[] = ["", ...captures.map(() => undefined)];
    const match = (part: Pattern, at: number, rest: Rest): boolean => {
      switch (part.kind) {
        case "set":
          return (
            at < text.length &&
            contains(part.set, text.codePointAt(at) ?? 0) &&
            rest(at + widthAt(text, at))
          );
        case "sequence":
          return part.parts.reduceRight<Rest>(
            (later, each) => (here) => match(each, here, later),
            rest,
          )(at);
        case "either":
          return part.parts.some((each) => match(each, at, rest));
        case "repeat":
          return turn(part, 0, at, rest);
        case "capture":
          return match(part.body, at, (end) => {
            const group = captures.indexOf(part) + 1;
            const before = groups[group];
            groups[group] = text.slice(at, end);
            if (rest(end)) return true;
            groups[group] = before;
            return false;
          });
        case "look": {
          const starts = part.isBehind
            ? Array.from({ length: at + 1 }, (_, back) => at - back)
            : [at];
          const holds = starts.some((start) =>
            match(part.body, start, (end) => !part.isBehind || end === at),
          );
          return holds !== part.isNegated && rest(at);
        }
        case "backReference": {
          const earlier = groups[part.group];
          return earlier !== undefined && text.startsWith(earlier, at) && rest(at + earlier.length);
        }
        case "anchor":
          return match(part.body, at, rest);
        default:
          return at === (part.kind === "start" ? 0 : text.length) && rest(at);
      }
    };
    const turn = (
      part: Extract<Pattern, { kind: "repeat" }>,
      count: number,
      at: number,
      rest: Rest,
    ): boolean => {
      const again = (): boolean =>
        count < part.most &&
        match(part.body, at, (end) => (end > at ? turn(part, count + 1, end, rest) : rest(end)));
      if (count < part.least) return again();
      return part.isLazy ? rest(at) || again() : again() || rest(at);
    };
    for (let start = from; start <= text.length; start += widthAt(text, start)) {
      let end = start;
      const ends = (at: number): boolean => {
        end = at;
        return true;
      };
      if (match(pattern, start, ends))
        return { start, end, groups: groups.with(0, text.slice(start, end)) };
    }
    return undefined;
  };
}
