import { readFileSync, writeFileSync } from "node:fs";
import { convert, diff, StringIndexerModel } from "pipeport";
import { expect, test } from "vitest";
import { fixture, pipeport, scratch, writeLines } from "../support/pipeport.js";
import { saveClassifier } from "../support/two-models.js";

const ROWS = [-3.5, -1.5, -0.5, 1, 2].map((x) => ({ plan: "a", x })).concat({ plan: "c", x: 0 });
const sigmoid = (x) => 1 / (1 + Math.exp(-x));

async function pair(changes) {
  const at = scratch();
  const [before, after] = [
    await saveClassifier(at("old")),
    await saveClassifier(at("new"), changes),
  ];
  return { at, before, after, input: writeLines(at("rows.jsonl"), ROWS) };
}

test("it counts the flips each way, and ranks the rows by how far they move", async () => {
  const { before, after, input } = await pair({ bias: 2, plans: ["a", "b", "c"] });
  const { differs, answers, categories } = await diff(before, after, { input });
  expect(differs).toBe(true);
  expect(categories).toEqual([{ column: "plan", added: ["c"], removed: [] }]);
  expect(answers).toMatchObject({ rows: 6, rowsScored: 5, rowsThatDiffer: 6 });
  expect(answers.flips).toEqual([
    { column: "prediction", old: "no", new: "yes", rows: 2 },
    { column: "$status", old: "invalid", new: "scored", rows: 1 },
  ]);
  expect(answers.columns.find(({ name }) => name === "rawPrediction(no)")).toMatchObject({
    meanChange: -2,
  });
  expect(answers.movers.map(({ row }) => row).slice(2)).toEqual([4, 1, 5, 6]);
  expect(answers.movers.find(({ row }) => row === 3)).toEqual({
    row: 3,
    input: ROWS[2],
    changes: [
      { column: "prediction", old: "no", new: "yes" },
      {
        column: "probability(yes)",
        old: expect.closeTo(sigmoid(-0.5), 9),
        new: expect.closeTo(sigmoid(1.5), 9),
      },
    ],
  });
});

test("classes that changed places are compared by label, and still count as a difference", async () => {
  const { at, before, after, input } = await pair({ classes: ["yes", "no"], sign: -1 });
  await convert(after, [at("new.onnx"), at("new.pmml")]);
  for (const other of [after, at("new.onnx"), at("new.pmml")]) {
    const report = await diff(before, other, { input });
    expect(report).toMatchObject({ differs: true, answers: { rowsThatDiffer: 0 } });
    expect(report.facts).toContainEqual({ name: "classes", old: "no, yes", new: "yes, no" });
    expect(report.warnings).toEqual([expect.stringContaining("has another index")]);
  }
});

test("stages are matched by class and params, though each has a new uid", async () => {
  const more = [new StringIndexerModel(["u"]).setInputCol("other").setOutputCol("unused")];
  const { before, after } = await pair({ more, change: (model) => model.setThreshold(0.9) });
  expect((await diff(before, after)).stages).toMatchObject([
    { className: "StringIndexerModel", old: undefined, new: { position: 2 } },
    {
      old: { position: 4 },
      new: { position: 5 },
      hasOtherValues: false,
      params: [{ name: "threshold", old: "0.5", new: "0.9" }],
    },
  ]);
  const refitted = await pair({ bias: 1 });
  expect((await diff(before, refitted.after)).stages).toMatchObject([
    { className: "LogisticRegressionModel", hasOtherValues: true, params: [] },
  ]);
});

test("params that shaped only the training are shown, of Spark and of scikit-learn", async () => {
  const paramsOf = async (...names) => {
    const [before, after] = names.map((name) => fixture("explanations", name, "model.zip"));
    return (await diff(before, after)).stages.flatMap(({ params }) => params);
  };
  expect(await paramsOf("sklearn-forest", "sklearn-shallow-forest")).toContainEqual({
    name: "max_depth",
    old: "4",
    new: "2",
  });
  expect(await paramsOf("spark-forest", "spark-larger-forest")).toContainEqual({
    name: "numTrees",
    old: "5",
    new: "7",
  });
});

