/** The words that a `TextIndex` finds in a text, and in a term. */
import { type Node, ops, regex } from "@pipeport/plan";
import { patternOf } from "../patterns.js";
import type { Element } from "../xml.js";
import { normalized, patternIn, type Rule } from "./normalization.js";
import { type StopWords, stopWordsOf, withoutStopWords } from "./stop-words.js";

export const TOKENIZER_SETTINGS = [
  "wordRE",
  "x-wordRE",
  "wordSeparatorCharacterRE",
  "isCaseSensitive",
];

export interface Tokenizer {
  readonly source: string;
  readonly pattern: regex.Pattern;
  /** Whether the pattern is what stands between words. They then lose the punctuation at their ends. */
  readonly gaps: boolean;
  readonly mindsCase: boolean;
}

export function tokenizerOf(textIndex: Element): Tokenizer {
  const [word, vendorWord, separator = "\\s+"] = TOKENIZER_SETTINGS.map(
    (name) => textIndex.attributes[name],
  );
  const source = word ?? vendorWord ?? separator;
  return {
    source,
    pattern: regex.withoutCaptures(patternOf(source)),
    gaps: (word ?? vendorWord) === undefined,
    mindsCase: textIndex.flag("isCaseSensitive", false),
  };
}

export function wordsOfTerm(term: string, { pattern, gaps, mindsCase }: Tokenizer): string[] {
  const words = gaps
    ? regex.between(pattern, term).map((word) => word.replace(/^\p{P}+|\p{P}+$/gu, ""))
    : regex.allMatches(pattern, term).map(({ start, end }) => term.slice(start, end));
  return words.filter((word) => word !== "").map((word) => (mindsCase ? word : word.toLowerCase()));
}

export function wordsOf(
  text: Node,
  tokenizer: Tokenizer,
  rules: readonly Rule[],
): { words: Node; invalid: Node } {
  const { pattern, gaps, mindsCase } = tokenizer;
  const split = (given: Node): Node => ops.split(given, pattern, { gaps, minLength: 1 });
  const last = rules.at(-1);
  const stopWords = last && stopWordsOf(last);
  const word = stopWords && wordBetween(stopWords, tokenizer);
  const prepared = (word ? rules.slice(0, -1) : rules).reduce(normalized, text);
  const tokens = word
    ? withoutStopWords(
        withBoundariesSettled(prepared, last, stopWords, tokenizer),
        split,
        word,
        stopWords,
      )
    : split(prepared);
  const cased = mindsCase ? tokens : ops.lower(tokens);
  return {
    words: gaps ? ops.dropTerms(ops.trim(cased, regex.property("P")), [""]) : cased,
    invalid:
      prepared === text ? ops.FALSE : ops.and(ops.isNull(prepared), ops.not(ops.isNull(text))),
  };
}

/** `\w+` and `\w\w+`, as scikit-learn's exporters spell them. */
const RUN_OF_LETTERS = /^(?:\(\?u\))?(\\b)?(?:\\w)*\\w(?:\+|\{\d+,\})\1$/;

/** The pattern of a token, where each token is all that stands between two of the rule's gaps. */
function wordBetween(
  { gap }: StopWords,
  { source, pattern, gaps }: Tokenizer,
): regex.Pattern | undefined {
  if (gaps) return source === gap ? patternOf(gap === "\\s+" ? "\\S" : "\\w") : undefined;
  const isWholeRun = gap === "\\s+" ? source === "\\S+" : RUN_OF_LETTERS.test(source);
  return isWholeRun ? pattern : undefined;
}

/**
 * To `\W` an accented letter is a gap, and to `\b` it is not. So the rule, in taking it away, can
 * make a word of what is left. Such a text is put through the rule itself.
 */
function withBoundariesSettled(
  text: Node,
  rule: Rule,
  { words }: StopWords,
  { source }: Tokenizer,
): Node {
  if (!source.includes("\\b")) return text;
  const accented = regex.oneOf(
    regex.intersection(regex.wordCharacters(), regex.range(0x80, 0x10ffff)),
  );
  const [before, after] = [`\\W*(?:${words.join("|")})\\W`, `\\W(?:${words.join("|")})\\W*`];
  const isBeside = ops.matches(
    text,
    regex.either(
      regex.sequence(accented, patternIn(rule, before)),
      regex.sequence(patternIn(rule, after), accented),
    ),
  );
  const reason = "a stop word stands beside a letter that is not ASCII";
  return ops.choose(ops.exactFallback(isBeside, isBeside, reason), normalized(text, rule), text);
}
