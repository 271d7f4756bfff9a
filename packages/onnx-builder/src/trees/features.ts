import {
  type MemberSplit,
  type Node,
  type NodeOf,
  ops,
  type Split,
  splitsOf,
} from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import { rowIndex } from "../look-up.js";
import { ranks } from "../rank.js";

/** A matrix of doubles or floats, and the test of it that sends a row left at each split. */
export interface Features {
  readonly matrix: string;
  columnOf(split: Split): number;
  thresholdOf(split: Split): number;
}

/**
 * The matrix that the trees read: the slots that have thresholds, then a column for each set of
 * categories, which is 0 for a member. ONNX Runtime would copy a subtree for each member of a set.
 */
export function featuresOf(node: NodeOf<"trees" | "contributions">, emitter: Emitter): Features {
  const [input] = node.inputs;
  const splits = splitsOf(node.trees);
  const slots = [
    ...new Set(splits.flatMap((split) => ("members" in split ? [] : split.slot))),
  ].sort((a, b) => a - b);
  const columns = new Map(slots.map((slot, at) => [String(slot), at]));
  const keyOf = (split: Split): string =>
    "members" in split ? `${split.slot}:${split.members}` : String(split.slot);
  const parts = slots.length > 0 ? [emitter.batched(ops.pick(input, slots))] : [];

  const sets = new Map<number, Map<string, MemberSplit>>();
  for (const split of splits) {
    if ("members" in split)
      sets.set(split.slot, (sets.get(split.slot) ?? new Map()).set(keyOf(split), split));
  }
  for (const [slot, own] of sets) {
    for (const key of own.keys()) columns.set(key, columns.size);
    const members = [...own.values()].map((split) => split.members);
    parts.push(emitter.cast(outsiders(ops.slot(input, slot), members, emitter), "double"));
  }
  if (parts.length === 0) parts.push(emitter.batched(ops.constant(0)));
  return {
    matrix: parts.length === 1 ? parts[0] : emitter.op("Concat", parts, { axis: 1 }),
    columnOf: (split) => columns.get(keyOf(split)) ?? 0,
    thresholdOf: (split) => ("members" in split ? 0.5 : split.threshold),
  };
}

/** The same tests in floats, which hold a value's rank among its column's thresholds exactly. */
export function asRanks(given: Features, splits: readonly Split[], emitter: Emitter): Features {
  const { matrix, columnOf } = given;
  const thresholds: Set<number>[] = [new Set()];
  for (const split of splits) {
    thresholds[columnOf(split)] ??= new Set();
    thresholds[columnOf(split)].add(given.thresholdOf(split));
  }
  const lists = thresholds.map((own) => [...own].sort((a, b) => a - b));
  const places = lists.map((list) => new Map(list.map((threshold, at) => [threshold, at])));
  const ranked = emitter.cast(ranks(matrix, lists, emitter), "float");
  const absent = emitter.graph.constant("float", Number.NaN);
  return {
    matrix: emitter.op("Where", [emitter.isNaN(matrix), absent, ranked]),
    columnOf,
    thresholdOf: (split) => places[columnOf(split)].get(given.thresholdOf(split)) ?? 0,
  };
}

/** For each set, whether the index is outside it. */
function outsiders(index: Node, sets: readonly (readonly number[])[], emitter: Emitter): string {
  if (sets.every(({ length }) => length === 1))
    return emitter.batched(ops.not(ops.equal(index, sets.flat())));
  const count = sets.flat().reduce((highest, member) => Math.max(highest, member), 0) + 1;
  const table = new Uint8Array((count + 1) * sets.length).fill(1);
  for (const [at, set] of sets.entries())
    for (const member of set) table[member * sets.length + at] = 0;
  const rows = emitter.graph.constant("bool", table, [count + 1, sets.length]);
  return emitter.op("GatherND", [rows, rowIndex(index, count, emitter)]);
}
