import { expect, test } from "vitest";
import { answerOn, NO_ANSWER, THROWS } from "../support/sql.js";

// Each function's answers are Flink's own, in the fixtures `flink-sql-*`.

test.each([
  ["SELECT *, y + 1 AS y FROM __THIS__", 'a second column named "y"'],
  ["SUBSTRING(s, 0, 2)", "only for Spark's SQL"],
  ["CAST(s AS INT)", "a cast of a string"],
  ["IFNULL(IF(y > 1, 'a', 'b'), '42')", "never null"],
  ["NULLIF(IFNULL(s, 'a'), 'abc')", "may cut short"],
  ["CASE WHEN y > 1 THEN UPPER(IFNULL(s, 'a')) END", "may cut short"],
  ["NULLIF(LEAST('z', IFNULL(s, 'a')), 'abc')", "may cut short"],
  ["CAST(IFNULL(s, 'a') || 'x' AS VARCHAR(3))", "may skip"],
  ["GREATEST(IF(y > 1, '', 'a'), s)", "that is computed"],
  ["SELECT GREATEST(z, y) AS r FROM (SELECT y, y + 1 AS z FROM __THIS__)", "that is computed"],
  ["SUM(y)", "not row by row"],
])("%s is refused", async (query, cause) => {
  await expect(answerOn("flink", query, {})).rejects.toThrow(cause);
});

test.each([
  ["ATAN2(y, 7 / k)", {}, THROWS],
  ["COALESCE(y, 7 / k)", {}, THROWS],
  ["7 / k > 1 OR k > 1", {}, THROWS],
  ["CASE WHEN k < 1 THEN 7 / k ELSE 0 END", {}, THROWS],
  ["CASE WHEN k > 0 THEN 7 / k ELSE 0 END", {}, 0],
  ["COALESCE(y, 7 / k)", { y: 1 }, NO_ANSWER],
  ["7 / k IS NULL", {}, NO_ANSWER],
  ["7 / k > 1 OR TRUE", {}, NO_ANSWER],
  ["CASE WHEN 7 / k > 1 THEN k ELSE k END", {}, NO_ANSWER],
])("where k is 0, %s of %o", async (expression, row, expected) => {
  expect(await answerOn("flink", expression, { ...row, k: 0 })).toBe(expected);
});
