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
