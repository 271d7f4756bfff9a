import type { Column } from "@pipeport/table";
import { HASHES } from "../java/murmur3.js";
import type { NodeOf, RunOptions } from "../nodes/node.js";
import { NULL_TERM } from "../nodes/node.js";
import { allMatches, between, type Pattern } from "../regex/index.js";
import { positionsOf } from "./look-up.js";
import { byRow, dense, SparseBuilder, texts, tokenLists } from "./values.js";
import { Words, wordsOf } from "./words.js";

type Tokens = readonly (string | null)[];

export function termOperation(
  node: NodeOf<"terms">,
  inputs: readonly Column[],
  rows: number,
): Column {
  const [first] = inputs;
  const lists = (values: readonly Tokens[]): Column => ({ kind: "list", values });
  switch (node.name) {
    case "split": {
      const { pattern, gaps, minLength } = node;
      const words = gaps ? wordsOf(texts(first), pattern, minLength) : undefined;
      if (words) return words;
      const tokensOf = (text: string): string[] =>
        gaps
          ? javaSplit(text, pattern)
          : allMatches(pattern, text).map(({ start, end }) => text.slice(start, end));
      const isLong = (token: string): boolean => token.length >= minLength;
      return lists(
        texts(first).map((text) => (text === null ? [] : tokensOf(text).filter(isLong))),
      );
    }
    case "drop": {
      const [terms, keys] = [positionsOf(node.terms), tokenLists(inputs[1])];
      return lists(
        tokenLists(first).map((list, row) => list.filter((_, at) => !terms.has(keys[row][at]))),
      );
    }
    case "nGrams":
      return lists(tokenLists(first).map((list) => nGrams(list, node)));
    case "size": {
      const all = tokenLists(first);
      return byRow(rows, (row) => all[row].length);
    }
    case "count": {
      const counted = first instanceof Words ? first.count(node.vocabulary) : undefined;
      if (counted) return counted;
      const positions = positionsOf(node.vocabulary);
      return counts(tokenLists(first), node.width ?? 0, (token) =>
        positions.get(token ?? NULL_TERM),
      );
    }
    case "countHashes": {
      const width = node.width ?? 0;
      const hashOf = (token: string | null): number =>
        token === null ? node.nullHash : HASHES[node.hash](token);
      if (node.sign) return signedCounts(tokenLists(first), width, hashOf, node.sign === "counts");
      return counts(tokenLists(first), width, (token) => ((hashOf(token) % width) + width) % width);
    }
    case "list": {
      const { vocabulary } = node;
      const flags = dense(first, rows, vocabulary.length);
      const held = (_: unknown, row: number): string[] =>
        vocabulary.filter((_term, at) => flags[row * vocabulary.length + at]);
      return lists(Array.from({ length: rows }, held));
    }
  }
}

/** Java drops empty tokens at the end, and one at the start that an empty match would make. */
function javaSplit(text: string, gap: Pattern): string[] {
  const tokens = between(gap, text);
  if (tokens.length === 1) return tokens;
  while (tokens.at(-1) === "") tokens.pop();
  return tokens;
}

/** A null token reads as "null". */
function nGrams(
  tokens: Tokens,
  { n, longest = n, separator = " ", barrier }: RunOptions & { n: number },
): string[] {
  const runs: string[] = [];
  for (let length = n; length <= longest; length++) {
    for (let at = 0; at + length <= tokens.length; at++) {
      const run = tokens.slice(at, at + length);
      if (barrier === undefined || !run.includes(barrier))
        runs.push(run.map(String).join(separator));
    }
  }
  return runs;
}

function signedCounts(
  lists: readonly Tokens[],
  width: number,
  hashOf: (token: string | null) => number,
  countsSign: boolean,
): Column {
  const builder = new SparseBuilder(
    lists.length,
    lists.reduce((sum, { length }) => sum + length, 0),
  );
  for (const tokens of lists) {
    const entries = new Map<number, number>();
    for (const hash of tokens.map(hashOf)) {
      const slot = Math.abs(hash) % width;
      entries.set(slot, (entries.get(slot) ?? 0) + (countsSign && hash < 0 ? -1 : 1));
    }
    builder.addRow(entries);
  }
  return builder.build(width);
}

function counts(
  lists: readonly Tokens[],
  width: number,
  slotOf: (token: string | null) => number | undefined,
): Column {
  const total = lists.reduce((sum, { length }) => sum + length, 0);
  const builder = new SparseBuilder(lists.length, total);
  const slots = new Int32Array(lists.reduce((most, { length }) => Math.max(most, length), 0));
  for (const tokens of lists) {
    let found = 0;
    for (const token of tokens) {
      const slot = slotOf(token);
      if (slot !== undefined) slots[found++] = slot;
    }
    slots.subarray(0, found).sort();
    for (let start = 0, end = 0; start < found; start = end) {
      while (end < found && slots[end] === slots[start]) end++;
      builder.add(slots[start], end - start);
    }
    builder.endRow();
  }
  return builder.build(width);
}
