import { readFileSync, writeFileSync } from "node:fs";
import { buildArtifact } from "@pipeport/conformance";
import { readModel, writeModel } from "@pipeport/onnx-tools";
import { ops } from "@pipeport/plan";
import { Bucketizer, convert, openScorer, PCAModel, Table, verify } from "pipeport";
import { describe, expect, test } from "vitest";
import { answersIn, loadCase } from "../support/forms.js";
import {
  fixture,
  jsonLines,
  pipeport,
  ROOT,
  scratch,
  succeed,
  writeLines,
} from "../support/pipeport.js";
import { savedModels, VECTORS, writeFiles } from "./files.js";

async function filesOf(name: string) {
  const [at, set] = [scratch(), VECTORS.find((each) => each.name === name)];
  return { at, set, paths: await writeFiles(set, at()), models: savedModels(set, at()) };
}

const metadataOf = (path: string) => readModel(readFileSync(path), path).metadata;

function withMetadata(path: string, key: string, value: string) {
  const model = readModel(readFileSync(path), path);
  writeFileSync(path, writeModel({ ...model, metadata: new Map(model.metadata).set(key, value) }));
  return path;
}

describe("a file's own time zone", () => {
  test("is that of a time with none, in each kind of data file", async () => {
    const { at, paths } = await filesOf("instants");
    writeFileSync(at("rows.csv"), "t\n2024-01-15 09:00:00\n");
    writeLines(at("rows.jsonl"), [{ t: "2024-01-15T09:00:00" }]);
    const stored = ["parquet", "xlsx"].map((format) =>
      fixture("contract", `nine-o-clock.${format}`),
    );
    for (const path of paths)
      for (const rows of [at("rows.csv"), at("rows.jsonl"), ...stored])
        expect(jsonLines(succeed("score", path, "-i", rows))[0].hour, `${path} ${rows}`).toBe(9);
  });

  test("is the one that verify gives the saved model too", async () => {
    const { at, set, paths, models } = await filesOf("instants");
    const input = writeLines(at("rows.jsonl"), [{ t: "2024-01-15 09:00:00" }]);
    const expected = writeLines(at("spark.jsonl"), [{ hour: 9, seconds: 1705327200 }]);
    const options = { input, expected, schema: set.schema, select: set.select, ansi: true };
    const { checks } = await verify([...models, ...paths], options);
    expect(checks.map(({ verdict }) => verdict.agrees)).toEqual([true, true, true]);
  });

  test("cannot be changed by a flag", async () => {
    for (const path of (await filesOf("instants")).paths) {
      await expect(openScorer(path, { timeZone: "Asia/Tokyo" })).rejects.toThrow(
        "America/New_York",
      );
      expect((await openScorer(path, { timeZone: "US/Eastern" })).inputs).toHaveLength(1);
    }
  });
});

describe("verify", () => {
  test("holds a file to the engine's answer to a NaN", async () => {
    const { at, set, paths, models } = await filesOf("null-and-nan");
    const input = writeLines(at("rows.jsonl"), [{ x: 20 }, { x: null }, { x: "NaN" }]);
    const expected = writeLines(at("spark.jsonl"), [{ big: 1 }, { big: 0 }, { big: 1 }]);
    const agreements = async (files: string[]) =>
      (
        await verify([...models, ...files], {
          input,
          expected,
          schema: set.schema,
          select: ["big"],
        })
      ).checks.map(({ verdict }) => verdict.agrees);
    expect(await agreements(paths)).toEqual([true, true, true]);
    expect(await agreements([withMetadata(paths[0], "pipeport.sentinels", "{}")])).toEqual([
      true,
      false,
    ]);
  });

  test.each([
    ["trees", null],
    ["sparse", { size: 2, indices: [0], values: [2] }],
  ])("excuses no vector that a file of %s misreads", async (name, features) => {
    const { at, set, paths, models } = await filesOf(name);
    const options = {
      input: writeLines(at("rows.jsonl"), [{ features }]),
      schema: set.schema,
      select: set.select,
    };
    const agrees = async () => (await verify([...models, paths[0]], options)).checks[0].verdict;
    expect(await agrees()).toMatchObject({ agrees: true, rows: 1 });
    withMetadata(paths[0], "pipeport.sentinels", "{}");
    expect(await agrees()).toMatchObject({ agrees: false });
  });
});

test("a null vector is invalid in the files of an earlier release", async () => {
  for (const format of ["onnx", "pmml"]) {
    const scorer = await openScorer(fixture("contract", `f2ac60e-vector.${format}`));
    const { faults } = await scorer.score(
      Table.fromRows([{ features: [1, 2] }, { features: null }], scorer.inputs),
    );
    expect([...faults].map(([row, { status }]) => [row, status])).toEqual([[1, "invalid"]]);
  }
});

