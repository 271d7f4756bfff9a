/** The recursive rule that removes stop words. On tokens it needs no recursion, so ONNX can run it. */
import { type Node, ops, regex } from "@pipeport/plan";
import { patternOf } from "../patterns.js";
import type { Rule } from "./normalization.js";

export interface StopWords {
  readonly words: readonly string[];
  /** The pattern that stands on each side of a word: `\s+` or `\W+`. */
  readonly gap: string;
  readonly mindsCase: boolean;
  /** Whether a word at the very start or end of the text is dropped too. */
  readonly reachesEnds: boolean;
  /** Whether a word is dropped along with the ASCII punctuation around it. */
  readonly takesPunctuation: boolean;
}

const PUNCTUATION = "\\p{Punct}*";
const ASCII_PUNCTUATION = regex.charsOf("!-/:-@[-`{-~");

export function stopWordsOf({ rows, isRecursive, mindsCase }: Rule): StopWords | undefined {
  if (!isRecursive || rows.length !== 1 || rows[0].to !== " ") return undefined;
  const { from } = rows[0];
  const [, start, gap, listed] =
    /^\((\^\|)?(\\[sW]\+)\)(?:\\p\{Punct\}\*)?\(([^()]*)\)/.exec(from) ?? [];
  if (!gap) return undefined;
  const reachesEnds = start !== undefined;
  const takesPunctuation = reachesEnds && gap === "\\s+" && from.includes(PUNCTUATION);
  const middle = takesPunctuation ? `${PUNCTUATION}(${listed})${PUNCTUATION}` : `(${listed})`;
  if (from !== (reachesEnds ? `(^|${gap})${middle}(${gap}|$)` : `(${gap})${middle}(${gap})`))
    return undefined;

  // A word must be one whole token, with no punctuation of its own at an end.
  const isToken = gap === "\\s+" ? /^[\p{L}\p{N}](\S*[\p{L}\p{N}])?$/u : /^[a-z\d]+$/i;
  const words = listed.split("|").map((word) => regex.asLiteral(patternOf(word)) ?? "");
  if (!words.every((word) => isToken.test(word))) return undefined;
  const cased = mindsCase ? words : words.map((word) => word.toLowerCase());
  return { words: cased, gap, mindsCase, reachesEnds, takesPunctuation };
}

/** The tokens of a text that the rule leaves. `word` matches each of those that `split` gives. */
export function withoutStopWords(
  text: Node,
  split: (text: Node) => Node,
  word: regex.Pattern,
  { words, mindsCase, reachesEnds, takesPunctuation }: StopWords,
): Node {
  // A word that touches an end of the text has no gap there. A `_` on that side hides it from the list.
  const hiding = (...parts: regex.Pattern[]): Node =>
    ops.choose(ops.matches(text, regex.sequence(...parts)), "_", "");
  const tokens = split(text);
  const seen = reachesEnds
    ? tokens
    : split(ops.join(hiding(regex.START, word), text, hiding(word, regex.END)));
  const bare = takesPunctuation ? ops.trim(seen, ASCII_PUNCTUATION) : seen;
  return ops.dropTerms(tokens, words, mindsCase ? bare : ops.lower(bare));
}
