import { expect, test } from "vitest";
import { broadcast, product, quotient, sum } from "./sizes.js";

test("a product has one spelling, whatever the order of its factors", () => {
  expect(product(["length", 2, "N", 3])).toBe("6*N*length");
  expect(product(["3*length", "2*N"])).toBe("6*N*length");
  expect(product(["N", undefined])).toBeUndefined();
});

test("a quotient is known only where nothing remains", () => {
  expect(quotient("6*N*length", "2*N")).toBe("3*length");
  expect(quotient("6*N", "N")).toBe(6);
  expect(quotient("6*N", 4)).toBeUndefined();
  expect(quotient(6, "N")).toBeUndefined();
  expect(quotient(6, 0)).toBeUndefined();
});

test("a sum with a symbol is unknown, unless the rest is 0", () => {
  expect([sum([2, 3]), sum(["N", 0]), sum(["N", 1])]).toEqual([5, "N", undefined]);
});

test("broadcasting two symbols gives neither", () => {
  expect(
    broadcast([
      ["N", 1, "A"],
      ["N", 4, "B"],
    ]),
  ).toEqual(["N", 4, undefined]);
  expect(() => broadcast([[2], [3]])).toThrow("cannot broadcast [2] with [3]");
});
