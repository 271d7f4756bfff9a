import {
  isConstant,
  type Node,
  nodesOf,
  ops,
  type Plan,
  rewrite,
  rootsOf,
  withNodes,
} from "@pipeport/plan";
import { Fault, Unimplemented } from "../faults.js";
import type { Scope } from "../scope.js";
import { derived, isMissing, type Value } from "../value.js";
import type { Element } from "../xml.js";
import { rulesOf } from "./normalization.js";
import { Vectorizer } from "./vectorize.js";
import { TOKENIZER_SETTINGS, tokenizerOf, wordsOf, wordsOfTerm } from "./words.js";

const WEIGHTS = {
  termFrequency: (count: Node): Node => count,
  binary: (count: Node): Node => ops.indicator(ops.greater(count, 0)),
  logarithmic: (count: Node): Node => ops.math("log10", ops.add(count, 1)),
};

/** What every term on one text shares. */
interface Reading {
  /** The text's words, then their pairs, and so on. */
  readonly runs: Node[];
  readonly invalid: Node;
  wordsOfTerm(term: string): string[];
}

const readingsByText = new WeakMap<Node, Map<string, Reading>>();

/** How often a term, of one word or of several in a row, occurs in a text. */
export function textIndex(
  element: Element,
  scope: Scope,
  termOf: (expression: Element) => Value,
): Value {
  element.choice("maxLevenshteinDistance", { 0: true }, "0");
  element.choice("tokenize", { true: true }, "true");
  const text = scope.get(element.string("textField"));
  const given = element.children.find(({ name }) => name !== "TextIndexNormalization");
  const term = given && termOf(given).node;
  if (text.type !== "string")
    throw new Fault(`TextIndex needs a string, and is given a ${text.type}`);
  if (!term || !isConstant(term)) throw new Unimplemented("a TextIndex whose term is no constant");

  const reading = readingOf(text.node, element);
  const { runs } = reading;
  const words = reading.wordsOfTerm(String(term.value));
  if (words.length > 1) runs[words.length - 1] ??= ops.nGrams(runs[0], words.length);
  const count =
    words.length === 0
      ? ops.constant(0)
      : ops.slot(ops.countTerms(runs[words.length - 1], [words.join(" ")]), 0);
  const weight = element.choice("localTermWeights", WEIGHTS, "termFrequency")(count);
  return derived(ops.choose(isMissing(text), Number.NaN, weight), "double", [text, reading]);
}

function readingOf(text: Node, element: Element): Reading {
  const settings = TOKENIZER_SETTINGS.map((name) => element.attributes[name]);
  const key = JSON.stringify([settings, element.all("TextIndexNormalization")]);
  const known = readingsByText.get(text) ?? new Map<string, Reading>();
  const reading = known.get(key) ?? newReading(text, element);
  readingsByText.set(text, known.set(key, reading));
  return reading;
}

function newReading(text: Node, element: Element): Reading {
  const tokenizer = tokenizerOf(element);
  const { words, invalid } = wordsOf(text, tokenizer, rulesOf(element));
  return { runs: [words], invalid, wordsOfTerm: (term) => wordsOfTerm(term, tokenizer) };
}

/** So many flags are tested as fast one by one. */
const FEW = 8;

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
  const vectorizer = new Vectorizer();
  const moved = rewrite(roots, (node) => {
    if (node.kind === "concat") return vectorizer.concat(node.inputs);
    if (node.kind === "logic" && node.operator === "or" && node.inputs.length > FEW)
      return vectorizer.or(node.inputs);
    if (node.kind !== "terms" || node.name !== "count" || node.width !== 1) return undefined;
    const [all, slot] = [
      counts.get(node.inputs[0]),
      vocabularies.get(node.inputs[0])?.get(node.vocabulary[0]),
    ];
    return all && slot !== undefined ? ops.pick(all, [slot]) : undefined;
  });
  return withNodes(plan, moved);
}
