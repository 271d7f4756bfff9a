import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { allNodes, readModel } from "@pipeport/onnx-tools";
import {
  convert,
  DecisionTreeRegressionModel,
  LogisticRegressionModel,
  OneHotEncoderModel,
  SQLTransformer,
  StandardScalerModel,
  StringIndexerModel,
  VectorAssembler,
} from "pipeport";
import { expect, test } from "vitest";
import { modelIn, scoresOf } from "../support/explanations.js";
import { pipelineOf } from "../support/forms.js";
import {
  expectAnswers,
  fixture,
  jsonLines,
  pipeport,
  scratch,
  succeed,
  writeLines,
} from "../support/pipeport.js";

const SCHEMA = "plan string, age double, debt double";
const ROWS = [
  { plan: "plus", age: 50, debt: 1 },
  { plan: "basic", age: 20, debt: 3 },
];

function logistic(weights: number[][], intercepts: number[]) {
  const rows = weights.map((row) => Float64Array.from(row));
  return new LogisticRegressionModel({
    coefficientMatrix: { rows, columnCount: rows[0].length, isSparse: false },
    interceptVector: Float64Array.from(intercepts),
    isMultinomial: rows.length > 1,
  });
}

/** The margin is 1 + 2 [basic] - [plus] + 0.5 (age - 40) / 10 - 3 debt. */
async function credit(model = logistic([[2, -1, 0.5, -3]], [1])) {
  const at = scratch();
  const scaler = new StandardScalerModel({
    mean: Float64Array.of(0, 0, 40, 0),
    std: Float64Array.of(1, 1, 10, 1),
  });
  await pipelineOf(
    new StringIndexerModel(["declined", "approved"]).setInputCol("outcome").setOutputCol("label"),
    new StringIndexerModel(["basic", "plus", "max"]).setInputCol("plan").setOutputCol("index"),
    new OneHotEncoderModel({ categorySizes: [3] }).setInputCol("index").setOutputCol("hot"),
    new VectorAssembler().setInputCols(["hot", "age", "debt"]).setOutputCol("joined"),
    scaler.setWithMean(true).setInputCol("joined").setOutputCol("features"),
    model,
  ).save(at("model"));
  const input = writeLines(at("rows.jsonl"), ROWS);
  const words = (...flags: string[]) => [
    "score",
    at("model"),
    "-i",
    input,
    "--schema",
    SCHEMA,
    ...flags,
  ];
  return {
    at,
    input,
    words,
    score: (options) => scoresOf(at("model"), input, { schema: SCHEMA, ...options }),
  };
}

const parts = (plan, age, debt) => ({
  "contribution(plan)": plan,
  "contribution(age)": age,
  "contribution(debt)": debt,
});
const reasons = (rows) =>
  rows.map((row) => Object.keys(row).flatMap((name) => (/^reason/.test(name) ? [row[name]] : [])));

test("a linear model counts each feature from 0, and says so", async () => {
  const { stdout, stderr } = pipeport(
    ...(await credit()).words("--explain", "--select", "prediction"),
  );
  expectAnswers(jsonLines(stdout), [
    { prediction: 0, rawScore: -2.5, baseValue: 1, ...parts(-1, 0.5, -3) },
    { prediction: 0, rawScore: -7, baseValue: 1, ...parts(2, -1, -9) },
  ]);
  expect(stderr).toContain("its distance from 0");
});

test("with a reference it counts from the mean of the rows that it scores", async () => {
  const { at, score } = await credit();
  const reference = writeLines(at("reference.jsonl"), [
    ...ROWS,
    { plan: "unseen", age: 99, debt: 99 },
  ]);
  const [row] = await score({ explain: true, reference, select: ["index"] });
  expectAnswers(row, { index: 1, rawScore: -2.5, baseValue: -4.75, ...parts(-1.5, 0.75, 3) });
});

test.each([
  [
    undefined,
    [
      ["debt", "plan", null, null],
      ["debt", "age", null, null],
    ],
  ],
  [
    "approved",
    [
      ["debt", "plan", null, null],
      ["debt", "age", null, null],
    ],
  ],
  [
    "declined",
    [
      ["age", null, null, null],
      ["plan", null, null, null],
    ],
  ],
])("reasons against %s are in order, and only those that pushed", async (against, expected) => {
  expect(reasons(await (await credit()).score({ reasons: 4, against }))).toEqual(expected);
});

