import { expect, test } from "vitest";
import { gapsBetween, widestGap } from "./compare.js";

const sparse = (indices: number[], values: number[]) => ({ size: 1000, indices, values });

test.each([
  ["a small number is held to an absolute bound", 0.5, 0.75, 0.25],
  ["a large one to a relative bound", 200, 250, 0.25],
  ["NaN equals NaN", Number.NaN, Number.NaN, 0],
  ["NaN is no number", Number.NaN, 0, Infinity],
  ["the infinities differ", Infinity, -Infinity, Infinity],
  ["an infinity is no large number", Infinity, Number.MAX_VALUE, Infinity],
  ["a boolean is its number", true, 1, 0],
  ["a date is its day", "1970-01-03", 2, 0],
  ["texts must be the same", "1", "1.0", Infinity],
  ["null is no empty text", null, "", Infinity],
  ["vectors must be as long", [1, 2], [1, 2, 0], Infinity],
  ["a slot that a sparse vector omits is 0", sparse([1, 5], [2, 0]), sparse([1], [2]), 0],
])("%s", (_name, expected, actual, size) => {
  expect(widestGap("y", expected, actual).size).toBe(size);
});

test("the slot that is furthest off is named", () => {
  expect(widestGap("v", [1, 1, 1], [1.25, 1.5, 1])).toMatchObject({ column: "v[1]", actual: 1.5 });
  expect(widestGap("v", sparse([7], [1]), sparse([900], [3])).column).toBe("v[900]");
});

test("only the columns that are further off than the tolerance have a gap", () => {
  const gaps = gapsBetween({ a: 1, b: 1, c: 1 }, { a: 1.25, b: 1.5, c: 9 }, ["a", "b"], 0.25);
  expect(gaps.map(({ name }) => name)).toEqual(["b"]);
});

test("rows with no answer are compared by their status alone", () => {
  const [skipped, invalid] = [{ $status: "skipped" }, { $status: "invalid" }];
  expect(gapsBetween(skipped, { ...skipped, y: 1 }, ["y"], 0)).toEqual([]);
  expect(gapsBetween(skipped, invalid, ["y"], 1e9)).toMatchObject([{ column: "$status" }]);
  expect(gapsBetween(invalid, { y: 1 }, ["y"], 1e9)).toMatchObject([{ actual: "scored" }]);
});
