import { loadOnnxRuntime } from "@pipeport/onnx-scorer";
import { allNodes, type Model, PASSES, runPasses, validateModel } from "@pipeport/onnx-tools";
import { describe, expect, test } from "vitest";
import { checkSteps, recordBaseline } from "../../packages/convert/src/optimize/check.js";
import type { PassOptions } from "../../packages/onnx-tools/src/optimizer/optimize.js";
import {
  body,
  float,
  floats,
  modelOf,
  port,
  relu,
  slice,
  strings,
  type TestGraph,
  turn,
} from "../support/onnx-graph.js";

const runtime = await loadOnnxRuntime();

/** Optimizes, has ONNX Runtime compare the answers, and gives what is left. */
async function optimized(model: Model, options: PassOptions = {}) {
  expect(validateModel(model).faults).toEqual([]);
  const baseline = await recordBaseline(runtime, model);
  expect(baseline.warnings).toEqual([]);
  const result = runPasses(model, options);
  await checkSteps(runtime, model, result.steps, baseline, options.exact ? 0 : 1e-4);
  expect(result.model.graph.outputs).toEqual(model.graph.outputs);
  return {
    ...result,
    left: allNodes(result.model.graph)
      .map(({ opType }) => opType)
      .join(" "),
  };
}

type Case = [
  title: string,
  input: string,
  write: (g: TestGraph) => string | string[],
  left: string,
];
const [ROWS, CUBE, IMAGE] = ["x: float[N, 4]", "x: float[N, 6, 4]", "x: float[N, 4, 5, 5]"];
const norm = (g: TestGraph, value: string, size: number) =>
  g.op("BatchNormalization", [value, ...[1, 2, 3, 4].map(() => g.weights(size))]);
const pick = (g: TestGraph, value: string, ...indices: number[]) =>
  g.op("ai.onnx.ml.ArrayFeatureExtractor", [value, g.ints(...indices)]);
const rowCount = (g: TestGraph) => g.op("Gather", [g.op("Shape", ["x"]), g.ints(0)]);
const pad = (g: TestGraph, ...more: string[]) =>
  g.op("Pad", ["x", g.ints(0, 0, 1, 2, 0, 0, 0, 1), ...more]);
const scaler = (g: TestGraph, offset: number) =>
  g.op("ai.onnx.ml.Scaler", ["x"], {
    offset: floats(offset, 1, 0, -1),
    scale: floats(1, 2, 3, 0.5),
  });
const linear = (g: TestGraph, value: string) =>
  g.op("ai.onnx.ml.LinearRegressor", [value], {
    coefficients: floats(1, 2, 3, 4, 5, 6, 7, 8),
    intercepts: floats(1, 2),
    targets: 2,
  });

