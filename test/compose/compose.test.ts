import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Model, mapNodes, readModel, renameValues } from "@pipeport/onnx-tools";
import {
  type ComposeOptions,
  compose,
  openScorer,
  PipelineModel,
  SQLTransformer,
  StringIndexerModel,
  Table,
  VectorAssembler,
  validate,
} from "pipeport";
import { describe, expect, test } from "vitest";
import { float, floats, modelOf, saved, strings, type TestGraph } from "../support/onnx-graph.js";
import {
  expectAnswers,
  fixture,
  pipeport,
  ROOT,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";

const [FEATURES, NETWORK, CUSTOMERS] = ["features", "network.onnx", "customers.csv"].map((name) =>
  join(ROOT, "examples/churn", name),
);

const indexer = () =>
  new StringIndexerModel(["red", "blue"]).setInputCol("colour").setOutputCol("index");
const assembler = (...columns: string[]) =>
  new VectorAssembler().setInputCols(columns).setOutputCol("features");
const fourNumbers = () => PipelineModel.create([assembler("a", "b", "c", "d")]);
const ROW = { a: 1, b: 2, c: 3, d: 4 };

/** Composes, with the check, and scores some rows with the file. */
async function composed(
  pipeline: PipelineModel,
  network: Model,
  rows,
  options: ComposeOptions = {},
) {
  const path = scratch()("composed.onnx");
  const { probeRows } = await compose(pipeline, saved(network), path, options);
  expect(probeRows).toBeGreaterThan(100);
  expect((await validate(path)).faults).toEqual([]);
  const scorer = await openScorer(path);
  const answers = (await scorer.score(Table.fromRows(rows, scorer.inputs))).toRows();
  return { answers, model: readModel(readFileSync(path), path) };
}

function named(model: Model, ...names: string[]): Model {
  const pairs = model.graph.outputs.map(({ name }, at) => [name, names[at]] as const);
  return { ...model, graph: renameValues(model.graph, new Map(pairs)) };
}

const network = (inputs: string[], write: (g: TestGraph) => string, opset?: number) =>
  named(modelOf(inputs, write, opset), "y");

test("PMML composes as the pipeline that it was made from does", () => {
  const at = scratch();
  succeed("convert", FEATURES, "-o", at("features.pmml"));
  const fetch = ["--fetch", "exit_probability=dense_2"];
  const printed = succeed("compose", at("features.pmml"), NETWORK, ...fetch, "-o", at("m.onnx"));
  expect(printed).toMatch(
    /dense_input\[2\] +GeographyStr=Spain\n.*\n +dense_input\[4\] +HasCrCard/,
  );
  succeed(
    "score",
    at("m.onnx"),
    "-i",
    CUSTOMERS,
    "--select",
    "exit_probability",
    "-o",
    at("y.jsonl"),
  );
  expectAnswers(
    readJsonLines(at("y.jsonl")),
    readJsonLines(fixture("flink-churn/expected.jsonl")),
    1e-5,
  );
});

test("a width that does not fit lists the slots by name, and writes nothing", () => {
  const output = scratch()("m.onnx");
  const narrow = saved(network(["x: float[N, 10]"], (g) => g.op("Relu", ["x"])));
  const { status, stderr } = pipeport("compose", FEATURES, narrow, "-o", output);
  expect(status).toBe(2);
  expect(stderr).toMatch(/float\[N, 10\], does not fit its 12 slots.\n +0 +GeographyStr=France\n/);
  expect(stderr).toMatch(/11 +EstimatedSalary\n$/);
  expect(existsSync(output)).toBe(false);
});

test.each<[string, string, string, ComposeOptions]>([
  ["Give the pipeline first", NETWORK, FEATURES, {}],
  ["Give the saved pipeline or its PMML first", NETWORK, NETWORK, {}],
  ['Did you mean "dense_input"?', FEATURES, NETWORK, { feedDict: { dense_inptu: "features" } }],
  ['Did you mean "features"?', FEATURES, NETWORK, { feedDict: { dense_input: "feature" } }],
  ["takes numbers", FEATURES, NETWORK, { feedDict: { dense_input: "GenderStr" } }],
  ['Did you mean "dense_2"', FEATURES, NETWORK, { fetchDict: { p: "dense2" } }],
  ['already has a column "Age"', FEATURES, NETWORK, { fetchDict: { Age: "dense_2" } }],
  ['gives no "scores"', FEATURES, NETWORK, { argMaxDict: { scores: "best" } }],
])("wrong usage is told: %s", async (message, first, second, options) => {
  await expect(compose(first, second, scratch()("m.onnx"), options)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(message),
  });
});

