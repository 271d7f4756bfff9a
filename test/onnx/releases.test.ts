import { readFileSync } from "node:fs";
import { buildArtifact, checkArtifact } from "@pipeport/conformance";
import { withEarliestRelease } from "@pipeport/onnx-builder";
import { allNodes, readModel } from "@pipeport/onnx-tools";
import { ops } from "@pipeport/plan";
import { fileSource, scorerOf } from "@pipeport/runtime";
import { OnnxBuilder, SQLTransformer, Table } from "pipeport";
import { expect, test } from "vitest";
import { loadCase } from "../support/forms.js";
import { fixture, pipeport, scratch, succeed } from "../support/pipeport.js";

const CHURN = fixture("spark-4.3/core-churn-forest/model");
const operatorsOf = (file) => allNodes(readModel(file, "m").graph).map(({ opType }) => opType);
const earliestOf = (file) => readModel(file, "m").metadata.get("pipeport.min_onnxruntime");
const sql = (list: string) => new SQLTransformer().setStatement(`SELECT ${list} FROM __THIS__`);

async function planOf(name: string) {
  const { model, schema, select } = await loadCase(name);
  return model.compile({ schema, select }).plan;
}

function planWith(inputs, value) {
  const type = value.width ? { kind: "vector", size: value.width } : { kind: "double" };
  const outputs = [{ name: "y", type, value, missing: ops.FALSE }];
  return { inputs, outputs, guards: [], columns: [], origins: new Map(), targets: [] };
}

async function answersOf(plan, release, rows) {
  const { file } = buildArtifact(plan, "onnx", { onnxRuntime: release });
  const scorer = await scorerOf(await fileSource("onnx", file, "m"));
  return (await scorer.score(Table.fromRows(rows, plan.inputs))).toRows().map(({ y }) => y);
}

test.each([
  ["core-churn-forest", "1.8", "1.8"],
  ["core-churn-forest", undefined, "1.14"],
  ["core-gbt-regressor", "1.8", "1.8"],
  ["core-gbt-regressor", "1.21", "1.21"],
  ["boosters-xgboost-zero-is-missing", "1.8", "1.8"],
  ["core-indexer-numbers", "1.8", "1.8"],
  ["core-indexer-numbers", undefined, "1.17"],
  ["text-counts-min-tf", "1.8", "1.8"],
  ["sql-maths", "1.8", "1.8"],
])("%s for %s has the evaluator's answers, and needs %s", async (name, release, earliest) => {
  const plan = await planOf(name);
  const artifact = buildArtifact(plan, "onnx", { onnxRuntime: release });
  expect(earliestOf(artifact.file)).toBe(earliest);
  expect((await checkArtifact(plan, artifact, "m")).agrees).toBe(true);
});

test.each(["1.8", "1.17", "1.21"])(
  "for %s, a split tells neighbouring doubles apart",
  async (release) => {
    const x = ops.input("x", { kind: "double" });
    const leaf = (value) => ({ value: [value] });
    const split = (threshold, nanGoesLeft, left, right) => ({
      slot: 0,
      threshold,
      nanGoesLeft,
      left,
      right,
    });
    const above = 0.1 + 2 ** -56;
    const trees = [split(0.1, false, leaf(1 / 3), split(above, true, leaf(Math.PI), leaf(1e-300)))];
    const plan = planWith(
      [{ name: "x", type: { kind: "double" } }],
      ops.trees(ops.concat([x]), { trees, aggregate: "sum" }),
    );
    const rows = [-Infinity, 0.1, above, above + 2 ** -56, Infinity, Number.NaN].map((x) => ({
      x,
    }));
    expect(await answersOf(plan, release, rows)).toEqual([
      1 / 3,
      1 / 3,
      Math.PI,
      1e-300,
      1e-300,
      Math.PI,
    ]);
  },
);

test("the cosine that is made from sines is right for any angle", async () => {
  const xs = [0, 1e-9, Math.PI / 2, -4.7, 1e22, 1.7e308];
  const plan = planWith(
    [{ name: "x", type: { kind: "double" } }],
    ops.math("cos", ops.input("x", { kind: "double" })),
  );
  const found = await answersOf(
    plan,
    "1.17",
    xs.map((x) => ({ x })),
  );
  for (const [at, x] of xs.entries()) expect(found[at]).toBeCloseTo(Math.cos(x), 14);
});