// biome-ignore format: a case reads best on few lines
const CASES: Case[] = [
  ["dead code", ROWS, (g) => [g.op("Exp", ["x"]), relu(g)][1], "Relu"],
  ["an input that is an output", ROWS, (g) => g.op("Identity", ["x"]), "Identity"],
  ["two outputs of one value", ROWS, (g) => [relu(g), relu(g)], "Relu Identity"],
  ["x * 1", ROWS, (g) => g.op("Mul", [relu(g), g.constant("float", 1)]), "Relu"],
  ["x * 1 that broadcasts", ROWS,
    (g) => g.op("Mul", [relu(g), g.constant("float", [1, 1], [2, 1, 1])]), "Relu Mul"],
  ["a reversing Slice", ROWS, (g) => relu(g, slice(g, "x", -1, -9, 1, -1)), "Slice Relu"],
  ["a computed shape", CUBE,
    (g) => g.op("Reshape", ["x", g.op("Concat", [rowCount(g), g.ints(24)], { axis: 0 })]),
    "Reshape"],
  ["widening and back", ROWS, (g) => g.cast(g.cast(relu(g), "double"), "float"), "Relu"],
  ["narrowing and back", "x: double[N]", (g) => g.cast(g.cast("x", "float"), "double"),
    "Cast Cast"],
  ["a sign that is lost", "x: int32[N]", (g) => g.cast(g.cast("x", "uint32"), "int64"),
    "Cast Cast"],
  ["Unsqueezes", ROWS,
    (g) => g.op("Unsqueeze", [g.op("Unsqueeze", ["x", g.ints(-1)]), g.ints(0, 2)]), "Unsqueeze"],
  ["Reshapes", CUBE, (g) => g.op("Flatten", [g.op("Reshape", ["x", g.ints(0, 2, 12)])]),
    "Reshape"],
  ["Transposes", CUBE, (g) => turn(g, turn(g, "x", 1, 2, 0), 0, 2, 1), "Transpose"],
  ["Transposes about a bias", CUBE,
    (g) => turn(g, relu(g, g.op("Add", [turn(g, "x", 1, 0, 2), g.weights(4)])), 1, 0, 2),
    "Add Relu"],
  ["Transposes about a Softmax", CUBE,
    (g) => turn(g, g.op("Softmax", [turn(g, "x", 0, 2, 1)]), 0, 2, 1),
    "Transpose Softmax Transpose"],
  ["Slices of one axis", CUBE, (g) => slice(g, slice(g, "x", 1, 5, 1), 1, 9, 1), "Slice"],
  ["trap 38: Slices with a negative step", CUBE,
    (g) => slice(g, slice(g, "x", 1, 5, 1), 3, 0, 1, -1), "Slice Slice"],
  ["Concats", ROWS,
    (g) => g.op("Concat", [g.op("Concat", ["x", relu(g)], { axis: -1 }), "x"], { axis: 1 }),
    "Relu Concat"],
  ["a dense layer", ROWS,
    (g) => norm(g, g.op("Add", [g.weights(3), g.op("MatMul", ["x", g.weights(4, 3)])]), 3), "Gemm"],
  ["a Gemm with every attribute", ROWS, (g) => {
    const given = { alpha: float(2), beta: float(3), transB: 1 };
    return g.op("Div", [g.op("Gemm", ["x", g.weights(3, 4), g.weights(3)], given), g.weights(3)]);
  }, "Gemm"],
  ["a bias that is larger than the product", "x: float[1, 4]",
    (g) => g.op("Add", [g.op("MatMul", ["x", g.weights(4, 3)]), g.weights(2, 3)]), "MatMul Add"],
  ["integers, for which Gemm has no kernel", "x: int64[N, 1]",
    (g) => g.op("Add", [g.op("MatMul", ["x", g.constant("int64", [3], [1, 1])]), g.ints(2)]),
    "MatMul Add"],
  ["Pad, Conv and BatchNormalization", IMAGE,
    (g) => norm(g, g.op("Conv", [pad(g), g.weights(6, 2, 3, 3)], { group: 2 }), 6), "Conv"],
  ["a Pad with ones", IMAGE,
    (g) => g.op("Conv", [pad(g, g.constant("float", 1)), g.weights(2, 4, 3, 3)]), "Pad Conv"],
  ["a grouped ConvTranspose", IMAGE,
    (g) => norm(g, g.op("ConvTranspose", ["x", g.weights(4, 3, 2, 2)], { group: 2 }), 6),
    "ConvTranspose"],
  ["a scale along the width", IMAGE,
    (g) => g.op("Mul", [g.op("Conv", ["x", g.weights(5, 4, 1, 1)]), g.weights(5)]), "Conv Mul"],
  ["a constant If", ROWS, (g) => g.op("If", [g.constant("bool", 0)], {
    then_branch: body(g, [], (inner) => [inner.op("Exp", ["x"])]),
    else_branch: body(g, [], (inner) => [inner.op("Neg", ["x"])]),
  }), "Neg"],
  ["column selectors", ROWS,
    (g) => g.op("Concat", [pick(g, pick(g, "x", 3, 1), 1), pick(g, "x", 0, 2)], { axis: 1 }),
    "ArrayFeatureExtractor"],
  ["a Scaler and a linear model", ROWS, (g) => linear(g, scaler(g, 3)), "LinearRegressor"],
  ["a Scaler with a far offset", ROWS, (g) => linear(g, scaler(g, 1e6)), "Scaler LinearRegressor"],
  ["LabelEncoders", "x: string[N]", (g) => {
    const first = { keys_strings: strings("a", "b"), values_int64s: [1, 2] };
    const second = { keys_int64s: [2, -1], values_strings: strings("two", "other") };
    const encoded = g.op("ai.onnx.ml.LabelEncoder", ["x"], first);
    return g.op("ai.onnx.ml.LabelEncoder", [encoded], second);
  }, "LabelEncoder"],
];

test.each(CASES)("%s", async (_, input, write, left) => {
  expect((await optimized(modelOf([input], write))).left).toBe(left);
});

test("two random nodes stay two", () => {
  const model = modelOf([ROWS], (g) =>
    g.op(
      "Sub",
      [1, 2].map(() => g.op("RandomNormalLike", ["x"])),
    ),
  );
  expect(runPasses(model).steps).toEqual([]);
});

test("two inputs that share a symbol may still differ in size", () => {
  const model = modelOf(["x: float[N]", "y: float[N]"], (g) =>
    g.op("Expand", ["x", g.op("Shape", ["y"])]),
  );
  expect(runPasses(model).steps).toEqual([]);
});

test("a stale declared shape is not believed", () => {
  const model = modelOf([ROWS], (g) => g.op("Shape", [relu(g)]));
  const valueInfo = [
    { name: "Relu", type: { kind: "tensor", element: "float", shape: [1, 4] } } as const,
  ];
  expect(runPasses({ ...model, graph: { ...model.graph, valueInfo } }).steps).toEqual([]);
});

