/**
 * Target statistics, which CatBoost calls CTRs. Each is looked up by a 64-bit hash of some categories
 * and some bits. A file cannot hash so, and is given the combination behind each hash instead.
 */

import type { JsonRecord } from "@pipeport/files";
import { type Node, ops, upTo } from "@pipeport/plan";
import type { Faults } from "../faults.js";

const MULTIPLIER = 0x4906ba494954cb65n;
/** The table lists its empty bucket too. */
const EMPTY = "18446744073709551615";
const MOST_TRIES = 2e7;

export const UNNAMED_REMEDY =
  "Give pipeport.export rows that have every category of training, or save the JSON with pool= the training pool.";

/** A category or a bit, as one part of a combination. */
export interface Element {
  /** Its position among `values`, or NaN. */
  readonly code: Node;
  readonly values: readonly number[];
}

/** The hashes of one table, as numbers that a plan can compute. */
export interface Combinations {
  readonly key: Node;
  readonly keys: readonly number[];
  readonly counts: readonly (readonly number[])[];
}

const wrapped = (value: bigint): bigint => BigInt.asUintN(64, value);

export function hashOf(value: number): bigint {
  return wrapped(MULTIPLIER * MULTIPLIER * BigInt(value));
}

export function entriesOf(table: JsonRecord): Map<bigint, number[]> {
  const [items, stride] = [table.json.hash_map, table.number("hash_stride")];
  const entries = new Map<bigint, number[]>();
  for (let at = 0; Array.isArray(items) && stride > 0 && at < items.length; at += stride) {
    if (/^\d+$/.test(items[at]) && items[at] !== EMPTY)
      entries.set(BigInt(items[at]), items.slice(at + 1, at + stride).map(Number));
  }
  return entries;
}

/** The hash is a weighted sum of the elements, so it is solved for by meeting in the middle. */
export function combinationsOf(
  table: JsonRecord,
  elements: readonly Element[],
  faults: Faults,
): Combinations {
  const entries = entriesOf(table);
  const sizes = elements.map(({ values }) => values.length);
  const product = (some: readonly number[]): number => some.reduce((all, size) => all * size, 1);
  const costs = upTo(sizes.length + 1).map(
    (cut) => product(sizes.slice(0, cut)) + entries.size * product(sizes.slice(cut)),
  );
  const cut = costs.indexOf(Math.min(...costs));
  if (costs[cut] > MOST_TRIES)
    throw faults.refusal(
      "combines too many categories for pipeport to list",
      "Lower max_ctr_complexity.",
    );
  const strides = sizes.map((_, at) => product(sizes.slice(0, at)));
  const sums = (from: number, to: number): Map<bigint, number> => {
    let partial = new Map([[0n, 0]]);
    for (let at = from; at < to; at++) {
      const weight = MULTIPLIER ** BigInt(elements.length - at + 1);
      const next = new Map<bigint, number>();
      for (const [code, value] of elements[at].values.entries()) {
        const term = wrapped(weight * BigInt(value));
        for (const [sum, key] of partial) next.set(wrapped(sum + term), key + code * strides[at]);
      }
      partial = next;
    }
    return partial;
  };
  const [firsts, lasts] = [sums(0, cut), sums(cut, elements.length)];
  const keys = [...entries.keys()].map((hash) => {
    for (const [sum, key] of lasts) {
      const rest = firsts.get(wrapped(hash - sum));
      if (rest !== undefined) return key + rest;
    }
    throw faults.refusal("keeps only the hash of some of its categories", UNNAMED_REMEDY);
  });
  const key = elements
    .map(({ code }, at) => ops.multiply(code, strides[at]))
    .reduce((a, b) => ops.add(a, b));
  return { key, keys, counts: [...entries.values()] };
}

/** How many of a statistic's borders it is above. CatBoost computes it in floats. */
export function rankOf(
  statistic: JsonRecord,
  table: JsonRecord,
  { key, keys, counts }: Combinations,
  faults: Faults,
): Node {
  const float = (name: string): number => Math.fround(statistic.number(name));
  const borders = statistic.numbers("borders").map(Math.fround);
  const rank = (own: readonly number[]): number => {
    const [hits, total] = hitsOf(statistic, table, own, faults).map(Math.fround);
    const above = Math.fround(hits + float("prior_numerator"));
    const ratio = Math.fround(above / Math.fround(total + float("prior_denomerator")));
    const value = Math.fround(Math.fround(ratio + float("shift")) * float("scale"));
    return borders.filter((border) => value > border).length;
  };
  const [ranks, otherwise] = [counts.map(rank), rank([])];
  const isListed = (_: number, at: number): boolean => ranks[at] !== otherwise;
  return ops.lookUp(key, {
    keys: keys.filter(isListed),
    values: ranks.filter(isListed),
    otherwise,
  });
}

/** What is counted, and out of how many. An unseen combination has no counts. */
function hitsOf(
  statistic: JsonRecord,
  table: JsonRecord,
  counts: readonly number[],
  faults: Faults,
): number[] {
  const [kind, border] = [statistic.string("ctr_type"), statistic.number("target_border_idx")];
  const sum = (some: readonly number[]): number => some.reduce((all, count) => all + count, 0);
  if (kind === "Borders") return [sum(counts.slice(border + 1)), sum(counts)];
  if (kind === "Buckets") return [counts[border] ?? 0, sum(counts)];
  if (kind === "Counter" || kind === "FeatureFreq")
    return [sum(counts), table.number("counter_denominator")];
  if (kind.endsWith("TargetMeanValue")) return [counts[0] ?? 0, counts[1] ?? 0];
  throw faults.refusal(`has a statistic of the kind ${kind}, which pipeport does not know`);
}
