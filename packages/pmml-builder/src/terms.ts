/**
 * PMML has no arrays, so tokens are one string, in which each is written as MARK token MARK END.
 * Splitting and dropping are then replacements, and TextIndex counts terms. The marks keep TextIndex
 * from stripping a token's punctuation, and give an empty token something to be.
 */
import { quote } from "@pipeport/errors";
import { type Node, type NodeOf, ops, regex, upTo } from "@pipeport/plan";
import { apply } from "./apply.js";
import type { Field } from "./fields.js";
import { NO_HASH, replace } from "./text.js";
import type { Translation } from "./translation.js";
import { UnsupportedError } from "./unsupported.js";
import type { Writer } from "./writer.js";
import { element, textElement } from "./xml.js";

type Terms = NodeOf<"terms">;

/** Private-use characters. Where a text has one of its own, it becomes SPARE, which no term has. */
export const [MARK, END, SPARE] = ["\ue000", "\ue001", "\ue002"];
const PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
const OWN = regex.charsOf(MARK + END);
export const IN_TOKEN = regex.complement(OWN);
const { either, oneOf, repeat, sequence } = regex;
const EMPTY_TOKEN = regex.literal(MARK + MARK + END);

/** A scalar operation on tokens. Tokens themselves come out as their string. */
export function termOperation(node: Terms, writer: Writer): Translation {
  const [first] = node.inputs;
  switch (node.name) {
    case "split":
      return withoutShort(split(node), node.minLength);
    case "drop":
      return ops.replace(asText(first, writer), token(either(...node.terms.map(dropped(node)))));
    case "size":
      if (first.kind === "terms" && first.name === "nGrams") {
        return ops.clamp(ops.subtract(ops.tokenCount(first.inputs[0]), first.n - 1), 0, Infinity);
      }
      return ops.length(
        ops.replace(asText(first, writer), repeat(oneOf(regex.complement(regex.charsOf(END))), 1)),
      );
    case "nGrams":
      throw new UnsupportedError(
        "makes n-grams that are then more than counted, and PMML can only count them",
      );
    case "list":
      throw new UnsupportedError("makes an array, and PMML has no arrays");
    case "count":
    case "countHashes":
      throw new Error(`a ${node.name} node is written slot by slot`);
  }
}

/** How often one term occurs. An n-gram is a run of words, which TextIndex counts as it is. */
export function termCount(node: Terms, slot: number, writer: Writer): Translation {
  if (node.name !== "count") {
    writer.field(node.inputs[0]);
    throw NO_HASH;
  }
  const [tokens] = node.inputs;
  const runs = tokens.kind === "terms" && tokens.name === "nGrams" ? tokens : undefined;
  const source = runs?.inputs[0] ?? tokens;
  const term = checked(node.vocabulary[slot]);
  const { text, hide } = writer.once(node.vocabulary, () =>
    withoutPunctuation(source, node.vocabulary, writer),
  );
  const name = writer.once(termFrequency, () => termFrequency(writer));
  const counts = (runs ? runsOf(term, runs) : [[term]]).map((words) => {
    const spelled = words.map((word) => MARK + hide(word) + MARK).join(END);
    // Its marks make the term a string, so thousands of constants need not say so.
    const expression = apply(
      name,
      writer.fields.reference(text),
      textElement("Constant", {}, spelled),
    );
    return writer.nodeFor(
      writer.fields.derive({ expression, dataType: "double", stem: `tf(${term})` }),
      "number",
    );
  });
  return counts.reduce((sum, count) => ops.add(sum, count), ops.constant(0));
}

/**
 * PMML4S drops ASCII's punctuation even from inside a word. So each such character of the terms
 * has a private-use one to stand for it, and any other becomes SPARE.
 */
function withoutPunctuation(
  tokens: Node,
  vocabulary: readonly string[],
  writer: Writer,
): { text: Field; hide(word: string): string } {
  const used = new Set(vocabulary.join(""));
  let code = SPARE.charCodeAt(0);
  const standIns = new Map<string, string>();
  for (const mark of [...PUNCTUATION].filter((each) => used.has(each))) {
    do code++;
    while (used.has(String.fromCharCode(code)));
    standIns.set(mark, String.fromCharCode(code));
  }
  const others = [...PUNCTUATION, ...standIns.values()].filter((each) => !standIns.has(each));
  const spared = oneOf(regex.union(...others.map(regex.charsOf)));
  const expression = [...standIns].reduce(
    (soFar, [mark, standIn]) => replace(soFar, regex.literal(mark), [standIn]),
    replace(writer.fields.reference(writer.field(tokens)), spared, [SPARE]),
  );
  const stem = "terms";
  const text = writer.fields.derive({ expression, dataType: "string", stem });
  writer.fields.nameOf(text);
  return {
    text,
    hide: (word) => Array.from(word, (each) => standIns.get(each) ?? each).join(""),
  };
}

