/** Python's rules for letters, words, blanks and patterns. */

import { quote } from "@pipeport/errors";
import { type Node, ops, regex } from "@pipeport/plan";
import type { Scope } from "../scope.js";

export const SPACES = regex.union(
  regex.charsOf("\t-\r\x1c- \x85\xa0\u1680"),
  regex.charsOf("\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"),
);

/** Unlike Java's, it has every kind of number and no combining mark. */
function wordCharacters(): regex.CharSet {
  return regex.union(regex.property("L"), regex.property("N"), regex.charsOf("_"));
}

const SPELT_SPACES = SPACES.map((ends) =>
  ends.map((code) => `\\x{${code.toString(16)}}`).join("-"),
).join("");

/** In Java's syntax. */
const ESCAPES: Readonly<Record<string, string>> = {
  "\\w": "[\\p{L}\\p{N}_]",
  "\\W": "[^\\p{L}\\p{N}_]",
  "\\d": "\\p{Nd}",
  "\\D": "\\P{Nd}",
  "\\s": `[${SPELT_SPACES}]`,
  "\\S": `[^${SPELT_SPACES}]`,
  "\\v": "\\x0B",
  "\\Z": "\\z",
};

/** Most of the syntax is Java's too. What means something else there is respelt, or refused. */
export function pythonPattern(source: string, scope: Scope): regex.Pattern {
  const refuse = (part: string): never => {
    throw scope.refusal(
      `has the pattern ${quote(source)}, in which pipeport does not read ${part}`,
    );
  };
  const escaped = (token: string): string =>
    ESCAPES[token] ?? (/^\\[\dNU]/.test(token) ? refuse(token) : token);
  const respelt = source
    .replace(/^\(\?u\)/, "")
    .replace(/\\.|\[\^?\]?(?:\\.|[^\]])*\]|\(\?[a-zA-Z#(-]|\{,|[.$]/gs, (token) => {
      if (token[0] === "\\") return escaped(token);
      if (token[0] === "(") return refuse(token);
      if (token[0] !== "[") return { ".": "[^\\n]", $: "(?=\\n?\\z)", "{,": "{0," }[token] ?? token;
      const inside = token
        .slice(1, -1)
        .replace(/\\.|[[\]&]/gs, (own) => (own.length > 1 ? escaped(own) : `\\${own}`));
      return `[${inside}]`;
    });
  try {
    return regex.mapPattern(regex.parseJavaPattern(respelt), (part) =>
      part.kind === "anchor" && part.name === "\\b" ? regex.wordBoundary(wordCharacters()) : part,
    );
  } catch (error) {
    if (error instanceof regex.PatternError) return refuse(error.message);
    throw error;
  }
}

/** For finding every match in turn. `\b\w\w+\b` then finds what `\w\w+` does, and that is faster. */
export function withoutIdleBoundaries(pattern: regex.Pattern): regex.Pattern {
  const parts = pattern.kind === "sequence" ? pattern.parts : [];
  const [middle, words] = [parts.slice(1, -1), String(wordCharacters())];
  const isWord = (part: regex.Pattern): boolean =>
    part.kind === "set" && String(part.set) === words;
  const last = middle.at(-1);
  const isRun =
    last?.kind === "repeat" &&
    last.least > 0 &&
    last.most === Infinity &&
    !last.isLazy &&
    isWord(last.body);
  const isBounded = [parts[0], parts.at(-1)].every((part) => part?.kind === "anchor");
  return isRun && isBounded && middle.slice(0, -1).every(isWord)
    ? regex.sequence(...middle)
    : pattern;
}

/** The plan ends a word where Java does. Python differs where Σ and a letter stand either side of a sign. */
export function lower(text: Node, scope: Scope, sigmaMatters = true): Node {
  if (sigmaMatters) {
    const [cased, sigma] = [regex.property("Cased"), regex.literal("Σ")];
    const signs = regex.repeat(regex.oneOf(regex.complement(regex.union(cased, SPACES))), 1);
    const letter = regex.oneOf(cased);
    const pattern = regex.either(
      regex.sequence(sigma, signs, letter),
      regex.sequence(letter, signs, sigma),
    );
    scope.unsupported(
      ops.matches(text, pattern),
      "only a sign or a digit parts a Σ from another letter",
    );
  }
  return ops.lower(text);
}

const [FIRST_NON_ASCII, LAST_DECOMPOSED] = [0x80, 0x2fa1d];

/** Each character is decomposed. `unicode` then drops the combining marks, and `ascii` all but ASCII. */
export function withoutAccents(text: Node, keeps: "unicode" | "ascii"): Node {
  const table = new Map<string, string>();
  for (let code = FIRST_NON_ASCII; code <= LAST_DECOMPOSED; code++) {
    const own = String.fromCodePoint(code);
    const parts = own.normalize("NFKD");
    const bare =
      keeps === "ascii"
        ? parts.replace(/\P{ASCII}/gu, "")
        : parts.replace(/\p{M}/gu, unlessCombining);
    if (bare !== (keeps === "ascii" ? "" : own)) table.set(own, bare);
  }
  const changed = ops.translate(text, table);
  return keeps === "ascii"
    ? ops.replace(changed, regex.oneOf(regex.complement(regex.range(0, 0x7f))))
    : changed;
}

/** JavaScript does not tell a mark's combining class, but it sorts those that have one. */
function unlessCombining(mark: string): string {
  const isSorted = (pair: string): boolean => pair.normalize("NFD") !== pair;
  return isSorted(`\u0345${mark}`) || isSorted(`${mark}\u0334`) ? "" : mark;
}
