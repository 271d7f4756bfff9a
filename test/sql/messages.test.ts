import { expect, test } from "vitest";
import { rowOn } from "../support/sql.js";

test.each([
  ["y + 7 / k", { y: 1, k: 0 }, "sql: 7 / k divides by zero (k = 0)"],
  [
    "CAST(s AS INT) + 1",
    { s: "x" },
    'sql: CAST(s AS INT) is given a text that is no integer (s = "x")',
  ],
  ["s * y", { s: "x", y: 2 }, 'sql: CAST(s AS DOUBLE) is given a text that is no double (s = "x")'],
  [
    "nums[k]",
    { nums: [1], k: 3 },
    "sql: nums[k] asks for an item that the array lacks (nums = [1], k = 3)",
  ],
  [
    "lower(upper(s))",
    { s: "ß" },
    `sql: pipeport has no answer where lower(upper(s)) changes a letter's case twice, and the optimizer may skip the first change (s = "ß")`,
  ],
])(
  "the reason for a row of %s shows the expression and the values",
  async (expression, row, reason) => {
    expect((await rowOn("4.3.0", expression, row)).$reason).toBe(reason);
  },
);

test("a refusal shows the innermost expression at fault", async () => {
  await expect(rowOn("4.3.0", "1 + abs(size(k))", {})).rejects.toThrow(
    "where an array is needed, in size(k).",
  );
});
