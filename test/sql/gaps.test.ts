import { expect, test } from "vitest";
import { answer, NO_ANSWER, rowOn } from "../support/sql.js";

test.each([
  ["size(array_distinct(array(y, -y)))", { y: 0 }, { y: 1 }, 2],
  ["size(array_union(array(array(-y)), array(array(1D))))", { y: 0 }, { y: -1 }, 1],
  ["arrays_overlap(array(-y), array(y))", { y: 0 }, { y: 1 }, false],
  ["string(sort_array(array(y, -0D)))", { y: 0 }, { y: 1 }, "[-0.0, 1.0]"],
  ["year(timestampadd(MICROSECOND, m, DATE '2024-03-01'))", { m: 2n ** 53n + 1n }, { m: 1 }, 2024],
])(
  "%s has no answer for one row, and has for another",
  async (expression, odd, plain, expected) => {
    expect((await rowOn("4.3.0", expression, odd)).$reason).toContain("pipeport has no answer");
    expect((await rowOn("4.3.0", expression, plain)).r).toBe(expected);
  },
);

test("array_join is refused where Spark before 4.3 gives null in every row", async () => {
  const [expression, row] = ["array_join(array('a', NULL), '-', s)", { s: "b", nums: [1, null] }];
  await expect(rowOn("3.5.10", expression, row)).rejects.toThrow("null in every row");
  expect((await rowOn("4.3.0", expression, row)).r).toBe("a-b");
  expect((await rowOn("3.5.10", "array_join(nums, '-', s)", row)).r).toBe("1-b");
});

test("a constant that is no time zone is refused", () => {
  expect(() => answer("from_utc_timestamp(ts, 'nowhere')", {}, true)).toThrow("no time zone");
});

test.each([
  ["levenshtein('a', 'b', int(NULL))", "a null threshold"],
  ["round(y, 2147483647)", "2147483647 decimals"],
  ["~ element_at(array(), k)", "holds only NULL"],
])("%s is refused", (expression, cause) => {
  expect(() => answer(expression, {}, true)).toThrow(cause);
});

test.each([
  ["try_make_timestamp(k, 1, 1, 0, 0, 0)", { k: 5e8 }, true],
  ["int(m - 0.00000001)", { m: 1700000000 }, true],
  ["element_at(array('a', 'b'), k)", {}, true],
  ["array_compact(array(m, k))[k]", { m: 1 }, true],
  ["substring(s, k)", { s: "abc", k: -(2 ** 31) }, true],
  ["try_to_timestamp(s, cast(y AS DECIMAL(38, 10)))", { s: "", y: 1e-10 }, false],
  ["make_timestamp(2020, 1, 1, 1, 1, k)", { k: -(2 ** 31) }, false],
])("%s has no answer for %o", (expression, row, ansi) => {
  expect(answer(expression, row, ansi)).toBe(NO_ANSWER);
});

test.each([
  ["if(7 / k > 0, 1, 1)", { k: 0 }],
  ["7 / k > 1 OR true", { k: 0 }],
  ["k IN (k, int(s))", { k: 1, s: "x" }],
  ["int(s) || NULL", { s: "x" }],
  ["trim(NULL, int(s))", { s: "x" }],
  ["make_date(k, 'x', NULL)", { k: 1 }],
  ["trunc(s, 'DAY')", { s: "x" }],
  ["to_date(string(int(s)), NULL)", { s: "x" }],
  ["array_append(nums, int(s))", { s: "x" }],
  ["array_join(nums, ',', int(s))", { s: "x" }],
  ["try_multiply(s, pmod(k, 0))", { k: 7, s: "2" }],
  ["try_to_binary(string(int(s)), 'hex')", { s: "x" }],
  ["transform(nums, p -> concat(k, int(s)))", { s: "x", nums: [1] }],
])(
  "an operand of %s throws that Spark may not compute, so the row has no answer",
  (expression, row) => {
    expect(answer(expression, row, true)).toBe(NO_ANSWER);
  },
);
