/** Tokens are `[N, L]` strings. The null string pads them, and also stands where one was dropped. */

import { mayHoldNull, NULL_STRING } from "@pipeport/contract";
import { type Node, type NodeOf, NULL_TERM, ops, regex, upTo } from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import type { Emitter } from "../emitter.js";
import { encode } from "../look-up.js";
import { UnsupportedError } from "../unsupported.js";
import { hashes } from "./functions.js";
import {
  columnCount,
  columnNumbers,
  columns,
  flatten,
  fullMatch,
  isNullString,
  isOneOf,
  tokenize,
  withColumn,
  withoutLastRow,
} from "./strings.js";

type Terms = NodeOf<"terms">;
type Split = Extract<Terms, { name: "split" }>;

export function termOperation(
  node: Exclude<Terms, { name: "count" | "countHashes" }>,
  emitter: Emitter,
): string {
  const [first, second] = node.inputs;
  switch (node.name) {
    case "split":
      return withoutShort(split(node, emitter), node.minLength, emitter);
    case "drop":
      return dropped(
        isOneOf(emitter.value(second), node.terms, emitter),
        emitter.value(first),
        emitter,
      );
    case "nGrams":
      return nGrams(withNullsSpelled(first, emitter), node, emitter);
    case "size":
      return emitter.sum(
        emitter.cast(emitter.op("Not", [isNullString(emitter.value(first), emitter)]), "double"),
      );
    case "list":
      return emitter.op("Where", [
        emitter.batched(first),
        emitter.strings(node.vocabulary),
        emitter.strings(null),
      ]);
  }
}

/** The slot that each token counts in, or the vector's width for none, and what it counts. */
export function slotsOfTokens(node: Terms, emitter: Emitter): [slots: string, counts: string] {
  const [tokens, width] = [emitter.value(node.inputs[0]), ops.widthOf(node)];
  if (node.name === "count") return [encode(tokens, node.vocabulary, emitter), emitter.doubles(1)];
  if (node.name !== "countHashes") throw new Error(`${node.name} counts nothing`);
  const own = emitter.cast(hashes(tokens, node.hash, emitter), "int64");
  const all = mayHoldNull(node.inputs[0])
    ? emitter.op("Where", [isOneOf(tokens, [NULL_TERM], emitter), emitter.ints(node.nullHash), own])
    : own;
  const slots = emitter.op("Mod", [
    node.sign ? emitter.op("Abs", [all]) : all,
    emitter.ints(width),
  ]);
  const signs = (): string =>
    emitter.op("Where", [
      emitter.op("Less", [all, emitter.ints(0)]),
      emitter.doubles(-1),
      emitter.doubles(1),
    ]);
  return [
    emitter.op("Where", [isNullString(tokens, emitter), emitter.ints(width), slots]),
    node.sign === "counts" ? signs() : emitter.doubles(1),
  ];
}

function withNullsSpelled(node: Node, emitter: Emitter): string {
  const tokens = emitter.value(node);
  if (!mayHoldNull(node)) return tokens;
  return emitter.op("Where", [
    isOneOf(tokens, [NULL_TERM], emitter),
    emitter.strings("null"),
    tokens,
  ]);
}

function dropped(isDropped: string, tokens: string, emitter: Emitter): string {
  return emitter.op("Where", [isDropped, emitter.strings(null), tokens]);
}

function split(
  { pattern: given, gaps, minLength, inputs: [text] }: Split,
  emitter: Emitter,
): string {
  const pattern = regex.withoutCaptures(given);
  const strings = flatten(emitter.batched(text), emitter);
  const run = regex.asRun(pattern);
  if (gaps && minLength === 0) {
    if (run) return splitKeepingEmpty(strings, run, emitter);
    throw new UnsupportedError(
      "keeps the empty tokens between matches of its pattern, which ONNX can do only for one class of characters",
      "Set minTokenLength to 1.",
    );
  }
  if (!regex.matchesEmpty(pattern) && regex.takesLongest(pattern))
    return tokenize(strings, pattern, NULL_STRING, emitter, gaps);
  const word = gaps ? undefined : wholeWord(pattern);
  if (word) {
    const words = tokenize(
      strings,
      regex.repeat(regex.oneOf(word.letters), 1),
      NULL_STRING,
      emitter,
    );
    return dropped(emitter.op("Not", [fullMatch(words, word.middle, emitter)]), words, emitter);
  }
  // Java's first match need not be the longest, which Tokenizer takes.
  const found = emitter.value(gaps ? ops.splitAll(text, pattern) : ops.matchAll(text, pattern, 0));
  return minLength === 0 ? found : dropped(isOneOf(found, [""], emitter), found, emitter);
}

/** The middle of `\b...\b`, where that can match nothing but one whole word. */
function wholeWord(
  pattern: regex.Pattern,
): { middle: regex.Pattern; letters: regex.CharSet } | undefined {
  const parts = pattern.kind === "sequence" ? pattern.parts : [];
  const letters = lettersOf(parts[0]);
  if (parts.length < 3 || !letters || !lettersOf(parts.at(-1))) return undefined;
  const middle = regex.sequence(...parts.slice(1, -1));
  const others = regex.complement(letters);
  const isInWord = (part: regex.Pattern): boolean =>
    part.kind === "set"
      ? regex.intersection(part.set, others).length === 0
      : ["sequence", "either", "repeat"].includes(part.kind);
  const isWord = regex.partsIn(middle).every(isInWord) && !regex.matchesEmpty(middle);
  return isWord ? { middle, letters } : undefined;
}

