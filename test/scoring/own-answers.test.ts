import { readFileSync, writeFileSync } from "node:fs";
import { tensor, writeModel } from "@pipeport/onnx-tools";
import fc from "fast-check";
import { OnnxModel, type OnnxParams, openScorer, scoreRows, Table } from "pipeport";
import { describe, expect, test } from "vitest";
import { body, modelOf, saved, type TestGraph } from "../support/onnx-graph.js";
import { expectAnswers, fixture, readJsonLines, scratch } from "../support/pipeport.js";

/** A model with one output, `y`, that is declared as `stated` says or else as it is inferred. */
function withY(
  inputs: string[],
  write: (g: TestGraph) => string,
  stated?: (string | number)[],
  opset = 18,
) {
  const model = modelOf(inputs, (g) => g.op("Identity", [write(g)]), opset);
  const { nodes, outputs } = model.graph;
  const type = stated ? { ...outputs[0].type, shape: stated } : outputs[0].type;
  const last = { ...nodes.at(-1), outputs: ["y"] };
  return {
    ...model,
    graph: { ...model.graph, nodes: nodes.with(-1, last), outputs: [{ name: "y", type }] },
  };
}

/** Scores rows as the command does. */
async function scored(model, rows: object[], params: OnnxParams = {}) {
  const at = scratch();
  const warnings: string[] = [];
  writeFileSync(at("in.jsonl"), rows.map((row) => JSON.stringify(row)).join("\n"));
  const scorer = await openScorer(typeof model === "string" ? model : saved(model), params);
  await scoreRows(scorer, at("in.jsonl"), at("out.jsonl"), {
    onInvalid: "mark",
    warn: (text) => warnings.push(text),
  });
  const all = readJsonLines(at("out.jsonl"));
  return { all, ys: all.map((row) => row.$status ?? row.y), warnings };
}

const xs = (...values: unknown[]) => values.map((x) => ({ x }));
const overRows = (g: TestGraph, operator: string) => g.op(operator, ["x", g.ints(0)]);
const firstColumn = (g: TestGraph) => g.op("Gather", ["x", g.constant("int64", 0)], { axis: 1 });
const isOver = (g: TestGraph, value: string, bound: number) =>
  g.op("Greater", [value, g.constant("float", bound)]);

/** Each takes `x: float[N, 2]`. The flag says whether it treats rows apart. */
const GRAPHS: [string, boolean, (g: TestGraph) => string][] = [
  ["a dense layer", true, (g) => g.op("Softmax", [g.op("MatMul", ["x", g.weights(2, 3)])])],
  ["a squeezed batch", true, (g) => g.op("Squeeze", [g.op("Relu", ["x"])])],
  ["a squeezed batch of scalars", true, (g) => g.op("Squeeze", [firstColumn(g)])],
  [
    "a product that needs the squeezed axis",
    true,
    (g) => g.op("Gemm", [g.op("Squeeze", ["x"]), g.weights(2, 2)]),
  ],
  [
    "dynamic quantization",
    false,
    (g) => g.op("DequantizeLinear", g.opWithOutputs(3, "DynamicQuantizeLinear", ["x"])),
  ],
  ["centring on the batch", false, (g) => g.op("Sub", ["x", overRows(g, "ReduceMean")])],
  ["a softmax over rows", false, (g) => g.op("Softmax", ["x"], { axis: 0 })],
  [
    "rows in reverse",
    false,
    (g) => g.op("Slice", ["x", g.ints(-1), g.ints(-(2 ** 40)), g.ints(0), g.ints(-1)]),
  ],
  ["rows in columns", false, (g) => g.op("Transpose", ["x"])],
  ["a flat output", false, (g) => g.op("Reshape", ["x", g.ints(-1)])],
  ["a filter", false, (g) => g.op("Compress", ["x", isOver(g, firstColumn(g), -50)], { axis: 0 })],
  ["positions", false, (g) => g.op("Transpose", [g.op("NonZero", [isOver(g, "x", 0)])])],
  [
    "a branch that one outlier takes for all",
    false,
    (g) =>
      g.op("If", [isOver(g, g.op("ReduceMax", ["x"], { keepdims: 0 }), 90)], {
        then_branch: body(g, [], (inner) => [inner.op("Neg", ["x"])]),
        else_branch: body(g, [], (inner) => [inner.op("Identity", ["x"])]),
      }),
  ],
];

