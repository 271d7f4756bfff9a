import { expect, test } from "vitest";
import { answerOn, NO_ANSWER, rowOn } from "../support/sql.js";

// Spark 4 also runs on Java 21, which prints other digits and reads `\b` otherwise.
test.each([
  ["string(float(k))", { k: -(2 ** 31) }, "-2.14748365E9"],
  ["string(y)", { y: 2 * Number.MIN_VALUE }, "1.0E-323"],
  ["printf('%.0f', y)", { y: 2e23 }, "199999999999999980000000"],
  ["format_number(y, 30)", { y: 2 ** -44 }, "0.000000000000056843418860808015"],
  ["s RLIKE r'caf\\b'", { s: "café" }, false],
])("%s hangs on the release of Java only from Spark 4", async (expression, row, expected) => {
  expect(await answerOn("3.5.10", expression, row)).toBe(expected);
  expect(await answerOn("4.0.5", expression, row)).toBe(NO_ANSWER);
});

test.each([
  ["string(y)", { y: 1e22 }, "1.0E22"],
  ["string(float(k))", { k: 1e9 }, "1.0E9"],
  ["s RLIKE r'\\bau\\b'", { s: "café au lait" }, true],
])("%s has an answer where every Java agrees", async (expression, row, expected) => {
  expect(await answerOn("4.0.5", expression, row)).toBe(expected);
});

test.each([
  ["3.5.10", "@.org"],
  ["4.3.0", "\0@.org"],
])("translate to NUL on Spark %s", async (version, expected) => {
  for (const to of ["chr(0)", "chr(k)"]) {
    const { r } = await rowOn(version, `translate(s, 'ab', ${to})`, { s: "a@b.org", k: 0 });
    expect(r).toBe(expected);
  }
});

test.each([
  ["3.5.10", { $status: "invalid" }],
  ["4.0.5", { r: "7730941215600" }],
])("a cast of over 10^12 seconds to a decimal on Spark %s", async (version, expected) => {
  const expression = "string(cast(make_dt_interval(k, 2147483647) AS DECIMAL(20, 0)))";
  expect(await rowOn(version, expression, { k: 1 })).toMatchObject(expected);
});