test("softmax and argmax are added, and a row that is turned away has neither", async () => {
  const relu = network(["x: float[N, 4]"], (g) => g.op("Relu", ["x"]));
  const rows = [
    { a: 0, b: Math.log(5), c: -1, d: 0 },
    { ...ROW, a: null },
  ];
  const { answers } = await composed(fourNumbers(), relu, rows, {
    softMaxDict: { y: "p" },
    argMaxDict: { p: "best" },
    select: ["best", "p", "features"],
  });
  const first = { best: 1, p: [0.125, 0.625, 0.125, 0.125], features: [0, Math.log(5), -1, 0] };
  expectAnswers(answers, [first, { $status: "invalid" }], 1e-6);
});

test("a null that makes the scores NaN gets no label", async () => {
  const pipeline = PipelineModel.create([assembler("a", "b").setHandleInvalid("keep")]);
  const network = modelOf(["x: float[N, 2]"], (g) =>
    g.op("ArgMax", [g.op("MatMul", ["x", g.weights(2, 3)])], { axis: 1 }),
  );
  const rows = [1, null].map((b) => ({ a: 1, b }));
  const { answers } = await composed(pipeline, network, rows, { schema: "a double, b double" });
  expect(answers.map((row) => row.$status)).toEqual([undefined, "invalid"]);
});

test("an index feeds an embedding, a raw column goes through, and bad rows fail alone", async () => {
  const embedding = network(["id: int64[N]", "scale: float[N, 1]", "steps: int32[N, 1]"], (g) => {
    const rows = g.op("Gather", [g.constant("float", [1, 2, 3, 4], [2, 2]), "id"]);
    return g.op("Add", [g.op("Mul", [rows, "scale"]), g.cast("steps", "float")]);
  });
  const rows = [
    { colour: "blue", scale: 10, count: 1 },
    { colour: "mauve", scale: 10, count: 1 },
    { colour: "red", scale: 10, count: 1.5 },
  ];
  const { answers } = await composed(
    PipelineModel.create([indexer().setHandleInvalid("skip")]),
    embedding,
    rows,
    {
      schema: "colour string, scale double, count double",
      feedDict: { id: "index", steps: "count" },
    },
  );
  expectAnswers(answers, [{ y: [31, 41] }, { $status: "skipped" }, { $status: "invalid" }]);
});

test("slots fill an input of any rank, and columns can be joined in any order", async () => {
  const turned = network(["x: float[N, rows, 2]"], (g) =>
    g.op("Transpose", ["x"], { perm: [0, 2, 1] }),
  );
  const { answers } = await composed(fourNumbers(), turned, [ROW], {
    feedDict: { x: ["d", "features", "a"] },
  });
  expect(answers).toEqual([{ y: [4, 2, 4, 1, 3, 1] }]);
});

test("a network that was exported for one row takes any number", async () => {
  const single = network(["x: float[1, 4]"], (g) =>
    g.op("Reshape", [g.op("Neg", ["x"]), g.ints(1, -1)]),
  );
  const { answers } = await composed(fourNumbers(), single, [ROW, { ...ROW, a: 9 }]);
  expect(answers).toEqual([{ y: [-1, -2, -3, -4] }, { y: [-9, -2, -3, -4] }]);
});

test("a network may use the pipeline's names for its own values and nodes", async () => {
  const plain = network(["a: float[N, 4]"], (g) =>
    g.op("Neg", [g.op("Relu", [g.op("Abs", ["a"])])]),
  );
  const clashing = new Map([
    ["Abs", "features"],
    ["Relu", "row_status"],
  ]);
  const graph = mapNodes(renameValues(plain.graph, clashing), (node) => ({
    ...node,
    name: node.outputs[0],
  }));
  const { answers } = await composed(fourNumbers(), { ...plain, graph }, [ROW], {
    select: ["features", "y"],
  });
  expect(answers).toEqual([{ features: [1, 2, 3, 4], y: [-1, -2, -3, -4] }]);
});

test("a ZipMap becomes a vector, and its argmax a label", async () => {
  const classifier = named(
    modelOf(["x: float[N, 4]"], (g) =>
      g.op("ai.onnx.ml.ZipMap", ["x"], { classlabels_strings: strings("w", "x", "y", "z") }),
    ),
    "scores",
  );
  const { answers } = await composed(fourNumbers(), classifier, [ROW], {
    argMaxDict: { scores: "label" },
  });
  expect(answers).toEqual([{ scores: [1, 2, 3, 4], label: "z" }]);
});