test("centres that are equally near but for the last bit are told apart as the evaluator does", async () => {
  const type = { kind: "vector", size: 5 };
  const centres = [
    [1, ...Array(4).fill(1e-8)],
    [...Array(4).fill(1e-8), 1],
  ].map((each) => Float64Array.from(each));
  const plan = planWith([{ name: "x", type }], ops.distances(ops.input("x", type), centres));
  expect(await answersOf(plan, undefined, [{ x: [0, 0, 0, 0, 0] }])).toEqual([[1, 1 + 2 ** -51]]);
});

test("two casts side by side need 1.17, so for an earlier release they stand apart", () => {
  const builder = new OnnxBuilder("x double", sql("CAST(x AS FLOAT) AS y"));
  expect(earliestOf(builder.buildByteArray())).toBe("1.17");
  expect(operatorsOf(builder.setOnnxRuntime("1.16.3").buildByteArray()).join()).toContain(
    "Cast,Neg,Cast",
  );
});

test("what a release lacks is refused by its stage, with the release that has it", () => {
  const builder = new OnnxBuilder("a string", sql("concat(a, 'x') AS y")).setOnnxRuntime("1.8");
  expect(() => builder.buildByteArray()).toThrow(
    /stage 1 of 1, \w+, needs the operator StringConcat.*\n.*--onnx-runtime 1\.17/,
  );
});

test("a graph from elsewhere is given its earliest release, or refused", () => {
  const built = new OnnxBuilder("x double", sql("x * 2 AS y")).setOnnxRuntime("1.8");
  const model = { ...readModel(built.buildByteArray(), "m"), opsets: new Map([["", 18]]) };
  expect(withEarliestRelease(model, undefined).metadata.get("pipeport.min_onnxruntime")).toBe(
    "1.14",
  );
  expect(() => withEarliestRelease(model, "1.12")).toThrow(
    "opset 18 of ai.onnx, which needs ONNX Runtime 1.14",
  );
});

test.each(["1.7", "17", "latest", 1.2])("%s is no release to write for", (release) => {
  expect(() => new OnnxBuilder("x double", sql("x")).setOnnxRuntime(release)).toThrow(
    "from 1.8 on",
  );
});

test("convert and inspect print the earliest release", () => {
  const file = scratch()("m.onnx");
  expect(succeed("convert", CHURN, "-o", file, "--onnx-runtime", "1.8")).toContain(
    "It runs on ONNX Runtime 1.8 and later.",
  );
  expect(succeed("inspect", file)).toMatch(/ONNX Runtime +1\.8 and later/);
  expect(earliestOf(readFileSync(file))).toBe("1.8");
  expect(pipeport("convert", CHURN, "-o", file, "--onnx-runtime", "1.2").status).toBe(2);
});

test("many columns go in as one matrix, imputed or not", async () => {
  const inputs = Array.from({ length: 200 }, (_, at) => ({
    name: `c${at}`,
    type: { kind: "double" },
  }));
  const parts = inputs.map(({ name, type }, at) => {
    const column = ops.input(name, type);
    return at % 2 ? column : ops.choose(ops.isNotANumber(column), -1 - at, column);
  });
  const plan = planWith(inputs, ops.concat(parts));
  expect(operatorsOf(buildArtifact(plan, "onnx").file).length).toBeLessThan(10);
  const rowOf = (value) => Object.fromEntries(inputs.map(({ name }, at) => [name, value(at)]));
  expect(await answersOf(plan, undefined, [rowOf((at) => at), rowOf(() => Number.NaN)])).toEqual([
    inputs.map((_, at) => at),
    inputs.map((_, at) => (at % 2 ? Number.NaN : -1 - at)),
  ]);
});

test.each(["onnx", "pmml"])("a chain of 3,000 operations is written as %s", async (format) => {
  let value = ops.input("x", { kind: "double" });
  for (let step = 0; step < 1000; step++)
    value = ops.math("abs", ops.add(ops.multiply(value, 1.001), -0.5));
  const plan = planWith([{ name: "x", type: { kind: "double" } }], value);
  expect((await checkArtifact(plan, buildArtifact(plan, format), "m")).agrees).toBe(true);
});