/** Defines the function that counts a term in tokens, and gives its name. */
function termFrequency(writer: Writer): string {
  const name = "tf";
  const parameters = ["tokens", "term"].map((name) =>
    element("ParameterField", { name, optype: "categorical", dataType: "string" }),
  );
  const count = element(
    "TextIndex",
    { textField: "tokens", isCaseSensitive: true, wordSeparatorCharacterRE: END },
    element("FieldRef", { field: "term" }),
  );
  const attributes = { name, optype: "continuous", dataType: "double" };
  writer.functions.push(element("DefineFunction", attributes, parameters, count));
  return name;
}

/** The runs of tokens that have a term as their n-gram. Tokens with no separator are single characters. */
function runsOf(term: string, node: Extract<Terms, { name: "nGrams" }>): string[][] {
  const { n, longest = n, separator, barrier } = node;
  const lengths = upTo(longest + 1).slice(n);
  const ways =
    separator === "" ? [[...term]] : lengths.flatMap((length) => waysToSplit(term, length));
  const canBeToken = (word: string): boolean =>
    word !== barrier && (!word.includes(" ") || mayHoldBlank(node.inputs[0]));
  return ways.filter((words) => lengths.includes(words.length) && words.every(canBeToken));
}

function mayHoldBlank(tokens: Node): boolean {
  if (tokens.kind !== "terms") return true;
  if (tokens.name === "drop") return mayHoldBlank(tokens.inputs[0]);
  if (tokens.name !== "split" || tokens.gaps) return true;
  return regex
    .partsIn(tokens.pattern)
    .some((part) => part.kind === "set" && regex.contains(part.set, 0x20));
}

/** A token may hold blanks of its own, so an n-gram's text can come from several runs of tokens. */
function waysToSplit(term: string, n: number): string[][] {
  if (n === 1) return [[term]];
  return [...term.matchAll(/ /g)].flatMap(({ index }) =>
    waysToSplit(term.slice(index + 1), n - 1).map((rest) => [term.slice(0, index), ...rest]),
  );
}

function checked(term: string): string {
  if (![MARK, END, SPARE].some((reserved) => term.includes(reserved))) return term;
  throw new UnsupportedError(
    `has the term ${quote(term)}, with a private-use character that the PMML needs itself`,
  );
}

export function asText(tokens: Node, writer: Writer): Node {
  return writer.nodeFor(writer.field(tokens), "text");
}

export function token(body: regex.Pattern): regex.Pattern {
  return sequence(regex.literal(MARK), body, regex.literal(MARK + END));
}

function split({
  pattern,
  gaps,
  minLength,
  inputs: [given],
}: Extract<Terms, { name: "split" }>): Node {
  const hasBackReference = regex.partsIn(pattern).some(({ kind }) => kind === "backReference");
  if (hasBackReference || (regex.matchesEmpty(pattern) && minLength === 0)) {
    throw new UnsupportedError(
      "has a pattern with a back reference, or keeps the empty tokens of one that can match nothing",
    );
  }
  // A row with no text is turned away, but its fields must still have values.
  const text = ops.replace(ops.choose(ops.isNull(given), "", given), oneOf(OWN), SPARE);
  const plain = regex.withoutCaptures(pattern);
  if (!gaps) {
    const each = ops.replace(
      text,
      either({ kind: "capture", body: plain }, regex.ANY),
      MARK,
      1,
      MARK + END,
    );
    return ops.replace(each, EMPTY_TOKEN);
  }
  const tokens = ops.join(MARK, ops.replace(text, plain, MARK + END + MARK), MARK + END);
  if (minLength > 0) return ops.replace(tokens, EMPTY_TOKEN);
  // Java drops the empty tokens at the end, but gives one for an empty text.
  const trimmed = ops.replace(tokens, sequence(repeat(EMPTY_TOKEN, 1), regex.END));
  return ops.choose(ops.equal(text, ""), tokens, trimmed);
}

function withoutShort(tokens: Node, minLength: number): Node {
  if (minLength < 2) return tokens;
  const short = regex
    .shorterThan(minLength, IN_TOKEN)
    .map(([first, second]) => sequence(regex.ahead(sequence(first, regex.literal(MARK))), second));
  return ops.replace(tokens, token(either(...short)));
}

/** The pattern of the tokens that a term drops: itself, or all that have it as their lower case. */
function dropped({ inputs: [tokens, keys] }: Terms): (term: string) => regex.Pattern {
  if (keys === tokens) return (term) => regex.literal(checked(term));
  if (keys.kind !== "text" || keys.name !== "lower" || keys.locale) {
    throw new UnsupportedError("compares words by the case rules of a locale, and PMML has none");
  }
  const letters = regex.casedCharacters();
  const forms = (letter: string): regex.Pattern =>
    oneOf(
      regex.union(
        ...[letter, ...letters.filter((each) => each.toLowerCase() === letter)].map(regex.charsOf),
      ),
    );
  return (term) => {
    // These have a lower case that depends on the letters around them.
    if (/\u03c3|\u03c2|\u0307/.test(term))
      throw new UnsupportedError(
        `must find ${quote(term)} in any case, which PMML can do only for text in lower case`,
      );
    return sequence(...[...checked(term)].map(forms));
  };
}