test("a weight that is an input too is not folded", () => {
  const model = modelOf(["constant: float[2]"], (g) => g.op("Neg", [g.weights(2)]));
  expect(runPasses(model).steps).toEqual([]);
  expect(runPasses({ ...model, irVersion: 3 }).model.graph).toMatchObject({
    inputs: [],
    nodes: [],
  });
});

test("a large shared weight is not stored a second time", () => {
  const model = modelOf(["x: int64[N]"], (g) => {
    const table = g.weights(100, 8);
    return g.op("MatMul", [g.op("Gather", [table, "x"]), turn(g, table, 1, 0)]);
  });
  expect(runPasses(model).model.graph.initializers.size).toBe(1);
});

describe("exact", () => {
  test("keeps x + 0, which turns -0 into 0, and makes no Gemm", async () => {
    const model = modelOf([ROWS], (g) =>
      g.op("Add", [g.op("MatMul", ["x", g.weights(4, 3)]), g.constant("float", 0)]),
    );
    expect((await optimized(model, { exact: true })).left).toBe("MatMul Add");
    expect((await optimized(model)).left).toBe("MatMul");
  });

  test("hands a kept name on to the value that replaces it", async () => {
    const model = modelOf([ROWS], (g) => g.op("Neg", [g.op("Identity", [relu(g)])]));
    const { graph } = (await optimized(model, { exact: true, keep: ["Identity"] })).model;
    expect(graph.nodes.map(({ opType, outputs }) => [opType, ...outputs])).toEqual([
      ["Relu", "Identity"],
      ["Neg", "Neg"],
    ]);
  });
});

test("passes reach into a Loop, and see the constants outside it", async () => {
  const model = modelOf([ROWS], (g) => {
    const [one, alias] = [g.constant("float", 1), g.op("Identity", [relu(g)])];
    const inputs = ["turn: int64[]", "going: bool[]", "sum: float[N, 4]"];
    const loop = body(g, inputs, (inner) => [
      "going",
      inner.op("Add", [inner.op("Mul", ["sum", one]), alias]),
    ]);
    const sum = g.op("Loop", [g.constant("int64", 3), g.constant("bool", 1), "x"], { body: loop });
    return g.op("Flatten", [sum]);
  });
  expect((await optimized(model)).left).toBe("Relu Loop Add Flatten");
});

describe("a wrong pass", () => {
  const model = modelOf([CUBE], (g) =>
    relu(g, g.op("Identity", [slice(g, g.op("Neg", ["x"]), -1, -9, 1, -1)])),
  );
  const amid = (wrong) => ({ passes: [...PASSES.slice(0, 3), wrong, ...PASSES.slice(3)] });

  test("is named, with the answer that it changed", async () => {
    const rule = () => (site) => (site.operator === "Slice" ? site.node.inputs[0] : undefined);
    await expect(optimized(model, amid({ name: "forget-slices", rule }))).rejects.toThrow(
      /After the pass forget-slices, item \d+ of the output "Relu" was .*--skip forget-slices/s,
    );
  });

  test("is named as soon as it leaves a reader without its value", () => {
    const run = (given) => ({
      ...given,
      graph: { ...given.graph, nodes: given.graph.nodes.slice(1) },
    });
    expect(() => runPasses(model, amid({ name: "drop-first", run }))).toThrow(
      /The pass drop-first broke the graph.*"Neg", which nothing defines/,
    );
  });
});

test("two branches of an inlined function may each have a value of one name", async () => {
  const node = (opType: string, input: string, output: string) => ({
    domain: "",
    opType,
    inputs: [input],
    outputs: [output],
    attributes: {},
  });
  const branch = (opType: string) => {
    const nodes = [node(opType, "a", "t"), node("Exp", "t", "u")];
    return {
      kind: "graph",
      value: { name: opType, inputs: [], outputs: [{ name: "u" }], nodes, initializers: new Map() },
    } as const;
  };
  const choice = {
    ...node("If", "flag", "b"),
    attributes: { then_branch: branch("Identity"), else_branch: branch("Neg") },
  };
  const model = modelOf([ROWS, "flag: bool[]"], (g) => g.op("local.Choose", ["x", "flag"]));
  const choose = {
    domain: "local",
    name: "Choose",
    opsets: model.opsets,
    inputs: ["a", "flag"],
    outputs: ["b"],
    attributes: [],
    defaults: {},
    nodes: [choice],
  };
  const graph = { ...model.graph, outputs: [port("Choose: float[N, 4]")] };
  const opsets = new Map([...model.opsets, ["local", 1]]);
  expect((await optimized({ ...model, graph, opsets, functions: [choose] })).left).toBe(
    "If Exp Neg Exp",
  );
});
