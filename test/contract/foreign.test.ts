import { OnnxModel, Table } from "pipeport";
import { describe, expect, test } from "vitest";
import { modelOf, saved, type TestGraph } from "../support/onnx-graph.js";
import { fixture, jsonLines, scratch, succeed, writeLines } from "../support/pipeport.js";

describe("a null that makes the scores NaN gets no label", () => {
  const statusesOf = (path: string, rows: object[], ...flags: string[]) => {
    const input = writeLines(scratch()("rows.jsonl"), rows);
    const answers = succeed("score", path, "-i", input, "--on-invalid", "mark", ...flags);
    return jsonLines(answers).map((row) => row.$status ?? "scored");
  };

  test("though only the label is selected", () => {
    const path = fixture("contract", "foreign-classifier.onnx");
    const statuses = statusesOf(path, [{ X: 9 }, { X: null }], "--select", "label");
    expect(statuses).toEqual(["scored", "invalid"]);
  });

  test("though the graph gives nothing but its argmax", () => {
    const write = (g: TestGraph) =>
      g.op("ArgMax", [g.op("MatMul", ["x", g.weights(2, 3)])], { axis: 1 });
    const path = saved(modelOf(["x: float[N, 2]"], write));
    expect(statusesOf(path, [{ x: [1, 2] }, { x: [1, null] }])).toEqual(["scored", "invalid"]);
  });
});

/** Each gives, for `x: float[N, 1]`, the row before. */
const SHIFTS: [string, (g: TestGraph) => string][] = [
  [
    "Gather",
    (g) => {
      const count = g.op("Gather", [g.op("Shape", ["x"]), g.constant("int64", 0)]);
      const places = g.op("Range", [g.constant("int64", 0), count, g.constant("int64", 1)]);
      return g.op("Gather", ["x", g.op("Sub", [places, g.constant("int64", 1)])]);
    },
  ],
  ["Pad", (g) => g.op("Pad", ["x", g.ints(1, 0, -1, 0)])],
  [
    "Concat",
    (g) => {
      const earlier = g.op("Slice", ["x", g.ints(0), g.ints(-1), g.ints(0)]);
      return g.op("Concat", [g.constant("float", [0], [1, 1]), earlier], { axis: 0 });
    },
  ],
];

test.each(SHIFTS)("a rare value never reads its neighbour by %s", async (_, shift) => {
  const isRare = (g: TestGraph) => g.op("Greater", ["x", g.constant("float", 1000)]);
  const path = saved(modelOf(["x: float[N, 1]"], (g) => g.op("Where", [isRare(g), shift(g), "x"])));
  const rows = Array.from({ length: 500 }, (_, at) => ({ x: at === 437 ? 5000 : at + 1 }));
  const answersOf = async (given: object[]) => {
    const model = new OnnxModel({ warn() {} }).setModelLocation(path).setMiniBatchSize(50);
    return (await model.transform(Table.fromRows(given))).toRows();
  };
  expect((await answersOf(rows))[437]).toEqual((await answersOf([rows[437]]))[0]);
});
