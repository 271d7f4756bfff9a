import { expect, test } from "vitest";
import { pow, strictPow } from "./pow.js";

// The last two are what StrictMath.pow and Math.pow give in Java 17.
test.each([
  [10.0, -4.0, 1.0e-4, 1.0e-4],
  [10.0, -5.0, 9.999999999999999e-6, 1.0e-5],
  [10.0, 29.0, 1.0000000000000001e29, 1.0e29],
  [-7.25, 11.0, -2.9088282026543207e9, -2.9088282026543207e9],
  [0.3, 2.5, 0.049295030175464945, 0.049295030175464945],
  [1.0000001, 3.0e9, 1.9423975992963885e130, 1.9423975992963885e130],
  [4.9e-324, 0.25, 1.4908919308538353e-81, 1.4908919308538355e-81],
  [2.0, -1074.5, 4.9e-324, 4.9e-324],
  [1.7, 1337.6, 1.7720551568570729e308, 1.7720551568570729e308],
  [-8.0, 0.3333333333333333, Number.NaN, Number.NaN],
  [-2.0, 1025.0, -Infinity, -Infinity],
  [0.0, -3.0, Infinity, Infinity],
  [1.0, Infinity, Number.NaN, Number.NaN],
])("%d to the power of %d", (x, y, strict, nearest) => {
  expect([strictPow(x, y), pow(x, y)]).toEqual([strict, nearest]);
});

test("each power of ten is the double that its text spells", () => {
  const powers = Array.from({ length: 601 }, (_, at) => at - 300);
  expect(powers.map((power) => pow(10, power))).toEqual(
    powers.map((power) => Number(`1e${power}`)),
  );
});