test("the class's label may be added too", async () => {
  const [row] = jsonLines(
    succeed(...(await credit()).words("--reasons", "1", "--class-label", "--select", "index")),
  );
  expect(row).toEqual({ index: 1, "reason(1)": "debt", predictedLabel: "declined" });
});

test("by default each row has the reasons for its own class", async () => {
  const { score } = await credit(logistic([[2, -1, 0.5, -0.1]], [0]));
  const rows = await score({ reasons: 2 });
  expect(rows.map(({ prediction }) => prediction)).toEqual([0, 1]);
  expect(reasons(rows)).toEqual([
    ["plan", "debt"],
    ["plan", null],
  ]);
});

test("of several classes, each has a slot, and the reasons are those of one", async () => {
  const weights = [
    [1, 2, 0, 0],
    [0, 0, -1, -2],
    [0, 0, 0, 1],
  ];
  const [row] = await (await credit(logistic(weights, [0, 1, 2]))).score({
    explain: true,
    reasons: 2,
    against: "1",
  });
  expect(row).toMatchObject({ baseValue: [0, 1, 2], ...parts([2, 0, 0], [0, -1, 0], [0, -2, 1]) });
  expect(reasons([row])).toEqual([["debt", "age"]]);
});

test.each(["pmml", "onnx"])("a linear model's %s file gives the same columns", async (format) => {
  const { at, input, words } = await credit();
  const flags = ["--explain", "--reasons", "2", "--reference", input];
  succeed("convert", at("model"), "--schema", SCHEMA, "-o", at(`model.${format}`), ...flags);
  expectAnswers(
    jsonLines(succeed("score", at(`model.${format}`), "-i", input)),
    jsonLines(succeed(...words(...flags))),
  );
});

test("the inputs of one feature share it equally, and those of a sum do not", async () => {
  const at = scratch();
  await pipelineOf(
    new SQLTransformer().setStatement(
      "SELECT *, age * debt AS product, age + 2 * debt AS total FROM __THIS__",
    ),
    new VectorAssembler().setInputCols(["product", "total"]).setOutputCol("features"),
    logistic([[0.5, 10]], [0]),
  ).save(at("model"));
  const input = writeLines(at("rows.jsonl"), ROWS.slice(1));
  const { stdout, stderr } = pipeport(
    "score",
    at("model"),
    "-i",
    input,
    "--schema",
    SCHEMA,
    "--explain",
  );
  expect(jsonLines(stdout)).toMatchObject([{ "contribution(age)": 215, "contribution(debt)": 75 }]);
  expect(stderr).toContain('A feature is made of "age" and "debt"');
});

function treeFile(counts: (string | number)[], strategy = "returnNullPrediction") {
  const [a, b, c, root = "", inner = ""] = counts.map((count) =>
    count === "" ? "" : `recordCount="${count}"`,
  );
  const path = scratch()("tree.pmml");
  writeFileSync(
    path,
    `<PMML version="4.4"><Header/><DataDictionary>
      <DataField name="x" optype="continuous" dataType="double"/>
      <DataField name="s" optype="categorical" dataType="string"/></DataDictionary>
    <TreeModel functionName="regression" noTrueChildStrategy="${strategy}">
      <MiningSchema><MiningField name="x"/><MiningField name="s"/></MiningSchema>
      <Node score="0" ${root}><True/>
        <Node score="10" ${a}><SimplePredicate field="s" operator="equal" value="a"/></Node>
        <Node score="30" ${inner}><SimplePredicate field="s" operator="notEqual" value="a"/>
          <Node score="20" ${b}><SimplePredicate field="x" operator="lessThan" value="0"/></Node>
          <Node score="50" ${c}><SimplePredicate field="x" operator="greaterOrEqual" value="0"/></Node>
    </Node></Node></TreeModel></PMML>`,
  );
  return path;
}

test("a PMML tree is explained by its record counts, and a row with no answer is not", async () => {
  const input = writeLines(scratch()("rows.jsonl"), [
    { s: "a", x: 1 },
    { s: "b", x: null },
  ]);
  const rows = await scoresOf(treeFile([30, 20, 10]), input, { explain: true, reasons: 1 });
  // Nothing known gives 20, s alone 10, x alone 30, and both 10.
  expectAnswers(rows, [
    {
      prediction: 10,
      rawScore: 10,
      baseValue: 20,
      "contribution(x)": 5,
      "contribution(s)": -15,
      "reason(1)": "s",
    },
    {
      prediction: null,
      rawScore: NaN,
      baseValue: NaN,
      "contribution(x)": NaN,
      "contribution(s)": NaN,
      "reason(1)": null,
    },
  ]);
});

