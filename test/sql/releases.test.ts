import { expect, test } from "vitest";
import { rowOn } from "../support/sql.js";

test.each([
  ["get_json_object(s, string(bit_get(k, 99)))", "3.5.6", undefined],
  ["get_json_object(s, string(bit_get(k, 99)))", "4.0.1", "invalid"],
  ["parse_url(s, string(bit_get(k, 99)))", "3.5.6", "invalid"],
  ["parse_url(s, string(bit_get(k, 99)))", "4.0.1", undefined],
])("beside a null, %s on Spark %s", async (expression, version, status) => {
  expect((await rowOn(version, expression, { k: 0 })).$status).toBe(status);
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
