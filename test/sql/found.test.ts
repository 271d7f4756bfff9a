import { evaluate } from "@pipeport/plan";
import { PipelineModel, SQLTransformer, Table } from "pipeport";
import { expect, test } from "vitest";
import { saveStatement } from "../../scripts/fuzz/trial.js";
import { answersIn, expectInEveryForm, INVALID } from "../support/forms.js";
import { scratch } from "../support/pipeport.js";

// Each answer is one that Spark gave to the differential tester, where pipeport once gave another.

const SCHEMA = "k int, m long, y double, s string, nums array<int>, ts timestamp";
const THROWS = Symbol("throws");

function answer(expression: string, row: object, ansi: boolean) {
  const stage = new SQLTransformer().setStatement(`SELECT ${expression} AS r FROM __THIS__`);
  const [{ r, $status }] = evaluate(
    stage.compile({ schema: SCHEMA, ansi }).plan,
    Table.fromRows([row], SCHEMA),
  ).toRows();
  return $status ? THROWS : r;
}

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

async function rowOn(version: string, expression: string, row: object) {
  const at = scratch();
  saveStatement(at(), `SELECT ${expression} AS r FROM __THIS__`, version);
  const { plan } = (await PipelineModel.load(at())).compile({ schema: SCHEMA });
  return evaluate(plan, Table.fromRows([row], SCHEMA)).toRows()[0];
}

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

const selecting = (expression: string) =>
  new SQLTransformer().setStatement(`SELECT ${expression} AS r FROM __THIS__`);

test.each([undefined, "UTC"])(
  "a file keeps a far time in its second, with the zone %s",
  async (timeZone) => {
    const rows = [".999999", ".000001", ""].map((part) => ({ ts: `9999-12-31T23:59:59${part}Z` }));
    const options = { schema: "ts timestamp", timeZone };
    await expectInEveryForm(selecting("year(ts)"), options, rows, Array(3).fill({ r: 9999 }));
    const isLater = selecting("ts > TIMESTAMP '9999-12-31 23:59:59'");
    await expectInEveryForm(isLater, options, rows, [INVALID, INVALID, { r: false }], ["pmml"]);
  },
);

test.each([
  ["csc(y)", Math.PI, 8165619676597685],
  ["cot(y)", -Math.PI, 8165619676597685],
  ["tan(y)", Math.PI / 2, 16331239353195370],
  ["sec(y)", 1.5 * Math.PI, -5443746451065123],
])("each file keeps the digits of %s beside a pole", async (expression, y, r) => {
  await expectInEveryForm(selecting(expression), { schema: "y double" }, [{ y }], [{ r }]);
});

test("each file takes the logarithm of a tiny power of ten as the double has it", async () => {
  const rows = [{ y: 1e-323 }, { y: 1000 }];
  const expected = [{ r: -323.0051853474518 }, { r: 3 }];
  await expectInEveryForm(selecting("log10(y)"), { schema: "y double" }, rows, expected);
});

test.each([
  ["1D <= rate / rate", { rate: "9999.99999999" }, true],
  ["pmod(float(m), m + 1.0)", { m: 2n ** 53n + 1n }, 2 ** 53],
  ["pmod(-1, y)", { y: Number.MAX_VALUE }, 0],
])("a file marks the row invalid where it cannot be sure of %s", async (expression, row, r) => {
  const options = { schema: "rate decimal(12,8), m long, y double", ansi: true };
  const answers = (form: string) => answersIn(form, selecting(expression), options, [row]);
  expect(await answers("pipeline")).toEqual([{ r }]);
  for (const form of ["pmml", "onnx"]) expect(await answers(form)).toMatchObject([INVALID]);
});

test("a remainder and a comparison can follow 3,000 stages", () => {
  const step = () => new SQLTransformer().setStatement("SELECT y * 1D + k AS y, k FROM __THIS__");
  const stages = [...Array.from({ length: 3000 }, step), selecting("y % 7D > 3D")];
  const { plan } = PipelineModel.create(stages).compile({ schema: SCHEMA, select: ["r"] });
  const rows = Table.fromRows(
    [0, 3].map((y) => ({ y, k: 1 })),
    SCHEMA,
  );
  expect(evaluate(plan, rows).toRows()).toEqual([{ r: true }, { r: false }]);
});

test("a tiny decimal of eighteen places has all its digits in each file", async () => {
  const statement = "SELECT string(cast(y AS DECIMAL(38, 18))) AS r FROM __THIS__";
  const [model, options] = [
    new SQLTransformer().setStatement(statement),
    { schema: "y double", ansi: true },
  ];
  await expectInEveryForm(
    model,
    options,
    [{ y: 2.4300000219e-8 }],
    [{ r: "0.000000024300000219" }],
  );
});

test("a file gives no sine of a large angle whose last bit it may lack", async () => {
  const statement = "SELECT sin(cast(m AS DECIMAL(38, 10)) / 7) AS r FROM __THIS__";
  const model = new SQLTransformer().setStatement(statement);
  const expected = [{ r: Math.sin(1) }, INVALID];
  await expectInEveryForm(model, { schema: "m long" }, [{ m: 7 }, { m: 1e12 }], expected, [
    "pmml",
    "onnx",
  ]);
});

test("a boolean that is cast is none of the numbers but 0 and 1, in each file", async () => {
  const model = new SQLTransformer().setStatement("SELECT int(b) IN (1, 2) AS r FROM __THIS__");
  await expectInEveryForm(
    model,
    { schema: "b boolean" },
    [{ b: false }, { b: true }],
    [{ r: false }, { r: true }],
  );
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
