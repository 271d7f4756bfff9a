import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findCases, verify } from "@pipeport/conformance";
import { PipelineModel, Table } from "pipeport";
import { expect, test } from "vitest";
import { FLINK_STAGES } from "../../packages/engines/flink/src/stages/index.js";
import { answersIn, pipelineOf } from "../support/forms.js";
import { fixture, ROOT, scratch } from "../support/pipeport.js";

const flinkCase = (name: string, file = "model.zip") => fixture("flink-2.3", `flink-${name}`, file);

/** A copy of a saved pipeline: StringIndexer, OneHotEncoder, VectorAssembler and StandardScaler. */
function churnCopy() {
  const at = scratch();
  cpSync(join(ROOT, "examples/churn/features"), at(), { recursive: true });
  const part = (stage: number) =>
    at(`stages/${stage}/data`, readdirSync(at(`stages/${stage}/data`))[0]);
  const edit = (path: string, old: string, fresh: string) =>
    writeFileSync(at(path), readFileSync(at(path), "utf8").replace(old, fresh));
  return { at, part, edit };
}

/** A lone transformer, as Flink ML saves it. */
function savedTransformer(name: string, paramMap: object) {
  const at = scratch();
  const className = `org.apache.flink.ml.feature.${name.toLowerCase()}.${name}`;
  writeFileSync(at("metadata"), `# a comment\n${JSON.stringify({ className, paramMap })}`);
  return PipelineModel.load(at());
}

test("every stage is in a case that Flink ML answered", () => {
  const about = (path: string) => JSON.parse(readFileSync(join(path, "case.json"), "utf8"));
  const covered = findCases(fixture("flink-2.3")).flatMap((path) => about(path).stages);
  const names = FLINK_STAGES.map(({ definition }) => definition.name);
  expect(names.filter((name) => !covered.includes(name))).toEqual([]);
});

type Copy = ReturnType<typeof churnCopy>;
test.each<[string, (copy: Copy) => void, number, string]>([
  [
    "no data",
    ({ at }) => rmSync(at("stages/0/data"), { recursive: true }),
    2,
    "call execute() after save()",
  ],
  [
    "a job that still runs",
    ({ at, part }) => renameSync(part(0), at("stages/0/data/.part-0.inprogress.1")),
    2,
    "has not finished",
  ],
  [
    "a file cut short",
    ({ part }) => writeFileSync(part(3), readFileSync(part(3)).subarray(0, 99)),
    2,
    "is cut off",
  ],
  ["an empty file", ({ part }) => writeFileSync(part(3), ""), 2, "holds 0 records"],
  ["two saves in one folder", ({ part }) => cpSync(part(1), `${part(1)}1`), 2, "each column once"],
  [
    "a lost stage",
    ({ at }) => rmSync(at("stages/2"), { recursive: true }),
    2,
    "lacks some of its 4 stages",
  ],
  [
    "an unfitted pipeline",
    ({ edit }) => edit("metadata", "PipelineModel", "Pipeline"),
    2,
    "unfitted Pipeline",
  ],
  [
    "someone else's metadata",
    ({ at }) => writeFileSync(at("metadata"), "[]"),
    2,
    "names no className",
  ],
  ["a wrong size", ({ edit }) => edit("stages/2/metadata", "[3,", "[2,"), 2, '"Geography" has 3'],
  [
    "an online model",
    ({ edit }) => edit("stages/3/metadata", "StandardScalerModel", "OnlineStandardScalerModel"),
    3,
    "stage 4 of 4, OnlineStandardScalerModel_3, takes its model from a stream",
  ],
  [
    "a class of the same name from elsewhere",
    ({ edit }) => edit("stages/2/metadata", "org.apache.flink", "com.example"),
    3,
    "which pipeport does not know",
  ],
])("%s gets one message", async (_name, damage, exitCode, message) => {
  const copy = churnCopy();
  damage(copy);
  const compiled = PipelineModel.load(copy.at()).then((model) => model.compile());
  await expect(compiled).rejects.toMatchObject({
    exitCode,
    message: expect.stringContaining(message),
  });
});

test("it cannot be saved for Spark, whose answers would differ", async () => {
  const model = await PipelineModel.load(flinkCase("logistic"));
  await expect(model.save(scratch()("model"))).rejects.toThrow("came from flink");
});

test("Imputer is refused unless its columns are known to come first", async () => {
  const model = await PipelineModel.load(flinkCase("impute-svc"));
  const compiling = (schema?: string) => () => model.compile({ schema });
  expect(compiling("gappy double, holey double, x double")).not.toThrow();
  expect(compiling("gappy double, x double, holey double")).toThrow('column 2, which is "x"');
  expect(compiling()).toThrow("--schema");
});