test("rows may end inside a tree, whose counts must then add up", async () => {
  const input = writeLines(scratch()("rows.jsonl"), [{ s: "b", x: null }]);
  const explained = (counts) =>
    scoresOf(treeFile(counts, "returnLastPrediction"), input, { explain: true });
  // Nothing known gives 24, s alone 30, x alone 24, and both 30.
  expectAnswers(await explained([30, 20, 10, 100, 70]), [
    { prediction: 30, rawScore: 30, baseValue: 24, "contribution(x)": 0, "contribution(s)": 6 },
  ]);
  await expect(explained([30, 20, 10, 100, 25])).rejects.toThrow("kept no cover");
});

test.each([[["", "", ""]], [[30, "", 10]], [[1, 1, 1]]])(
  "a tree with the counts %j kept no cover",
  (counts) => {
    const { status, stderr } = pipeport(
      "score",
      treeFile(counts),
      "-i",
      fixture("pmml/input.jsonl"),
      "--explain",
    );
    expect([status, stderr]).toEqual([3, expect.stringContaining("kept no cover")]);
  },
);

test.each([
  ["spark-4.3/models-perceptron", /MultilayerPerceptronClassifier_\w+, is no sum of trees/],
  ["spark-4.3/models-fm-regressor", /FMRegressor_\w+, is no sum of trees/],
  ["spark-4.3/models-k-means", /KMeans_\w+, is no sum of trees/],
  ["spark-4.3/features-normalizer-model", /only features that are each made of "region"/],
  ["spark-4.3/features-pca", /predicts nothing/],
  ["pmml-faults/transform-only", /predicts nothing/],
  ["onnx/tf2onnx-convnet", /keeps neither cover nor the columns/],
])("%s is refused", async (name, cause) => {
  const schema = name.startsWith("spark")
    ? readFileSync(fixture(name, "schema.json"), "utf8")
    : undefined;
  const scores = scoresOf(modelIn(fixture(name)), fixture(name, "input.jsonl"), {
    explain: true,
    schema,
  });
  await expect(scores).rejects.toMatchObject({
    exitCode: 3,
    message: expect.stringMatching(cause),
  });
});

test.each([
  [{ reasons: 0 }, "--reasons takes a whole number"],
  [{ reasons: 1.5 }, "--reasons takes a whole number"],
  [{ reasons: 1, against: "aproved" }, 'Did you mean "approved"'],
  [{ explain: true, against: "approved" }, "--against goes with --reasons"],
  [{ reference: "rows.csv" }, "--reference goes with --explain"],
])("%j is wrong usage", async (options, message) => {
  await expect((await credit()).score(options)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(message),
  });
});

test("trees go to ONNX, are checked on probes, and keep PMML from being written", async () => {
  const [at, folder] = [scratch(), fixture("spark-4.3/core-churn-forest")];
  const options = {
    explain: true,
    reasons: 2,
    schema: readFileSync(`${folder}/schema.json`, "utf8"),
  };
  await expect(convert(`${folder}/model`, [at("a.onnx"), at("a.pmml")], options)).rejects.toThrow(
    /RandomForestClassifier_\w+, has trees, and PMML cannot give their contributions/,
  );
  expect(existsSync(at("a.onnx"))).toBe(false);
  const { files } = await convert(`${folder}/model`, at("a.onnx"), options);
  expect(files[0].probeRows).toBeGreaterThan(200);

  // ONNX Runtime 1.17 would fuse the two, and then not load the file.
  const nodes = allNodes(readModel(readFileSync(at("a.onnx")), "a.onnx").graph);
  const ofType = (type: string) => nodes.filter(({ opType }) => opType === type);
  const multiplied = ofType("MatMul").flatMap(({ inputs }) => inputs);
  expect(ofType("Transpose").filter(({ outputs }) => multiplied.includes(outputs[0]))).toEqual([]);
});

test("trees past the stated size are refused for a file", async () => {
  const node = (depth: number) => ({
    prediction: 1,
    impurity: 0,
    stats: [2 ** depth],
    split:
      depth > 0
        ? {
            gain: 1,
            featureIndex: 0,
            values: [depth],
            numCategories: -1,
            left: node(depth - 1),
            right: node(depth - 1),
          }
        : undefined,
  });
  const model = new DecisionTreeRegressionModel({
    numFeatures: 1,
    roots: [node(16)],
    weights: [1],
  });
  await expect(convert(model, scratch()("a.onnx"), { explain: true })).rejects.toThrow(
    "their number times the depth is over 500000",
  );
});
