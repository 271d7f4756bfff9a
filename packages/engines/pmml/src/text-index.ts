import { quote } from "@pipeport/errors";
import {
  isConstant,
  type Node,
  nodesOf,
  ops,
  type Plan,
  regex,
  rewrite,
  rootsOf,
  withNodes,
} from "@pipeport/plan";
import { Fault, Unimplemented } from "./faults.js";
import type { Scope } from "./scope.js";
import { derived, isMissing, type Value } from "./value.js";
import { vectorized } from "./vectorize.js";
import { cellOf, type Element } from "./xml.js";

const WEIGHTS = {
  termFrequency: (count: Node): Node => count,
  binary: (count: Node): Node => ops.indicator(ops.greater(count, 0)),
  logarithmic: (count: Node): Node => ops.math("log10", ops.add(count, 1)),
};

export function patternOf(source: string): regex.Pattern {
  try {
    return regex.parseJavaPattern(source);
  } catch (error) {
    if (error instanceof regex.PatternError)
      throw new Unimplemented(`${error.message} in the pattern ${quote(source.slice(0, 80))}`);
    throw error;
  }
}

/** What every term on one text shares. */
interface Reading {
  /** The text's words, then their pairs, and so on. */
  readonly runs: Node[];
  readonly gap: RegExp;
}

const readingsByText = new WeakMap<Node, Map<string, Reading>>();

/** How often a term, of one word or of several in a row, occurs in a text. */
export function textIndex(
  element: Element,
  scope: Scope,
  termOf: (expression: Element) => Value,
): Value {
  const { attributes } = element;
  element.choice("maxLevenshteinDistance", { 0: true }, "0");
  element.choice("tokenize", { true: true }, "true");
  const text = scope.get(element.string("textField"));
  const given = element.children.find(({ name }) => name !== "TextIndexNormalization");
  const term = given && termOf(given).node;
  if (text.type !== "string")
    throw new Fault(`TextIndex needs a string, and is given a ${text.type}`);
  if (!term || !isConstant(term)) throw new Unimplemented("a TextIndex whose term is no constant");

  const separator = attributes.wordSeparatorCharacterRE ?? "\\s+";
  const mindsCase = element.flag("isCaseSensitive", false);
  const rules = element.all("TextIndexNormalization");
  const known = readingsByText.get(text.node) ?? new Map<string, Reading>();
  const key = JSON.stringify([separator, mindsCase, rules]);
  const reading = known.get(key) ?? {
    runs: [wordsOf(text.node, separator, mindsCase, rules)],
    gap: regex.toRegExp(regex.withoutCaptures(patternOf(separator))),
  };
  readingsByText.set(text.node, known.set(key, reading));
  const { runs, gap } = reading;

  const spelled = mindsCase ? String(term.value) : String(term.value).toLowerCase();
  const words = spelled
    .split(gap)
    .map((word) => word.replace(/^\p{P}+|\p{P}+$/gu, ""))
    .filter((word) => word !== "");
  if (words.length > 1) runs[words.length - 1] ??= ops.nGrams(runs[0], words.length);
  const count =
    words.length === 0
      ? ops.constant(0)
      : ops.slot(ops.countTerms(runs[words.length - 1], [words.join(" ")]), 0);
  const weight = element.choice("localTermWeights", WEIGHTS, "termFrequency")(count);
  return derived(ops.choose(isMissing(text), Number.NaN, weight), "double", [text]);
}

/** A word is what stands between separators, less the punctuation at its ends. */
function wordsOf(
  given: Node,
  separator: string,
  mindsCase: boolean,
  rules: readonly Element[],
): Node {
  const gap = patternOf(separator);
  const cased = (node: Node): Node => (mindsCase ? node : ops.lower(node));
  const stopWords = rules.length === 1 ? stopWordsOf(rules[0], separator) : undefined;
  const words = stopWords
    ? withoutInner(cased(given), gap, stopWords)
    : ops.split(cased(rules.reduce(normalized, given)), gap, { minLength: 1 });
  return ops.dropTerms(ops.trim(words, regex.property("P")), [""]);
}

