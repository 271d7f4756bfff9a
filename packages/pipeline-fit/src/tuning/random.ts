import type { Param } from "@pipeport/pipeline-model";

/** Spark's seeds have 64 bits, so one that a double cannot hold is a bigint. */
export function seed(fallback: number): Param<number | bigint> {
  const parse = (value: unknown): number | bigint | undefined => {
    if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? value : undefined;
    return typeof value === "number" && Number.isSafeInteger(value) ? value : undefined;
  };
  return { expects: "a whole number", parse, default: () => fallback };
}

/** What Spark SQL's `rand(seed)` gives the rows of one partition: a 64-bit xorshift. */
export function randomShares(seed: number | bigint, count: number): Float64Array {
  let state = scrambled(BigInt(seed));
  const next = (bits: number): number => {
    state = BigInt.asUintN(64, state ^ (state << 21n));
    state ^= state >> 35n;
    state = BigInt.asUintN(64, state ^ (state << 4n));
    return Number(BigInt.asUintN(bits, state));
  };
  return Float64Array.from({ length: count }, () => (next(26) * 2 ** 27 + next(27)) / 2 ** 53);
}

const SCALA_ARRAY_SEED = 0x3c074a61;

/** Two rounds of MurmurHash3 over the seed's eight bytes, the highest first. */
function scrambled(seed: bigint): bigint {
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setBigInt64(0, seed);
  const words = [bytes.getInt32(0, true), bytes.getInt32(4, true)];
  const low = hashWords(words, SCALA_ARRAY_SEED);
  return (BigInt(hashWords(words, low)) << 32n) | BigInt(low);
}

function hashWords(words: readonly number[], start: number): number {
  const turn = (word: number, by: number): number => (word << by) | (word >>> (32 - by));
  const spread = (word: number, by: number): number => word ^ (word >>> by);
  const mixed = words
    .map((word) => Math.imul(turn(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593))
    .reduce((hash, word) => Math.imul(turn(hash ^ word, 13), 5) + 0xe6546b64, start);
  const first = Math.imul(spread(mixed ^ (4 * words.length), 16), 0x85ebca6b);
  return spread(Math.imul(spread(first, 13), 0xc2b2ae35), 16) >>> 0;
}