describe("opsets", () => {
  /** Joining strings takes opset 20. */
  const newPipeline = () =>
    PipelineModel.create([
      new SQLTransformer().setStatement("SELECT *, length(s || t) AS a FROM __THIS__"),
      assembler("a", "b", "c", "d"),
    ]);
  const schema = "s string, t string, b double, c double, d double";
  const square = (g: TestGraph) => g.op("Reshape", ["x", g.ints(-1, 1, 2, 2)]);
  const total = Math.exp(1) + Math.exp(2) + Math.exp(3) + Math.exp(4);
  const shares = [1, 2, 3, 4].map((x) => Math.exp(x) / total);
  const OLD: [string, number, (g: TestGraph) => string, number[]][] = [
    ["Softmax over several axes", 11, (g) => g.op("Softmax", [square(g)]), shares],
    ["LogSoftmax", 11, (g) => g.op("LogSoftmax", ["x"]), shares.map(Math.log)],
    ["Clip", 9, (g) => g.op("Clip", ["x"], { max: float(2.5) }), [1, 2, 2.5, 2.5]],
    ["Pad", 9, (g) => g.op("Pad", ["x"], { pads: [0, 1, 0, 0], value: float(7) }), [7, 1, 2, 3, 4]],
    ["Slice", 9, (g) => g.op("Slice", ["x"], { starts: [1], ends: [3], axes: [1] }), [2, 3]],
    ["TopK", 9, (g) => g.opWithOutputs(2, "TopK", ["x"], { k: 2 })[0], [4, 3]],
    [
      "Split",
      11,
      (g) => g.opWithOutputs(2, "Split", ["x"], { axis: 1, split: [1, 3] })[1],
      [2, 3, 4],
    ],
    ["Split in halves", 13, (g) => g.opWithOutputs(2, "Split", ["x"], { axis: 1 })[1], [3, 4]],
    ["Dropout", 10, (g) => g.op("Dropout", ["x"], { ratio: float(0.5) }), [1, 2, 3, 4]],
    ["ReduceMean", 17, (g) => g.op("ReduceMean", ["x"], { axes: [1] }), [2.5]],
    [
      "ReduceSum, Squeeze and Unsqueeze",
      11,
      (g) => {
        const sums = g.op("Squeeze", [g.op("ReduceSum", [square(g)], { axes: [3] })], {
          axes: [1, 3],
        });
        return g.op("Unsqueeze", [sums], { axes: [1] });
      },
      [3, 7],
    ],
    [
      "Upsample",
      7,
      (g) => g.op("Upsample", [square(g)], { scales: floats(1, 1, 1, 2) }),
      [1, 1, 2, 2, 3, 3, 4, 4],
    ],
  ];

  test.each(OLD)("%s of opset %i is carried over to 20", async (_name, opset, write, y) => {
    const old = network(["x: float[N, 4]"], write, opset);
    const { answers, model } = await composed(newPipeline(), old, [{ ...ROW, s: "", t: "x" }], {
      schema,
    });
    expect(model.opsets.get("")).toBe(20);
    expectAnswers(answers, [{ y }], 1e-6);
  });

  test("the pipeline is carried over to a newer network's opset", async () => {
    const pipeline = await PipelineModel.load(fixture("flink-2.3/flink-min-hash/model.zip"));
    const relu = network(["x: double[N, width]"], (g) => g.op("Neg", ["x"]), 22);
    const [row] = readJsonLines(fixture("flink-2.3/flink-min-hash/input.jsonl"));
    const [{ sparseHashes }] = readJsonLines(fixture("flink-2.3/flink-min-hash/expected.jsonl"));
    const options = { schema: "sparse vector(10)", feedDict: { x: "sparseHashes" } };
    const { answers, model } = await composed(pipeline, relu, [{ sparse: row.sparse }], options);
    expect(model.opsets.get("")).toBe(22);
    expect(answers).toEqual([{ y: sparseHashes.flat().map((hash) => -hash) }]);
  });

  test("an operator that cannot be carried over is refused by name", async () => {
    const norm = network(
      ["x: float[N, 4]"],
      (g) =>
        g.op("BatchNormalization", ["x", ...[1, 2, 3, 4].map(() => g.weights(4))], { spatial: 0 }),
      7,
    );
    await expect(compose(fourNumbers(), saved(norm), scratch()("m.onnx"))).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining("the BatchNormalization node"),
    });
  });
});

test("an output that has no row for each row is refused", async () => {
  const shape = saved(network(["x: float[N, 4]"], (g) => g.op("Shape", ["x"])));
  await expect(compose(fourNumbers(), shape, scratch()("m.onnx"))).rejects.toMatchObject({
    exitCode: 3,
  });
});

test("a network that answers differently each time fails the check", async () => {
  const noise = network(["x: float[N, 4]"], (g) => g.op("RandomUniformLike", ["x"]));
  const path = scratch()("m.onnx");
  await expect(compose(fourNumbers(), saved(noise), path)).rejects.toThrow("was not written");
  expect(existsSync(path)).toBe(false);
});