test("the metadata states the facts, in both formats", async () => {
  const at = scratch();
  const churn = fixture("spark-4.3", "core-churn-forest");
  const schema = readFileSync(`${churn}/schema.json`, "utf8");
  await convert(`${churn}/model`, [at("m.onnx"), at("m.pmml")], { schema });
  const metadata = metadataOf(at("m.onnx"));
  expect(Object.fromEntries(metadata)).toMatchObject({
    "pipeport.contract": "1",
    "pipeport.version": JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8")).version,
    "pipeport.independent_rows": "true",
  });
  expect(JSON.parse(metadata.get("pipeport.targets"))).toEqual([
    {
      name: "outcome",
      predictionIs: "index",
      classes: ["left", "stayed"],
      prediction: { column: "prediction" },
      probability: { column: "probability" },
    },
  ]);
  for (const key of ["contract", "version", "targets"].map((name) => `pipeport.${name}`))
    expect(readFileSync(at("m.pmml"), "utf8")).toContain(
      `<Annotation>${key}: ${metadata.get(key)}<`,
    );
});

test.each([
  ["pipeport.contract", "2", "Upgrade pipeport"],
  ["pipeport.min_onnxruntime", "1.200", "needs ONNX Runtime 1.200"],
  ["pipeport.causes", '[{"status":3}]', "is damaged"],
])("a file whose %s is %s is not scored", async (key, value, message) => {
  const { paths } = await filesOf("null-and-nan");
  await expect(openScorer(withMetadata(paths[0], key, value))).rejects.toThrow(message);
});

test("the argmax of a lone score is a refusal", () => {
  const at = scratch();
  const rows = writeLines(at("rows.jsonl"), [{ x: 0.7 }]);
  const { status, stderr } = pipeport(
    "score",
    fixture("contract", "forward-fill.onnx"),
    "-i",
    rows,
    "--argmax",
    "y=best",
  );
  expect([status, stderr]).toEqual([3, expect.stringContaining("--threshold")]);
});

test("several targets each state their own part of an output", async () => {
  const { model, schema } = await loadCase("core-logistic-multinomial-labels");
  const { plan } = model.compile({ schema });
  const { probability } = plan.targets[0];
  const targets = [0, 1].map((slot) => ({
    name: `y${slot}`,
    predictionIs: "value",
    prediction: ops.slot(probability, slot),
  }));
  const { metadata } = readModel(buildArtifact({ ...plan, targets }, "onnx").file, "m");
  expect(metadata.has("pipeport.class_labels")).toBe(false);
  expect(JSON.parse(metadata.get("pipeport.targets"))).toEqual([
    { name: "y0", predictionIs: "value", prediction: { column: "probability", slot: 0 } },
    { name: "y1", predictionIs: "value", prediction: { column: "probability", slot: 1 } },
  ]);
});

test("an ONNX file adds XGBoost's trees as the engine does, to the last bit", async () => {
  const { model, schema, select, rows } = await loadCase("boosters-xgboost-regressor");
  const answers = (form: string) => answersIn(form, model, { schema, select }, rows);
  expect(await answers("onnx")).toEqual(await answers("pipeline"));
});

test("-0 is below a split at 0, as in Spark", async () => {
  const model = new Bucketizer().setInputCol("x").setOutputCol("y").setSplits([-1, 0, 1]);
  const answers = (form: string) =>
    answersIn(form, model, { schema: "x double" }, [{ x: -0 }, { x: 0 }]);
  for (const form of ["onnx", "pmml"]) expect(await answers(form)).toEqual([{ y: 0 }, { y: 1 }]);
});

test("a vocabulary that holds null converts, and counts a null item", async () => {
  const { path, schema, rows, expected } = await loadCase("vocabulary-holds-null", "spark-faults");
  const file = scratch()("m.onnx");
  await convert(path, file, { schema });
  const scorer = await openScorer(file);
  expect((await scorer.score(Table.fromRows(rows, scorer.inputs))).toRows()).toEqual(expected);
});

test("a vector of one slot converts, where another size would be rejected", async () => {
  const model = new PCAModel({ pc: { rows: [[2]] } }).setInputCol("v").setOutputCol("y");
  const answers = await answersIn("onnx", model, { schema: "v vector(1)" }, [{ v: [3] }]);
  expect(answers).toEqual([{ y: [6] }]);
});