/** What a word boundary takes to be a word's characters. */
function lettersOf(part?: regex.Pattern): regex.CharSet | undefined {
  if (part?.kind !== "anchor" || part.name !== "\\b") return undefined;
  return regex.partsIn(part.body).find((own) => own.kind === "set")?.set;
}

/** Tokenizer gives no empty token, so each is found with the gap after it, which is then cut off. */
function splitKeepingEmpty(
  strings: string,
  { set, isRun }: NonNullable<ReturnType<typeof regex.asRun>>,
  emitter: Emitter,
): string {
  const [gap, other] = [regex.oneOf(set), regex.oneOf(regex.complement(set))];
  const closed = emitter.op("StringConcat", [
    strings,
    emitter.strings(String.fromCodePoint(set[0][1])),
  ]);
  const withGaps = tokenize(
    closed,
    regex.sequence(regex.repeat(other), isRun ? regex.repeat(gap, 1) : gap),
    "",
    emitter,
  );
  const bare = columns(
    tokenize(flatten(withGaps, emitter), regex.repeat(other, 1), "", emitter),
    0,
    1,
    emitter,
  );
  const tokens = emitter.op("Reshape", [bare, emitter.op("Shape", [withGaps])]);
  // Java drops the empty tokens at the end, but gives one for an empty text.
  const isFull = emitter.cast(emitter.op("Not", [isOneOf(tokens, [""], emitter)]), "int64");
  const isBeforeFull = emitter.cast(
    emitter.op("CumSum", [isFull, emitter.ints(1)], { reverse: 1 }),
    "bool",
  );
  const isEmptyText = emitter.op("Unsqueeze", [isOneOf(strings, [""], emitter), emitter.ints([1])]);
  const isFirst = emitter.op("Equal", [columnNumbers(tokens, emitter), emitter.ints(0)]);
  const isKept = emitter.op("Or", [isBeforeFull, emitter.op("And", [isEmptyText, isFirst])]);
  return emitter.op("Where", [isKept, tokens, emitter.strings(null)]);
}

function withoutShort(tokens: string, minLength: number, emitter: Emitter): string {
  if (minLength < 2) return tokens;
  const isShort = regex
    .shorterThan(minLength, regex.ANY_CHARACTER)
    .map((both) =>
      emitter.op(
        "And",
        both.map((pattern) => fullMatch(tokens, pattern, emitter)),
      ),
    )
    .reduce((a, b) => emitter.op("Or", [a, b]));
  return dropped(isShort, tokens, emitter);
}

/** Moves each row's tokens to its start. TopK keeps the order of equals. */
function compacted(tokens: string, emitter: Emitter): string {
  const gaps = emitter.cast(isNullString(tokens, emitter), "int64");
  const count = emitter.op("Unsqueeze", [columnCount(tokens, emitter), emitter.ints([0])]);
  // Up to ONNX Runtime 1.23, TopK on no rows ends the process. So it is given one more.
  const more = emitter.op("Pad", [gaps, emitter.ints([0, 0, 1, 0])]);
  const [, all] = emitter.graph.opWithOutputs(2, "TopK", [more, count], { axis: 1, largest: 0 });
  return emitter.op("GatherElements", [tokens, withoutLastRow(all, emitter)], { axis: 1 });
}

/** Each run is the one that is a token shorter, and the token after that. */
function nGrams(
  tokens: string,
  node: Extract<Terms, { name: "nGrams" }>,
  emitter: Emitter,
): string {
  const { n, longest = n, separator = " ", barrier } = node;
  const barred = (own: string): string =>
    barrier === undefined ? own : dropped(isOneOf(own, [barrier], emitter), own, emitter);
  if (longest === 1) return barred(tokens);
  const padded = upTo(longest - 1).reduce(
    (matrix) => withColumn(matrix, NULL_STRING, emitter),
    barred(compacted(tokens, emitter)),
  );
  const [first, ...later] = upTo(longest).map((at) =>
    columns(padded, at, at === longest - 1 ? Infinity : at - longest + 1, emitter),
  );
  const runs = [first];
  let [joined, isBroken] = [first, isNullString(first, emitter)];
  for (const word of later) {
    const start = separator
      ? emitter.op("StringConcat", [joined, emitter.strings(separator)])
      : joined;
    joined = emitter.op("StringConcat", [start, word]);
    isBroken = emitter.op("Or", [isBroken, isNullString(word, emitter)]);
    runs.push(dropped(isBroken, joined, emitter));
  }
  return n === longest ? runs[n - 1] : emitter.op("Concat", runs.slice(n - 1), { axis: 1 });
}

/** An array of whole numbers goes in and out as doubles, padded with NaN. */
export function holdsNumbers(type: DataType): boolean {
  return type.kind === "array" && type.element.kind !== "string";
}

export function outputTokens(node: Node, type: DataType, emitter: Emitter): string {
  const tokens = compacted(emitter.value(node), emitter);
  if (!holdsNumbers(type)) return tokens;
  return emitter.cast(
    emitter.op("Where", [isNullString(tokens, emitter), emitter.strings("NaN"), tokens]),
    "double",
  );
}