test("a stage throws though its output is not selected, unless its input is not there", async () => {
  const model = await PipelineModel.load(flinkCase("buckets"));
  const inputsFor = (schema: string) =>
    model.compile({ schema, select: ["yBucket"] }).plan.inputs.map(({ name }) => name);
  expect(inputsFor("y double, count int")).toEqual(["y", "count"]);
  expect(inputsFor("y double")).toEqual(["y"]);
});

test("a zero vector is normalized as it is held, row by row", async () => {
  const model = await savedTransformer("Normalizer", { inputCol: "v", outputCol: "unit" });
  const rows = [{ v: [0, 0] }, { v: { size: 2, indices: [], values: [] } }];
  const { values } = model.transform(Table.fromRows(rows, "v vector(2)")).column("unit");
  expect([...values]).toEqual([Number.NaN, Number.NaN, 0, 0]);
});

test("a row that a Normalizer's power may put on either side of a threshold has no answer", async () => {
  const lone = await Promise.all([
    savedTransformer("Normalizer", { inputCol: "v", outputCol: "unit", p: 3 }),
    savedTransformer("Binarizer", { inputCols: ["unit"], outputCols: ["bits"], thresholds: [0.5] }),
  ]);
  const schema = "v vector(3)";
  expect(lone[0].compile({ schema }).warnings).toEqual([]);
  const model = pipelineOf(...lone.flatMap(({ stages }) => stages));
  // The cubes of 3, 4 and 5 add up to that of 6.
  const rows = [{ v: [3, 4, 5] }, { v: [0, 1, 5] }];
  expect(await answersIn("pipeline", model, { schema }, rows)).toMatchObject([
    { $status: "invalid", $reason: expect.stringContaining("but for the rounding") },
    { bits: [0, 0, 1] },
  ]);
});

test.each([
  ["dense", ["l2", "lMax"]],
  ["sparse", ["lp"]],
] as const)(
  "ONNX holds a Normalizer once its input is said to be %s",
  async (inputVectors, select) => {
    const { checks } = await verify([flinkCase("vector-math")], {
      schema: "dense vector(6), sparse vector(10)",
      input: flinkCase("vector-math", "input.jsonl"),
      expected: flinkCase("vector-math", "expected.jsonl"),
      select,
      inputVectors,
    });
    expect(checks).toMatchObject([0, 1, 2].map(() => ({ verdict: { agrees: true } })));
  },
);

test.each([
  ["SELECT *, x + 1 AS x FROM __THIS__", 'a second column named "x"'],
  ["SELECT SUBSTRING(s, 0, 2) AS y FROM __THIS__", "only for Spark's SQL"],
  ["SELECT CAST(s AS INT) AS y FROM __THIS__", "a cast of a string"],
  ["SELECT x + CAST(SQRT(0.5) AS FLOAT) AS y FROM __THIS__", "more than seven digits"],
  ["SELECT COALESCE(x, CAST(2.5 AS INT)) AS y FROM __THIS__", "the constant 2.5"],
  ["SELECT COALESCE(x, CAST(0.1 AS FLOAT)) AS y FROM __THIS__", "beside a wider type"],
  ["SELECT IFNULL(IF(x > 1, 'a', 'b'), '42') AS y FROM __THIS__", "never null"],
  ["SELECT NULLIF(IFNULL(s, 'a'), 'abc') AS y FROM __THIS__", "may cut short"],
  ["SELECT CASE WHEN x > 1 THEN UPPER(IFNULL(s, 'a')) END AS y FROM __THIS__", "may cut short"],
  ["SELECT NULLIF(LEAST('z', IFNULL(s, 'a')), 'abc') AS y FROM __THIS__", "may cut short"],
  ["SELECT CAST(IFNULL(s, 'a') || 'x' AS VARCHAR(3)) AS y FROM __THIS__", "may skip"],
  ["SELECT i > 0 AND i NOT IN (2.5, 7) AS y FROM __THIS__", "casts a fraction"],
  [
    "SELECT CAST(x AS FLOAT) > 1 OR CAST(x AS FLOAT) IN (0.1, 7) AS y FROM __THIS__",
    "rounds a fraction",
  ],
  ["SELECT (NOT x > 1) IS FALSE AS y FROM __THIS__", "a negated ordering"],
  ["SELECT GREATEST(IF(x > 1, '', 'a'), s) AS y FROM __THIS__", "that is computed"],
  ["SELECT SUM(x) AS y FROM __THIS__", "not row by row"],
])("%s is refused", async (statement, cause) => {
  const model = await savedTransformer("SQLTransformer", { statement });
  expect(() => model.transformSchema("x double, s string, i int")).toThrow(cause);
});