function rowsOf(rule: Element): { from: string; to: string; isPattern: boolean }[] {
  const { inField = "string", outField = "stem", regexField = "regex" } = rule.attributes;
  rule.choice("maxLevenshteinDistance", { 0: true }, "0");
  return rule
    .child("InlineTable")
    .all("row")
    .map((row) => ({
      from: cellOf(row, inField) ?? "",
      to: cellOf(row, outField) ?? "",
      isPattern: cellOf(row, regexField) === "true",
    }));
}

function normalized(text: Node, rule: Element): Node {
  if (rule.flag("recursive", false))
    throw new Unimplemented("a recursive TextIndexNormalization, other than of stop words,");
  return rowsOf(rule).reduce((current, { from, to, isPattern }) => {
    if (!isPattern) throw new Unimplemented("a TextIndexNormalization that is no pattern");
    const flags = rule.flag("isCaseSensitive", false) ? "" : "(?iu)";
    return replaced(current, flags + from, to);
  }, text);
}

interface StopWords {
  readonly words: readonly string[];
  readonly mindsCase: boolean;
  /** Whether a word at the very start or end of the text is dropped too. */
  readonly reachesEnds: boolean;
}

/** Reads the rule that removes listed words between separators, again and again. */
function stopWordsOf(rule: Element, separator: string): StopWords | undefined {
  const [row, ...more] = rowsOf(rule);
  const isRemoval =
    row?.isPattern && row.to === " " && more.length === 0 && rule.flag("recursive", false);
  const [, before, listed, after] =
    (isRemoval && /^\(((?:\^\|)?\\[sW]\+)\)\(([^()]*)\)\((\\[sW]\+(?:\|\$)?)\)$/.exec(row.from)) ||
    [];
  const reachesEnds = before === `^|${separator}` && after === `${separator}|$`;
  if (!reachesEnds && (before !== separator || after !== separator)) return undefined;
  const words = listed.split("|").map((word) => regex.asLiteral(patternOf(word)));
  if (!words.every((word) => word !== undefined)) return undefined;
  const mindsCase = rule.flag("isCaseSensitive", false);
  return {
    words: mindsCase ? words : words.map((word) => word.toLowerCase()),
    mindsCase,
    reachesEnds,
  };
}

function withoutInner(
  text: Node,
  gap: regex.Pattern,
  { words, mindsCase, reachesEnds }: StopWords,
): Node {
  // A word that touches an end of the text has no separator there. Punctuation on that side hides
  // it from the list, and is trimmed afterwards. `_` is punctuation that is neither \s nor \W.
  const tokens = ops.split(reachesEnds ? text : ops.join("_", text, "_"), gap, { minLength: 1 });
  return ops.dropTerms(tokens, words, mindsCase ? tokens : ops.lower(tokens));
}

/** Counts all the terms of one text in one pass, and not each in a pass of its own. */
export function withCountsJoined(plan: Plan): Plan {
  const roots = [...rootsOf(plan), ...plan.columns.map(({ value }) => value)];
  const vocabularies = new Map<Node, Map<string, number>>();
  for (const node of nodesOf(roots)) {
    if (node.kind !== "terms" || node.name !== "count") continue;
    const slots = vocabularies.get(node.inputs[0]) ?? new Map<string, number>();
    if (!slots.has(node.vocabulary[0])) slots.set(node.vocabulary[0], slots.size);
    vocabularies.set(node.inputs[0], slots);
  }
  if (vocabularies.size === 0) return plan;
  const counts = new Map(
    [...vocabularies].map(([words, slots]) => [words, ops.countTerms(words, [...slots.keys()])]),
  );
  const moved = rewrite(roots, (node) => {
    if (node.kind === "concat") return vectorized(node.inputs);
    if (node.kind !== "terms" || node.name !== "count" || node.width !== 1) return undefined;
    const [all, slot] = [
      counts.get(node.inputs[0]),
      vocabularies.get(node.inputs[0])?.get(node.vocabulary[0]),
    ];
    return all && slot !== undefined ? ops.pick(all, [slot]) : undefined;
  });
  return withNodes(plan, moved);
}

export function replaced(text: Node, source: string, replacement: string): Node {
  const pattern = patternOf(source);
  try {
    return ops.replace(text, pattern, ...regex.parseJavaReplacement(replacement, pattern));
  } catch (error) {
    throw error instanceof regex.PatternError ? new Unimplemented(error.message) : error;
  }
}
