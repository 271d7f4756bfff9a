import { emitLoop } from "../convert/control-flow.js";
import type { Emitter } from "../convert/emitter.js";
import { asDense, type Dense, range, refined } from "../convert/values.js";
import { utf8Of } from "./bytes.js";
import { type Word, word64 } from "./word.js";

/*
 * TensorFlow's Fingerprint64, which is FarmHash's. It has a formula for each range of lengths. All
 * are computed for every string, and the one that applies is kept.
 */

const [K0, K1, K2] = [0xc3a5c85c97cb3127n, 0xb492b66fbe98f273n, 0x9ae16a3b2f90404fn];
const JOINING = 0xc6a4a7935bd1e995n;
const BLOCK = 64;

/** The eight bytes at an offset in each string. */
type Reader = (offset: number | Dense) => Word;

/** Of each item of a vector of strings. */
export function fingerprint(g: Emitter, given: Dense): Word {
  // The added string is there so that no tensor is empty.
  const { bytes, lengths } = utf8Of(
    g,
    g.op("Concat", [given, g.list("string", ["-"])], { axis: 0 }),
  );
  const padded = g.op("Pad", [bytes, [0, 8]]);
  const [first, ...others] = range(0, 8).map((at) =>
    word64(g, g.op("Slice", [padded, [at], [at - 8]])).times(1n << BigInt(8 * at)),
  );
  const words = first.plus(...others).value;
  const starts = g.op("CumSum", [lengths, 0n], { exclusive: 1 });
  const count = g.size(words, 0);
  // A formula that does not apply reads out of bounds, so the offsets wrap around.
  const readerFrom =
    (inner: Emitter, origins: Dense): Reader =>
    (offset) => {
      const places = inner.op("Mod", [inner.op("Add", [origins, offset]), count]);
      return word64(inner, inner.op("Gather", [words, places]));
    };
  const ends = g.op("Add", [starts, lengths]);
  const [head, tail] = [readerFrom(g, starts), readerFrom(g, ends)];
  const blockAt = (inner: Emitter, offset: Dense): Reader =>
    readerFrom(inner, inner.op("Add", [starts, offset]));

  const size = word64(g, lengths);
  const middle = head(g.op("Div", [lengths, 2]));
  const byLeastLength: [number, Word][] = [
    ...shortHashes(head, tail, middle, size),
    [BLOCK + 1, longHash(g, blockAt, lengths)],
  ];
  const hashes = byLeastLength.reduce(
    (shorter, [least, hash]) => shorter.unless(g.op("GreaterOrEqual", [lengths, least]), hash),
    word64(g, g.scalar("uint64", K2)),
  );
  return word64(g, refined(g.op("Slice", [hashes.value, [0], [-1]]), given.shape));
}

/** FingerprintCat64: one fingerprint of two. */
export function joinFingerprints(first: Word, second: Word): Word {
  const mixed = first.xor(JOINING).xor(second.times(JOINING).xorShifted(47).times(JOINING));
  return mixed.times(JOINING).xorShifted(47).times(JOINING).xorShifted(47);
}

function pairHash(u: Word, v: Word, factor: Word): Word {
  const mixed = u.xor(v).times(factor).xorShifted(47);
  return v.xor(mixed).times(factor).xorShifted(47).times(factor);
}

