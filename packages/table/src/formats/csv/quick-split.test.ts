import fc from "fast-check";
import { expect, test } from "vitest";
import { Records } from "./records.js";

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
