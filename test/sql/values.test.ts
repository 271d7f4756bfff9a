import { evaluate } from "@pipeport/plan";
import { SQLTransformer, Table } from "pipeport";
import { expect, test } from "vitest";
import { answer, SCHEMA, THROWS } from "../support/sql.js";

test.each([
  ["k ^ s", { s: "x" }, null],
  ["sequence(k, s, 3)", { s: "x" }, null],
  ["array_append(nums, int(s))", { s: "x" }, null],
  ["arrays_zip(nums, array(int(s)))", { s: "x" }, null],
  ["try_multiply(s, pmod(k, 0))", { k: 7, s: "2" }, null],
  ["try_mod(pmod(k, k), k)", { k: 0 }, null],
  ["try_mod(m, int(s))", { s: "x" }, THROWS],
  ["try_to_binary(string(int(s)), 'hex')", { s: "x" }, null],
  ["raise_error(NULL)", {}, THROWS],
  ["date_part(NULL, int(s))", { s: "x" }, null],
  ["typeof(round(1.25, NULL))", {}, "decimal(2,0)"],
  ["typeof(NULL / 1.25)", {}, "double"],
  ["string(float(k))", { k: -(2 ** 31) }, "-2.14748365E9"],
  ["nullif(k, int(s))", { s: "x" }, null],
  ["printf(NULL, int(s))", { s: "x" }, null],
  ["trim(NULL, int(s))", { s: "x" }, THROWS],
  ["array_join(nums, ',', int(s))", { s: "x" }, THROWS],
  ["string(double(k * -1))", { k: 0 }, "0.0"],
  ["string(double(k div -3))", { k: 0 }, "0.0"],
  ["string(float(decimal(y) % decimal(y)))", { y: -7 }, "0.0"],
  ["ts + make_ym_interval(k, int(m))", { k: -(2 ** 31), ts: "2020-01-01" }, null],
  ["typeof(floor(NULL, 5))", {}, "decimal(26,5)"],
  ["position(ts, timestamp(s))", { s: "x" }, null],
  ["trunc(s, 'DAY')", { s: "x" }, null],
  ["typeof(tinyint(s))", { s: "x" }, "tinyint"],
  ["k IN (k, int(s))", { k: 1, s: "x" }, true],
  ["k IN (k + 1, int(s))", { k: 1, s: "x" }, THROWS],
  ["floor(float(m))", { m: 1700000000123456789n }, 1700000000123456768n],
  ["try_to_number(s, '$9,999.99')", { s: "" }, null],
  ["try_to_timestamp(ts, string(int(s)))", { s: "x", ts: "2020-01-01" }, "2020-01-01T00:00:00"],
  ["k = nullif(int(s), 1)", { s: "x" }, THROWS],
  ["k <> 0 AND 1 / k BETWEEN 0 AND 1", { k: 0 }, THROWS],
  ["if(k <> 0, 1 / k BETWEEN 0 AND 1, false)", { k: 0 }, false],
  ["try_make_timestamp(k, 1, 1, 0, 0, 0)", { k: 5e8 }, THROWS],
  ["make_interval(k) + s", { s: "x" }, THROWS],
  ["to_char(y, 0D)", { y: 6.086 }, "#.#"],
  ["ts + k * (INTERVAL 1 DAY / y)", { y: 0, ts: "2020-01-01" }, THROWS],
  ["int(s) + date(ts)", { s: "x" }, null],
  ["int(m - 0.00000001)", { m: 1700000000 }, THROWS],
  ["lower(upper(s))", { s: "Straße" }, "straße"],
  ["lower(trim(upper(s)))", { s: "Straße" }, "strasse"],
  ["try_cast(m AS FLOAT) * y", { m: 2 ** 31 - 1, y: 1 }, 2 ** 31 - 1],
  ["double(if(y > 0, float(k), 0F))", { k: 2 ** 31 - 1, y: 1 }, THROWS],
  ["double(if(y > 0, float(k), 0F))", { k: 7, y: 1 }, 7],
  ["typeof(NULL + date(ts))", {}, "timestamp"],
  ["typeof(named_struct('a long', m))", {}, "struct<a long:bigint>"],
  ["upper(s) ILIKE s", { s: "Straße" }, true],
  ["double(element_at(array(float(k)), 1))", { k: 2 ** 31 - 1 }, 2 ** 31],
  ["float(k) BETWEEN 0D AND 2147483647D", { k: 2 ** 31 - 1 }, false],
  ["m >= 9223372036854775807.5", {}, THROWS],
  ["element_at(array('a', 'b'), k)", {}, THROWS],
  ["element_at(array(s, 'b'), k)", {}, null],
  ["array_compact(array(m, k))[k]", { m: 1 }, THROWS],
  ["array_compact(nums)[k]", { nums: [1] }, null],
  ["date_trunc('YEAR', timestamp('x'))", {}, THROWS],
  ["to_date(string(int(s)), NULL)", { s: "x" }, THROWS],
  ["unix_timestamp(ts, string(int(s)))", { s: "x", ts: "1970-01-02" }, 86400],
  ["int(s) || NULL", { s: "x" }, THROWS],
  ["typeof(array_union(nums, array(1F)))", {}, "array<float>"],
  ["string(int(s)) LIKE unhex('x')", { s: "x" }, null],
  ["string(y)", { y: 2 * Number.MIN_VALUE }, "1.0E-323"],
  ["concat(k, int(s))", { s: "x" }, null],
  ["transform(nums, p -> concat(k, int(s)))", { s: "x", nums: [1] }, THROWS],
  ["printf('%e', y)", { y: Number.MIN_VALUE }, "4.900000e-324"],
  ["printf('%.0f', y)", { y: 2e23 }, "199999999999999980000000"],
  ["format_number(y, 30)", { y: 2 ** -44 }, "0.000000000000056843418860808015"],
  ["reverse(y)", { y: Number.MIN_VALUE }, "423-E9.4"],
  ["string(floor(y) + 3.00)", { y: 1.2345678912345677e18 }, "1234567891234567683.00"],
])("in ANSI mode, %s", (expression, row, expected) => {
  expect(answer(expression, row, true)).toEqual(expected);
});

test.each([
  ["bit_get(k, 99) div k", { k: 0 }, null],
  ["s + bit_get(k, 99)", { k: 0, s: "x" }, null],
  ["shiftleft(s, bit_get(k, 99))", { k: 0, s: "x" }, null],
  ["bit_get(k, 99) % s", { k: 0, s: "0" }, null],
  ["try_add(s, bit_get(k, 99))", { k: 0, s: "1" }, null],
  ["try_to_timestamp(s, cast(y AS DECIMAL(38, 10)))", { s: "", y: 1e-10 }, THROWS],
  ["ts + try_divide(INTERVAL 1 DAY, k) / y", { k: 1, y: 0, ts: "2020-01-01" }, THROWS],
  ["make_timestamp(2020, 1, 1, 1, 1, k)", { k: -(2 ** 31) }, THROWS],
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
