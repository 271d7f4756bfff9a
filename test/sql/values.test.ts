import { evaluate } from "@pipeport/plan";
import { SQLTransformer, Table } from "pipeport";
import { expect, test } from "vitest";
import { answer, SCHEMA, THROWS } from "../support/sql.js";

// Each answer is one that Spark gave to the differential tester, where pipeport once gave another.

test.each([
  ["hex(y)", { y: -Infinity }, THROWS],
  ["size(array(bigint(y)) || array(m))", { y: -Infinity }, THROWS],
  ["k ^ s", { s: "x" }, null],
  ["sequence(k, s, 3)", { s: "x" }, null],
  ["arrays_zip(nums, array(int(s)))", { s: "x" }, null],
  ["try_mod(pmod(k, k), k)", { k: 0 }, null],
  ["try_mod(m, int(s))", { s: "x" }, THROWS],
  ["raise_error(NULL)", {}, THROWS],
  ["date_part(NULL, int(s))", { s: "x" }, null],
  ["typeof(round(1.25, NULL))", {}, "decimal(2,0)"],
  ["typeof(NULL / 1.25)", {}, "double"],
  ["nullif(k, int(s))", { s: "x" }, null],
  ["printf(NULL, int(s))", { s: "x" }, null],
  ["string(double(k * -1))", { k: 0 }, "0.0"],
  ["string(double(k div -3))", { k: 0 }, "0.0"],
  ["string(float(decimal(y) % decimal(y)))", { y: -7 }, "0.0"],
  ["ts + make_ym_interval(k, int(m))", { k: -(2 ** 31), ts: "2020-01-01" }, null],
  ["typeof(floor(NULL, 5))", {}, "decimal(26,5)"],
  ["position(ts, timestamp(s))", { s: "x" }, null],
  ["typeof(tinyint(s))", { s: "x" }, "tinyint"],
  ["k IN (k + 1, int(s))", { k: 1, s: "x" }, THROWS],
  ["try_to_number(s, '$9,999.99')", { s: "" }, null],
  ["try_to_timestamp(ts, string(int(s)))", { s: "x", ts: "2020-01-01" }, "2020-01-01T00:00:00"],
  ["make_interval(k) + s", { s: "x" }, THROWS],
  ["to_char(y, 0D)", { y: 6.086 }, "#.#"],
  ["ts + k * (INTERVAL 1 DAY / y)", { y: 0, ts: "2020-01-01" }, THROWS],
  ["int(s) + date(ts)", { s: "x" }, null],
  ["typeof(NULL + date(ts))", {}, "timestamp"],
  ["typeof(named_struct('a long', m))", {}, "struct<a long:bigint>"],
  ["element_at(array(s, 'b'), k)", {}, null],
  ["array_compact(nums)[k]", { nums: [1] }, null],
  ["date_trunc('YEAR', timestamp('x'))", {}, THROWS],
  ["unix_timestamp(ts, string(int(s)))", { s: "x", ts: "1970-01-02" }, 86400],
  ["typeof(array_union(nums, array(1F)))", {}, "array<float>"],
  ["concat(k, int(s))", { s: "x" }, null],
  ["printf('%e', y)", { y: Number.MIN_VALUE }, "4.900000e-324"],
  ["reverse(y)", { y: Number.MIN_VALUE }, "423-E9.4"],
  ["string(floor(y) + 3.00)", { y: 1.2345678912345677e18 }, "1234567891234567683.00"],
])("in ANSI mode, %s", (expression, row, expected) => {
  expect(answer(expression, row, true)).toEqual(expected);
});

test.each([
  ["elt(nullif(9007199254740993, k), s, s)", { k: 1, s: "a" }, "a"],
  ["bit_get(k, 99) div k", { k: 0 }, null],
  ["s + bit_get(k, 99)", { k: 0, s: "x" }, null],
  ["shiftleft(s, bit_get(k, 99))", { k: 0, s: "x" }, null],
  ["bit_get(k, 99) % s", { k: 0, s: "0" }, null],
  ["ts + try_divide(INTERVAL 1 DAY, k) / y", { k: 1, y: 0, ts: "2020-01-01" }, THROWS],
  ["s > bit_get(k, 99)", { k: 0, s: "1" }, THROWS],
  ["string(pmod(bigint(y), 3BD))", { y: 3.4e38 }, "1"],
])("outside ANSI mode, %s", (expression, row, expected) => {
  expect(answer(expression, row, false)).toEqual(expected);
});

test.each([
  ["1234.5", "$9,999.99", "$1,234.50"],
  ["-12", "S9,999", "   -12"],
  ["-12", "999PR", " <12>"],
  ["0.5", "9.99MI", "0.50 "],
  ["7", "000", "007"],
  ["12345", "99.9", "##.#"],
])("to_char(%s, '%s')", (number, format, expected) => {
  expect(answer(`to_char(${number}, '${format}')`, {}, true)).toBe(expected);
});

test.each([
  ["unix_seconds(TIMESTAMP_NTZ '2024-03-10 02:30:00')", 1710037800],
  ["date_format(TIMESTAMP_NTZ '2024-03-10 02:30:00', 'HH Z')", "03 -0400"],
  [
    "hour(TIMESTAMP '2020-01-01' + (TIMESTAMP '2024-03-10 04:30:00' - TIMESTAMP_NTZ '2024-03-10 02:30:00'))",
    2,
  ],
])("in New York, %s", (expression, expected) => {
  const stage = new SQLTransformer().setStatement(`SELECT ${expression} AS r FROM __THIS__`);
  const { plan } = stage.compile({ schema: SCHEMA, timeZone: "America/New_York" });
  expect(evaluate(plan, Table.fromRows([{}], SCHEMA)).toRows()[0].r).toBe(expected);
});

test.each([
  ["pow(10, -4)", 0.0001],
  ["pow(10, k)", 0.000009999999999999999],
])("%s is StrictMath's", (expression, expected) => {
  expect(answer(expression, { k: -5 }, true)).toBe(expected);
});
