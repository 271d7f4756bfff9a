import fc from "fast-check";
import { expect, test } from "vitest";
import { LONGEST_DOUBLE, writeDouble } from "./digits.js";
import { readPlainNumbers } from "./formats/csv/fields.js";
import { Records } from "./formats/csv/records.js";
import { types } from "./schema.js";

const RUNS = Number(process.env.RUNS ?? 1);
const draws = (arbitrary) => fc.sample(fc.noBias(arbitrary), { seed: 1, numRuns: 20_000 * RUNS });
const digits = fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength: 21 });
const decimals = draws(fc.tuple(digits, fc.nat(21), fc.boolean())).map(([text, at, isNegative]) => {
  const fraction = text.slice(at);
  return `${isNegative ? "-" : ""}${text.slice(0, at) || "0"}${fraction && "."}${fraction}`;
});

function withNeighbours(value) {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

test("a double is written as String writes it", () => {
  const powers = Array.from({ length: 140 }, (_, at) => [2 ** (at - 70), Number(`1e${at - 70}`)]);
  const values = [
    ...[0, 1, -1, 0.5, 9.5, Number.NaN, Infinity, -Infinity, -Number.MAX_VALUE, Number.MIN_VALUE],
    ...[...powers.flat(), ...decimals.map(Number).filter(Boolean)].flatMap(withNeighbours),
    ...draws(fc.double({ min: 1e-7, max: 1e16, noNaN: true })),
    ...draws(fc.float({ min: 2 ** -20, max: 2 ** 50, noNaN: true })),
  ];
  const out = Buffer.alloc(LONGEST_DOUBLE + 1);
  const view = new DataView(out.buffer, out.byteOffset, out.length);
  const written = (value) => out.toString("latin1", 1, writeDouble(view, 1, value));
  expect(values.filter((value) => written(value) !== String(value))).toEqual([]);
  expect(written(-0)).toBe("-0.0");
});

test("a field is read as Number reads it, or is left for a closer look", () => {
  const halfway = ["9007199254740993", "9007199254740995", "4503599627370496.5", "-0", "-0.000"];
  const texts = [...decimals, ...halfway];
  const records = new Records(Buffer.from(texts.join("\r\n")), { delimiter: 0x2c }, 0x2e);
  const out = new Float64Array(texts.length);
  readPlainNumbers(records, Int32Array.from(texts.keys()), types.double, [], out);
  const read = texts.flatMap((text, at) => (Number.isNaN(out[at]) ? [] : [[text, out[at]]]));
  expect(read.filter(([text, value]) => !Object.is(Number(text), value))).toEqual([]);
  expect(read.length / texts.length).toBeGreaterThan(0.85);
});

test.each(["", "-", ".", "1.", "-.", "1.2.3", "1e5", "1-", "--1", "1 2", "0x1"])(
  "%j is no plain number",
  (text) => {
    const records = new Records(Buffer.from(`${text},1`), { delimiter: 0x2c }, 0x2e);
    const out = new Float64Array(2);
    readPlainNumbers(records, Int32Array.of(0, 1), types.double, [], out);
    expect([...out]).toEqual([Number.NaN, 1]);
  },
);
