import fc from "fast-check";
import { expect, test } from "vitest";
import { Records } from "./records.js";
import { MOST_BYTES } from "./split-kernel.js";

const PIECES = [
  ..."0123456789,,,\n-.. x\\é",
  '"',
  '"a"',
  '""',
  "\r\n",
  "\r",
  "12345678",
  "a".repeat(33),
];

test("the quick split finds the plain one's fields, and the numbers that they spell", () => {
  let [quickTexts, numbersRead] = [0, 0];
  const property = fc.property(
    fc.array(fc.constantFrom(...PIECES), { maxLength: 24, size: "max" }),
    (pieces) => {
      const bytes = Buffer.from(pieces.join(""));
      const [plain, quick] = [undefined, 0x2e].map(
        (mark) => new Records(bytes, { delimiter: 0x2c }, mark),
      );
      if (!quick.numbers) return;
      quickTexts++;
      const parts = ({ firsts, lines, bounds, broken }) => [
        [...firsts],
        lines,
        broken,
        [...bounds.subarray(0, 2 * firsts.at(-1))],
      ];
      expect(parts(quick)).toEqual(parts(plain));
      quick.numbers.forEach((number, field) => {
        const text = plain.isQuoted(field) ? "" : (plain.text(field) ?? "");
        const isPlain = /^-?\d*\.?\d+$/.test(text) && text.replace("-", "").length < 16;
        numbersRead += Number(isPlain);
        expect(number, text).toBe(isPlain ? Number(text) : Number.NaN);
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 10_000 });
  expect(Math.min(quickTexts, numbersRead)).toBeGreaterThan(1000);
});

test("it reads a number of each length, with its mark anywhere, and takes no other byte for a digit", () => {
  const read = (texts) => [
    ...new Records(Buffer.from(texts.join()), { delimiter: 0x2c }, 0x2e).numbers,
  ];
  for (let size = 1; size < 16; size++) {
    const digits = "987654321098765".slice(0, size);
    const withOne = (other) => Array.from(digits, (_, at) => [...digits].with(at, other).join(""));
    const texts = [digits, ...withOne(".").slice(0, -1)].flatMap((text) => [text, `-${text}`]);
    expect(read(texts)).toEqual(texts.map(Number));
    const others = [..."/:e "].flatMap(withOne);
    expect(read(others)).toEqual(others.map(() => Number.NaN));
  }
});

test("it has room for the largest text that it takes, with a record at every byte", () => {
  const { count, numbers, bounds } = new Records(
    Buffer.alloc(MOST_BYTES - 1, "\n"),
    { delimiter: 0x2c },
    0x2e,
  );
  expect([count, numbers.length, bounds.at(-1)]).toEqual([MOST_BYTES - 1, count, count - 1]);
  expect(numbers.every(Number.isNaN)).toBe(true);
});
