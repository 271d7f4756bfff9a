import { evaluate } from "@pipeport/plan";
import { PipelineModel, SQLTransformer, Table } from "pipeport";
import { expect, test } from "vitest";
import { answersIn, expectInEveryForm, INVALID } from "../support/forms.js";
import { SCHEMA, selecting } from "../support/sql.js";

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