test("an operand after a null is still computed", async () => {
  const statement = "SELECT ATAN2(x, 7 / k) AS y FROM __THIS__";
  const model = await savedTransformer("SQLTransformer", { statement });
  const rows = Table.fromRows([{ x: null, k: 0 }], "x double, k int");
  expect(() => model.transform(rows)).toThrow("divides by zero");
});

test("NaN equals itself where the planner is sure to settle that, and else gets no answer", async () => {
  const answer = async (test: string) => {
    const statement = `SELECT ${test} AS y FROM __THIS__`;
    const model = await savedTransformer("SQLTransformer", { statement });
    return model.transform(Table.fromRows([{ x: Number.NaN }], "x double")).toRows()[0].y;
  };
  expect(await answer("x >= x")).toBe(true);
  expect(await answer("x < 1 OR x >= 1")).toBe(true);
  expect(await answer("x BETWEEN -2.5 AND 1 + 1")).toBe(false);
  await expect(answer("x NOT BETWEEN -2.5 AND 1 + 1")).rejects.toThrow("pipeport has no answer");
  await expect(answer("x IN (1 + 1, 7) OR x > 0.5")).rejects.toThrow("pipeport has no answer");
  await expect(answer("IFNULL(x, x) >= x")).rejects.toThrow("pipeport has no answer");
});

test("COALESCE computes what follows a column, and not what follows a constant", async () => {
  const answer = async (first: string) => {
    const statement = `SELECT COALESCE(${first}, 7 / k) AS y FROM __THIS__`;
    const model = await savedTransformer("SQLTransformer", { statement });
    return model.transform(Table.fromRows([{ i: 1, k: 0 }], "i int, k int")).toRows()[0].y;
  };
  expect(await answer("5")).toBe(5);
  await expect(answer("i")).rejects.toThrow("divides by zero");
  await expect(answer("COALESCE(i, 5)")).rejects.toThrow("pipeport has no answer");
});

test.each([
  ["7 / k IS NULL", "pipeport has no answer"],
  ["7 / k > 1 OR TRUE", "pipeport has no answer"],
  ["CASE WHEN 7 / k > 1 THEN k ELSE k END", "pipeport has no answer"],
  ["7 / k > 1 OR k > 1", "divides by zero"],
  ["CASE WHEN k < 1 THEN 7 / k ELSE 0 END", "divides by zero"],
])("where k is 0, %s is rejected with: %s", async (expression, reason) => {
  const statement = `SELECT ${expression} AS y FROM __THIS__`;
  const model = await savedTransformer("SQLTransformer", { statement });
  expect(() => model.transform(Table.fromRows([{ k: 0 }], "k int"))).toThrow(reason);
});

test.each([
  ["x <= 0.5 OR x > 1", 1, false],
  ["x NOT BETWEEN 0.5 AND 1", 0.5, false],
  ["x < 0.0 OR x > 1e0", Number.NaN, false],
  ["x > 1.5 AND x > 1", Number.NaN, true],
  ["1 < x OR 1 >= x", Number.NaN, true],
  ["x BETWEEN 0 AND 0.5", -0, false],
  ["x <> 1 AND x <> 2", Number.NaN, true],
  ["ATAN(x) < 1.5 OR ATAN(x) > 1", Number.NaN, false],
  ["CEIL(x) IN (0, 2)", -0.5, true],
  ["(x > 1) = FALSE", Number.NaN, false],
  ["CAST(x NOT BETWEEN CAST(NULL AS DOUBLE) AND 1 AS INT)", Number.NaN, 0],
  ["x BETWEEN 0 AND 0.5 AND x + 1 > 0", Number.NaN, false],
  ["x + 1 > 0 OR x < 1 OR x >= 1", Number.NaN, undefined],
  ["CASE WHEN x IS NULL THEN 1e0 ELSE x END <> x", Number.NaN, undefined],
  ["CAST(x AS FLOAT) >= 2.5 OR CAST(x AS FLOAT) IN (2.5, 1, -1.5)", -1.5, true],
  ["x = 0 OR x = 2", -0, undefined],
  ["x < 1 OR x > 2 OR x BETWEEN 1 AND 2", Number.NaN, undefined],
])("under the planner's merging, %s for %o is %s", async (expression, x, expected) => {
  const statement = `SELECT ${expression} AS y FROM __THIS__`;
  const model = await savedTransformer("SQLTransformer", { statement });
  const answer = () => model.transform(Table.fromRows([{ x }], "x double")).toRows()[0].y;
  if (expected === undefined) expect(answer).toThrow("pipeport has no answer");
  else expect(answer()).toBe(expected);
});