/** Each hash with the least length that it is for. */
function shortHashes(head: Reader, tail: Reader, middle: Word, size: Word): [number, Word][] {
  const factor = size.times(2).plus(K2);
  const [first, second, last] = [head(0), head(8), tail(-8)];

  const leading = first.and(0xff).plus(middle.and(0xff).times(256));
  const trailing = size.plus(tail(-1).and(0xff).times(4));
  const from1 = leading.times(K2).xor(trailing.times(K0)).xorShifted(47).times(K2);

  const halves = [first, tail(-4)].map((word) => word.and(0xffffffff));
  const from4 = pairHash(size.plus(halves[0].times(8)), halves[1], factor);

  const seeded = first.plus(K2);
  const from8 = pairHash(
    last.rotatedRight(37).times(factor).plus(seeded),
    seeded.rotatedRight(25).plus(last).times(factor),
    factor,
  );

  const round = (a: Word, b: Word, c: Word, d: Word, salt: Word | bigint): [Word, Word] => {
    const sum = a.plus(b).rotatedRight(43).plus(c.rotatedRight(30), d);
    return [sum, pairHash(sum, a.plus(b.plus(salt).rotatedRight(18), c), factor)];
  };
  const ending = [last.times(factor), tail(-16).times(K2)] as const;
  const [, from17] = round(first.times(K1), second, ...ending, K2);

  const [y, z] = round(first.times(K2), second, ...ending, K2);
  const carried = [y.plus(tail(-32)).times(factor), z.plus(tail(-24)).times(factor)] as const;
  const [, from33] = round(head(16).times(factor), head(24), ...carried, first.times(K2));

  return [
    [1, from1],
    [4, from4],
    [8, from8],
    [17, from17],
    [33, from33],
  ];
}

/** A state of seven words takes in each whole block but the last, and then the last 64 bytes. */
function longHash(
  g: Emitter,
  blockAt: (inner: Emitter, offset: Dense) => Reader,
  lengths: Dense,
): Word {
  const start = g.scalar("int64", 0);
  const zero = word64(g, g.op("Mul", [lengths, 0]));
  const seed = zero.plus(81);
  const second = seed.times(K1).plus(113);
  const third = second.times(K2).plus(113).xorShifted(47).times(K2);
  const first = seed.times(K2).plus(blockAt(g, start)(0));
  const lastStarts = g.op("Sub", [lengths, BLOCK]);
  const furthest = g.room(lastStarts);
  const [, ...state] = emitLoop(g, {
    initial: [start, ...[first, second, third, zero, zero, zero, zero].map(({ value }) => value)],
    test: (inner, [offset]) => inner.op("Less", [asDense(offset), furthest]),
    step(inner, values) {
      const [offset, ...before] = values.map(asDense);
      const old = before.map((each) => word64(inner, each));
      const isOpen = inner.op("Less", [offset, lastStarts]);
      const next = absorb(old, blockAt(inner, offset), K1, 1);
      const kept = old.map((word, at) => word.unless(isOpen, next[at]).value);
      return [inner.op("Add", [offset, BLOCK]), ...kept];
    },
  }).map((each) => word64(g, asDense(each)));

  const factor = state[2].and(0xff).times(2).plus(K1);
  const raised = state[5].plus(
    word64(g, lengths)
      .minus(1)
      .and(BLOCK - 1),
  );
  const stirred = state.with(3, state[3].plus(raised)).with(5, state[3].plus(raised, raised));
  const [x, y, z, v0, v1, w0, w1] = absorb(stirred, blockAt(g, lastStarts), factor, 9);
  return pairHash(
    pairHash(v0, w0, factor).plus(y.xorShifted(47).times(K0), z),
    pairHash(v1, w1, factor).plus(x),
    factor,
  );
}

function absorb(
  state: readonly Word[],
  read: Reader,
  factor: Word | bigint,
  weight: number,
): Word[] {
  const [x, y, z, v0, v1, w0, w1] = state;
  const words = range(0, 8).map((at) => read(8 * at));
  const newZ = x.plus(y, v0, words[1]).rotatedRight(37).times(factor).xor(w1.times(weight));
  const newY = y.plus(v1, words[6]).rotatedRight(42).times(factor).plus(v0.times(weight), words[5]);
  const newX = z.plus(w0).rotatedRight(33).times(factor);
  return [
    ...[newX, newY, newZ],
    ...weakHash(words.slice(0, 4), v1.times(factor), newZ.plus(w0)),
    ...weakHash(words.slice(4), newX.plus(w1), newY.plus(words[2])),
  ];
}

function weakHash([first, second, third, fourth]: readonly Word[], a: Word, b: Word): Word[] {
  const begun = a.plus(first);
  const sum = begun.plus(second, third);
  return [
    sum.plus(fourth),
    b.plus(begun, fourth).rotatedRight(21).plus(sum.rotatedRight(44), begun),
  ];
}
