import { probeRows } from "@pipeport/conformance";
import { evaluate } from "@pipeport/plan";
import { RefusalError, SQLTransformer } from "pipeport";
import { expect, test } from "vitest";
import { expectInEveryForm, INVALID } from "../support/forms.js";

// Each function's answers are Spark's own, in the fixtures of the group "sql".
const sql = (statement: string) => new SQLTransformer().setStatement(statement);
const schema = "x int, s string";

test.each([
  ["SELECT sum(x) AS y FROM __THIS__", "aggregate sum"],
  ["SELECT s FROM __THIS__ GROUP BY s", "GROUP BY"],
  ["SELECT a.x FROM __THIS__ a JOIN other b ON a.x = b.x", "JOIN"],
  ["SELECT my_udf(x) AS y FROM __THIS__", "my_udf"],
  ["SELECT rand() AS y FROM __THIS__", "rand"],
])("`%s` is refused by name", (statement, name) => {
  const compile = () => sql(statement).compile({ schema });
  expect(compile).toThrow(RefusalError);
  expect(compile).toThrow(new RegExp(name, "i"));
});

test("ANSI mode rejects what would otherwise wrap or be null", async () => {
  const stage = sql("SELECT x + 1 AS next, CAST(s AS INT) AS parsed FROM __THIS__");
  const rows = [
    { x: 2 ** 31 - 1, s: "1" },
    { x: 1, s: "one" },
  ];
  await expectInEveryForm(stage, { schema, ansi: true }, rows, [INVALID, INVALID]);
  await expectInEveryForm(stage, { schema, ansi: false }, rows, [
    { next: -(2 ** 31), parsed: 1 },
    { next: 2, parsed: null },
  ]);
});

test("a branch that is not taken cannot throw", async () => {
  const stage = sql("SELECT IF(x = 0, -1.0D, 6 / x) AS y FROM __THIS__");
  await expectInEveryForm(
    stage,
    { schema, ansi: true },
    [{ x: 0 }, { x: 4 }],
    [{ y: -1 }, { y: 1.5 }],
  );
});

test("a long CASE takes the first branch that holds", async () => {
  const branches = Array.from({ length: 100 }, (_, at) => `WHEN x < ${at} THEN ${at}`);
  const stage = sql(`SELECT CASE ${branches.join(" ")} END AS y FROM __THIS__`);
  const given = [-5, 0, 7, 49, 50, 98, 99, null];
  const expected = [0, 1, 8, 50, 51, 99, null, null].map((y) => ({ y }));
  await expectInEveryForm(
    stage,
    { schema },
    given.map((x) => ({ x })),
    expected,
  );
});

test("a refusal names every function that is lacking, and no lambda or LIKE ANY", () => {
  const stage = sql(
    "SELECT first_udf(x) AS a, filter(array(s), w -> xpath(w, 'b') LIKE ANY ('a%')) AS b FROM __THIS__",
  );
  expect(() => stage.compile({ schema })).toThrow(
    /statement first_udf, which is a UDF[^;]*; and xpath, which is a UDF[^;]*$/,
  );
});

test("a zone's history of offsets holds in every form", async () => {
  const stage = sql("SELECT hour(t) AS y FROM __THIS__");
  const rows = ["2024-03-10T06:59:59Z", "2024-03-10T07:00:00Z", "2006-03-12T07:00:00Z"].map(
    (t) => ({ t }),
  );
  await expectInEveryForm(stage, { schema: "t timestamp", timeZone: "America/New_York" }, rows, [
    { y: 1 },
    { y: 3 },
    { y: 2 },
  ]);
});

test("the probe rows have texts with the parts that a statement takes", () => {
  const { plan } = sql("SELECT split(s, '@')[3] AS y FROM __THIS__").compile({ schema });
  expect(evaluate(plan, probeRows(plan)).toRows()).toContainEqual({ y: "wxyz" });
});

test("the probe rows reach each branch of a CASE, and each power under a logarithm", () => {
  const stage = sql(`SELECT floor(log(10, a)) AS size,
    CASE WHEN lower(s) LIKE 'vip_%' AND 2 * x + 1 = 4243 THEN 1 WHEN x > a * 1e6 THEN 2 ELSE 3 END AS y FROM __THIS__`);
  const { plan } = stage.compile({ schema: `${schema}, a double` });
  const scored = evaluate(plan, probeRows(plan)).toRows();
  expect(scored.map(({ y }) => y)).toEqual(expect.arrayContaining([1, 2, 3]));
  expect(scored.map(({ size }) => size)).toEqual(expect.arrayContaining([-6, 7, 12]));
});