test("inputs, their types and outputs that changed are listed", async () => {
  const { at, before, after } = await pair({ column: "tariff" });
  await convert(before, at("old.onnx"), { schema: "plan string, x int" });
  await convert(after, at("new.pmml"), {
    schema: "tariff string, x double",
    select: ["prediction"],
  });
  const { inputs, outputs } = await diff(at("old.onnx"), at("new.pmml"));
  expect(inputs).toEqual([
    { name: "plan", old: "string" },
    { name: "x", old: "integer", new: "double" },
    { name: "tariff", new: "string" },
  ]);
  expect(outputs.map(({ name }) => name)).toEqual(["rawPrediction", "probability"]);
});

test("probes find a threshold that moved a little", async () => {
  const [at, tree] = [scratch(), fixture("pmml/tree-none.pmml")];
  const text = readFileSync(tree, "utf8");
  writeFileSync(
    at("new.pmml"),
    text.replace(
      /(field="x" operator="\w+" value=")([\d.-]+)/,
      (_, start, value) => start + (Number(value) - 1e-6),
    ),
  );
  expect((await diff(tree, tree)).differs).toBe(false);
  expect(await diff(tree, at("new.pmml"))).toMatchObject({ differs: true, comparedOn: "probes" });
});

test("a model and its own files do not differ", async () => {
  const [at, folder] = [scratch(), fixture("spark-4.3/core-churn-forest")];
  const schema = readFileSync(`${folder}/schema.json`, "utf8");
  await convert(`${folder}/model`, [at("a.onnx"), at("a.pmml")], { schema, check: false });
  for (const file of ["a.onnx", "a.pmml"]) {
    const report = await diff(`${folder}/model`, at(file), { schema });
    expect(report).toMatchObject({ differs: false, inputs: [], outputs: [], categories: [] });
    expect(report.answers.rowsScored).toBeGreaterThan(200);
  }
});

test("files with no prediction are compared by what they have", async () => {
  const { at, before, after } = await pair({ bias: 1 });
  await convert(before, at("old.onnx"), { select: ["probability"] });
  const { answers } = await diff(at("old.onnx"), after);
  expect(answers.columns.map(({ name }) => name)).toEqual(["probability(no)", "probability(yes)"]);
  const features = fixture("pmml-faults/transform-only/model.pmml");
  expect((await diff(features, features)).differs).toBe(false);
});

test("the command exits with 1 where answers differ beyond the tolerance", async () => {
  const { before, after, input } = await pair({ bias: 1e-4 });
  const { status, stdout } = pipeport("diff", before, after, "-i", input);
  expect([status, stdout]).toEqual([
    1,
    expect.stringContaining("The answers differ in 5 of 6 rows."),
  ]);
  const loose = pipeport("diff", before, after, "-i", input, "--tolerance", "1e-3", "--json");
  expect([loose.status, JSON.parse(loose.stdout).differs]).toEqual([0, false]);
});

test("what cannot be compared gets a message", async () => {
  const renamed = (model) =>
    model.setPredictionCol("a").setProbabilityCol("b").setRawPredictionCol("c");
  const { at, before, after } = await pair({ change: renamed });
  const network = fixture("tensorflow/keras-transformer/model.zip");
  const unscored = writeLines(at("bad.jsonl"), [{ plan: "z", x: 1 }]);
  for (const [words, message] of [
    [
      [before, fixture("explanations/xgboost-dart/model.ubj")],
      /share no input.*old has "plan", "x"; .* has "X"/,
    ],
    [[before, after], /share no output/],
    [[before, before, "-i", unscored], /Neither model scores any of the 1 rows/],
    [[before, before, "-i", "-"], /--input must be a file/],
    [[network, network], /No probes can be made for .* Give rows with --input/],
  ]) {
    expect(pipeport("diff", ...words)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  }
});
