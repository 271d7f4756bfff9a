/**
 * The loops of `quick-split.ts`, in WebAssembly. The first finds where fields stop, and the second
 * what number each spells, from its first 16 bytes at once. Neither branches on a field's length.
 */
import {
  type Code,
  choose,
  doWhile,
  f64,
  i8x16,
  i32,
  i32x4,
  named,
  program,
  v128,
} from "@pipeport/wasm";
import { CR, LF } from "../../io/text.js";

export const MOST_BYTES = 1 << 21;

/**
 * A number's shape is 16 times its length after any minus, plus the position of the first mark from
 * there, or 15 if that is further. A mark beyond its length is another field's.
 */
export const SHAPES = 256;

// Addresses, with room for a field at every byte. The loops read and write a little beyond.
const SLACK = 256;
/** Gets the number of records. */
export const RECORDS = 0;
export const HUNDRED_MILLION = 8;
/** For each shape, 16 bytes: the positions of its digits, at the far end. */
export const PICKS = 16;
/** For each shape, two doubles, the second for a minus. They are NaN where it is no number's. */
export const DIVISORS = PICKS + 16 * SHAPES;
export const TEXT = DIVISORS + 16 * SHAPES + SLACK;
export const BOUNDS = TEXT + MOST_BYTES + SLACK;
export const NUMBERS = BOUNDS + 8 * MOST_BYTES + SLACK;
export const FIRSTS = NUMBERS + 8 * MOST_BYTES;
export const MEMORY_BYTES = FIRSTS + 4 * MOST_BYTES + SLACK;

/** The text ends in a line feed. */
const PARAMETERS = ["length", "delimiter", "mark"] as const;
/** `field`, `next` and `record` count in bytes of their arrays. */
const OTHERS = [
  "start",
  "stops",
  "next",
  "field",
  "record",
  "stop",
  "size",
  "minus",
  "entry",
] as const;
const VECTORS = [
  "bytes",
  "delimiters",
  "feeds",
  "marks",
  "zeros",
  "nines",
  "tens",
  "hundreds",
  "myriads",
] as const;
const { read, write, advance } = named([...PARAMETERS, ...OTHERS, ...VECTORS]);

const { constant } = i32;
const isByte = (offset: number, position: Code, byte: number): Code =>
  i32.equals(i32.load8(position, TEXT + offset), constant(byte));

/** So many stops are written whether they are there or not, as a branch for each would cost more. */
const STOPS_AT_ONCE = 5;

/** Leaves where each field stops as its end in `BOUNDS`. What follows the text counts too. */
function findStops(): Code[] {
  const [low, high] = [0, v128.bytes].map((offset) => {
    const sought = [read("delimiters"), read("feeds")];
    const bytes = v128.load(read("start"), TEXT + offset);
    return i8x16.bits(v128.or(...sought.map((each) => i8x16.equals(bytes, each))));
  });
  const storeStop = (at: number): Code[] => [
    i32.store(
      read("field"),
      BOUNDS + 8 * at + 4,
      i32.add(read("start"), i32.trailingZeros(read("stops"))),
    ),
    write("stops", i32.and(read("stops"), i32.subtract(read("stops"), constant(1)))),
  ];
  const storeSome = [
    ...Array.from({ length: STOPS_AT_ONCE }, (_, at) => storeStop(at)).flat(),
    advance("field", constant(8 * STOPS_AT_ONCE)),
  ];
  const stretch = [
    write("stops", i32.or(low, i32.shiftLeft(high, constant(v128.bytes)))),
    write("next", i32.add(read("field"), i32.shiftLeft(i32.ones(read("stops")), constant(3)))),
    doWhile(storeSome, read("stops")),
    write("field", read("next")),
    advance("start", constant(2 * v128.bytes)),
  ];
  return [
    write("delimiters", i8x16.repeated(read("delimiter"))),
    write("feeds", i8x16.repeated(constant(LF))),
    doWhile(stretch, i32.less(read("start"), read("length"))),
  ];
}

function storeBounds(): Code[] {
  const end = i32.subtract(read("stop"), isByte(-1, read("stop"), CR));
  return [
    write("stop", i32.load(read("field"), BOUNDS + 4)),
    write("size", i32.subtract(end, read("start"))),
    i32.store(read("field"), BOUNDS, read("start")),
    i32.store(read("field"), BOUNDS + 4, end),
  ];
}

/** Leaves the digits' values in `bytes`, and in `entry` the shape's place in its tables, or 0. */
function findDigits(): Code[] {
  const marks = i8x16.bits(i8x16.equals(read("bytes"), read("marks")));
  const markAt = i32.trailingZeros(i32.or(marks, constant(1 << 15)));
  const shape = i32.add(i32.shiftLeft(read("size"), constant(4)), markAt);
  const values = i8x16.subtract(read("bytes"), read("zeros"));
  const isShort = i32.less(read("size"), constant(v128.bytes));
  const hasNonDigit = v128.any(i8x16.excess(read("bytes"), read("nines")));
  return [
    write("minus", isByte(0, read("start"), "-".charCodeAt(0))),
    write("bytes", v128.load(i32.add(read("start"), read("minus")), TEXT)),
    write("size", i32.subtract(read("size"), read("minus"))),
    write("entry", choose(isShort, i32.shiftLeft(shape, constant(4)), constant(0))),
    write("bytes", i8x16.picked(values, v128.load(read("entry"), PICKS))),
    write("entry", choose(hasNonDigit, constant(0), read("entry"))),
  ];
}

/** Joins the digits in twos, fours and eights. Fifteen of them and their power of ten are exact. */
function storeNumber(): Code[] {
  const twos = v128.shiftRight(v128.multiply(read("bytes"), read("tens")), constant(8));
  const [high, low] = [0, 1].map((at) => f64.of(i32x4.lane(read("bytes"), at)));
  const whole = f64.add(f64.multiply(high, f64.load(constant(HUNDRED_MILLION))), low);
  const divisor = f64.load(
    i32.add(read("entry"), i32.shiftLeft(read("minus"), constant(3))),
    DIVISORS,
  );
  return [
    write("bytes", i32x4.dot(twos, read("hundreds"))),
    write("bytes", i32x4.dot(i32x4.narrowed(read("bytes"), read("bytes")), read("myriads"))),
    f64.store(read("field"), NUMBERS, f64.divide(whole, divisor)),
  ];
}

function readFields(): Code[] {
  const field = [
    ...storeBounds(),
    ...findDigits(),
    ...storeNumber(),
    advance("field", constant(8)),
    i32.store(read("record"), FIRSTS + 4, i32.shiftRight(read("field"), constant(3))),
    advance("record", i32.shiftLeft(isByte(0, read("stop"), LF), constant(2))),
    write("start", i32.add(read("stop"), constant(1))),
  ];
  return [
    write("marks", i8x16.repeated(read("mark"))),
    write("zeros", i8x16.repeated(constant("0".charCodeAt(0)))),
    write("nines", i8x16.repeated(constant(9))),
    write("tens", v128.repeated(constant(1 + 10 * 2 ** 8))),
    write("hundreds", i32x4.repeated(constant(100 + 2 ** 16))),
    write("myriads", i32x4.repeated(constant(10_000 + 2 ** 16))),
    write("start", constant(0)),
    write("field", constant(0)),
    doWhile(field, i32.less(read("start"), read("length"))),
    i32.store(constant(RECORDS), 0, i32.shiftRight(read("record"), constant(2))),
  ];
}

export const start = program(
  { parameters: PARAMETERS.length, others: OTHERS.length, vectors: VECTORS.length },
  () => [...findStops(), ...readFields()].flat(),
);