test.each(GRAPHS)(
  "with %s, no order of rows and no default batch changes an answer",
  async (_, isApart, write) => {
    const file = writeModel(withY(["x: float[N, 2]"], write));
    const warnings: string[] = [];
    const answers = async (rows: number[][], params: OnnxParams, cut = rows.length) => {
      const model = new OnnxModel({
        ...params,
        warn: (text) => warnings.push(text),
      }).setModelPayload(file);
      const found = [];
      for (let at = 0; at < rows.length; at += cut) {
        const table = await model.transform(Table.fromRows(xs(...rows.slice(at, at + cut))));
        found.push(...table.toRows().map(({ y }) => y));
      }
      return found;
    };
    const row = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 2, maxLength: 2 });
    const keyed = fc.array(fc.tuple(row, fc.nat()), { minLength: 2, maxLength: 25, size: "max" });
    const holds = fc.asyncProperty(keyed, fc.integer({ min: 2, max: 9 }), async (drawn, cut) => {
      const rows = drawn.map(([x]) => x);
      const own = await answers(rows, { miniBatcher: { kind: "fixed", batchSize: 1 } });
      const order = [...rows.keys()].sort((a, b) => drawn[a][1] - drawn[b][1]);
      const [shuffled, expected] = [rows, own].map((all) => order.map((at) => all[at]));
      expectAnswers(await answers(shuffled, {}), expected, 1e-6);
      expectAnswers(
        await answers(shuffled, { miniBatcher: { kind: "dynamic" } }, cut),
        expected,
        1e-6,
      );
    });
    await fc.assert(holds, {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 8),
    });
    expect(warnings.some((text) => text.includes("row by row"))).toBe(!isApart);
  },
);

test.each(["tf2onnx-convnet", "onnxmltools-xgboost"])(
  "%s is still run in batches",
  async (name) => {
    const path = fixture("onnx", name, "model.onnx");
    const [feed] = JSON.parse(readFileSync(fixture("onnx", name, "feeds.json"), "utf8")).slice(-1);
    const [[input, { dims, data }]] = Object.entries(feed);
    const row = data.slice(0, data.length / dims[0]);
    const rows = [1, 2, 3].map((scale) => ({ [input]: row.map((item) => item * scale) }));
    expect((await scored(path, rows)).warnings).toEqual([]);
  },
);

describe("an output of any length", () => {
  const detector = withY(["x: float[1, 1, 2]"], (g) =>
    g.op("NonMaxSuppression", [
      g.constant("float", [0, 0, 1, 1, 2, 2, 3, 3], [1, 2, 4]),
      "x",
      g.ints(10),
      g.constant("float", [0.5]),
      g.constant("float", [0.5]),
    ]),
  );

  test("is whole, though the first row has just one item", async () => {
    expect((await scored(detector, xs([[0.9, 0]], [[0.9, 0.8]], [[0, 0]]))).ys).toEqual([
      [[0, 0, 0]],
      [
        [0, 0, 0],
        [0, 0, 1],
      ],
      [],
    ]);
  });

  test("is whole, though it is declared to have the batch's", async () => {
    const filter = withY(["x: float[N, 2]"], GRAPHS[10][2], ["N", 2]);
    expect((await scored(filter, xs([1, 2], [-60, 0]))).ys).toEqual([[[1, 2]], []]);
  });

  test("keeps the last row of a set batch size, from which the axis is squeezed", async () => {
    const squeezed = withY(["x: float[N, 2]"], (g) => g.op("Squeeze", ["x"]), ["N", "C"]);
    const rows = [
      [1, 2],
      [3, 4],
      [5, 6],
    ];
    const { ys, warnings } = await scored(squeezed, xs(...rows), {
      miniBatcher: { kind: "fixed", batchSize: 2 },
    });
    expect([ys, warnings]).toEqual([rows, []]);
  });
});

describe("an input", () => {
  test("with a default is fed where a row has a value for it", async () => {
    const plain = withY(["x: float[N]", "gain: float[1]"], (g) => g.op("Mul", ["x", "gain"]));
    const initializers = new Map([["gain", tensor("float", [3])]]);
    const model = { ...plain, graph: { ...plain.graph, initializers } };
    expect((await scored(model, xs(1, 2))).ys).toEqual([3, 6]);
    const rows = [10, null, 20].map((gain) => ({ x: 1, gain, by: 5 }));
    expect((await scored(model, rows)).ys).toEqual([10, 3, 20]);
    expect((await scored(model, rows, { feedDict: { gain: "by" } })).ys).toEqual([5, 5, 5]);
  });

  test.each([
    ["3", [1, 2, 3]],
    ["T", [1, 2, 3]],
    ["2, W", [[1], [2]]],
    ["H, W, 1", [[[1], [2]]]],
  ])("of the shape [%s] may have no batch axis", async (shape, x) => {
    const sum = withY([`x: float[${shape}]`], (g) => g.op("ReduceSum", ["x"], { keepdims: 0 }));
    const total = x.flat(2).reduce((a, b) => a + b);
    expect((await scored(sum, xs(x, x))).ys).toEqual([total, total]);
  });

  test("keeps a NUL in a text", async () => {
    const twice = withY(["x: string[N]"], (g) => g.op("StringConcat", ["x", "x"]), undefined, 20);
    expect((await scored(twice, xs("a\0b", "c", "\ud800"))).ys).toEqual([
      "a\0ba\0b",
      "cc",
      "invalid",
    ]);
  });

  test.each([
    ["float16", 65_520],
    ["float", 1e39],
  ])("of %s does not take %d for infinity", async (element, x) => {
    const echo = withY([`x: ${element}[N]`], () => "x");
    expect((await scored(echo, xs(1, x, -x, "Infinity"))).ys).toEqual([
      1,
      "invalid",
      "invalid",
      "Infinity",
    ]);
  });
});

