import { evaluate } from "@pipeport/plan";
import { SQLTransformer, Table } from "pipeport";
import { expect, test } from "vitest";
import { answer, rowOn } from "../support/sql.js";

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

test("a change of case after another statement's has an answer only where merging them changes none", () => {
  const statement = "SELECT lower(u) AS r FROM (SELECT upper(s) AS u FROM __THIS__)";
  const { plan } = new SQLTransformer().setStatement(statement).compile({ schema: "s string" });
  const rows = Table.fromRows([{ s: "Ab" }, { s: null }, { s: "ß" }], "s string");
  expect(evaluate(plan, rows).toRows()).toMatchObject([
    { r: "ab" },
    { r: null },
    { $reason: expect.stringContaining("pipeport has no answer") },
  ]);
});