describe("int64", () => {
  const larger = (a: bigint, b: bigint) => (a > b ? a : b);
  const smaller = (a: bigint, b: bigint) => (a < b ? a : b);
  const sum = (row: bigint[]) =>
    BigInt.asIntN(
      64,
      row.reduce((a, b) => a + b),
    );
  const long = (g: TestGraph, value: number) => g.constant("int64", value);
  const reduced = (operator: string) => (g: TestGraph, opset: number) =>
    opset >= (operator === "ReduceSum" ? 13 : 18)
      ? g.op(operator, ["x", g.ints(1)])
      : g.op(operator, ["x"], { axes: [1] });

  test.each<[string, (g: TestGraph, opset: number) => string, (row: bigint[]) => bigint[]]>([
    [
      "Max",
      (g) => g.op("Max", ["x", long(g, 9), long(g, 0)]),
      (row) => row.map((x) => larger(x, 9n)),
    ],
    ["Min", (g) => g.op("Min", ["x", long(g, 9)]), (row) => row.map((x) => smaller(x, 9n))],
    ["Clip", (g) => g.op("Clip", ["x", "", long(g, 9)]), (row) => row.map((x) => smaller(x, 9n))],
    ["Relu", (g) => g.op("Relu", ["x"]), (row) => row.map((x) => larger(x, 0n))],
    ["Sign", (g) => g.op("Sign", ["x"]), (row) => row.map((x) => larger(smaller(x, 1n), -1n))],
    ["ReduceMax", reduced("ReduceMax"), (row) => [row.reduce(larger)]],
    ["ReduceMin", reduced("ReduceMin"), (row) => [row.reduce(smaller)]],
    ["ReduceSum", reduced("ReduceSum"), (row) => [sum(row)]],
    ["ReduceMean", reduced("ReduceMean"), (row) => [sum(row) / BigInt(row.length)]],
    [
      "ArgMax",
      (g) => g.op("ArgMax", ["x"], { axis: 1 }),
      (row) => [BigInt(row.indexOf(row.reduce(larger)))],
    ],
    ["TopK", (g) => g.opWithOutputs(2, "TopK", ["x", g.ints(1)])[0], (row) => [row.reduce(larger)]],
  ])("%s is exact at any size", async (_, write, expected) => {
    const rows = [33, 64].flatMap((bits) => {
      const item = fc.bigInt({ min: -(2n ** BigInt(bits - 1)), max: 2n ** BigInt(bits - 1) - 1n });
      return fc.sample(fc.array(item, { minLength: 20, maxLength: 20 }), { seed: 1, numRuns: 30 });
    });
    for (const opset of [14, 18]) {
      const file = writeModel(withY(["x: int64[N, 20]"], (g) => write(g, opset), undefined, opset));
      const table = Table.fromRows(xs(...rows), "x array<long>");
      const answers = (await new OnnxModel().setModelPayload(file).transform(table)).toRows();
      expect(answers.map(({ y }) => y.map(BigInt))).toEqual(rows.map(expected));
    }
  });
});

describe("argmax", () => {
  const argMaxDict = { y: "best" };
  const echo = (shape: string) => withY([`x: float[${shape}]`], () => "x");

  test("takes scores that have axes of 1 around them, and no grid", async () => {
    const { all } = await scored(echo("1, 3, 1, 1"), xs([1, 5, 2]), { argMaxDict });
    expect(all[0].best).toBe(1);
    await expect(scored(echo("N, 2, 2"), xs([1, 2, 3, 4]), { argMaxDict })).rejects.toThrow(
      "[2, 2]",
    );
  });

  test("of one score is refused without a threshold", async () => {
    const rows = xs(0.2, 0.5, 0.7);
    for (const shape of ["N, 1", "N"])
      await expect(scored(echo(shape), rows, { argMaxDict })).rejects.toThrow("Give --threshold");
    const open = scored(echo("N, width"), xs([0.2], [0.7]), { argMaxDict });
    await expect(open).rejects.toThrow("Give --threshold");
    const softMaxDict = { y: "p" };
    await expect(scored(echo("N, 1"), rows, { softMaxDict })).rejects.toThrow("always be 1");
    for (const shape of ["N, 1", "N"]) {
      const { all, warnings } = await scored(echo(shape), rows, { argMaxDict, threshold: 0.5 });
      expect([all.map(({ best }) => best), warnings]).toEqual([[0, 0, 1], []]);
    }
  });
});
