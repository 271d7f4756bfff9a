import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { tensor } from "@pipeport/onnx-tools";
import {
  type MiniBatcher,
  OnnxBuilder,
  OnnxModel,
  PipelineModel,
  readWholeTable,
  Table,
} from "pipeport";
import { describe, expect, test } from "vitest";
import {
  expectAnswers,
  fixture,
  jsonLines,
  pipeport,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";
import { smallGraph } from "../support/small-graphs.js";

const modelOf = (name: string) => fixture("onnx", name, "model.onnx");
const column = (table: Table, name: string) => table.toRows().map((row) => row[name]);
const rowsOf = (name: string, values: unknown[]) =>
  Table.fromRows(values.map((value) => ({ [name]: value })));

/** Answers each row with the number of rows in its batch. */
const COUNTER = smallGraph(
  { x: ["double", "N"] },
  [
    ["size", "Size", ["x"]],
    ["shape", "Shape", ["x"]],
    ["rows", "Expand", ["size", "shape"]],
  ],
  { rows: ["int64", "N"] },
);
const doubler = (...shape: (number | string)[]) =>
  smallGraph({ x: ["float", ...shape] }, [["y", "Add", ["x", "x"]]], { y: ["float", ...shape] });

describe("batches", () => {
  test("hold ten rows by default, and one where more would change an answer", async () => {
    const warnings: string[] = [];
    const model = new OnnxModel({ warn: (text) => warnings.push(text) }).setModelPayload(COUNTER);
    const rows = rowsOf("x", Array(12).fill(0));
    expect(model.miniBatcher).toEqual({ kind: "fixed", batchSize: 10 });
    expect(column(await model.transform(rows), "rows")).toEqual(Array(12).fill(1));
    const sized = await model.setMiniBatchSize(10).transform(rows);
    expect(column(sized, "rows")).toEqual(Array(12).fill(1));
    expect(warnings).toEqual([expect.stringContaining("row by row")]);
  });

  test.each<[MiniBatcher, number[]]>([
    [{ kind: "fixed", batchSize: 5 }, [5, 2]],
    [{ kind: "dynamic", maxBatchSize: 100 }, [2, 0, 1, 4]],
    [{ kind: "time", millisToWait: 50, maxBatchSize: 100 }, [3, 4]],
  ])("of a stream are gathered by %j", async (miniBatcher, sizes) => {
    async function* tables() {
      yield rowsOf("x", [0, 1]);
      yield Table.fromRows([], "x double");
      yield rowsOf("x", [2]);
      await sleep(300);
      yield rowsOf("x", [3, 4, 5, 6]);
    }
    const found = [];
    const model = new OnnxModel({ miniBatcher }).setModelPayload(doubler("N"));
    for await (const table of model.transformStream(tables())) found.push(column(table, "y"));
    expect(found.map(({ length }) => length)).toEqual(sizes);
    expect(found.flat()).toEqual([0, 2, 4, 6, 8, 10, 12]);
  });

  test.each([1, 4])("are split and padded for a fixed batch of %i", async (batch) => {
    const xs = Array.from({ length: 7 }, (_, at) => [at, -at - 1]);
    const scored = await new OnnxModel()
      .setModelPayload(doubler(batch, 2))
      .transform(rowsOf("x", xs));
    expect(column(scored, "y")).toEqual(xs.map(([a, b]) => [2 * a, 2 * b]));
  });

  test("keep the order of rows that differ in length", async () => {
    const model = new OnnxModel().setModelPayload(doubler("N", "length"));
    const scored = await model.transform(rowsOf("x", [[1], [2, 3], [4], [5, 6, 7]]));
    expect(column(scored, "y")).toEqual([[2], [4, 6], [8], [10, 12, 14]]);
  });

  test("part where rows disagree on an input that has no batch axis", async () => {
    const scaled = smallGraph({ x: ["double", "N"], by: ["double"] }, [["y", "Mul", ["x", "by"]]], {
      y: ["double", "N"],
    });
    const rows = Table.fromRows([2, 3, 2].map((by, at) => ({ x: at + 1, by })));
    expect(column(await new OnnxModel().setModelPayload(scaled).transform(rows), "y")).toEqual([
      2, 6, 6,
    ]);
  });

  test("do not split an output that is as long as they are by chance", async () => {
    const model = new OnnxModel().setModelLocation(modelOf("trap-shared-constant-concat"));
    const scored = await model.transform(rowsOf("x", Array(3).fill(Array(12).fill(1))));
    expect(column(scored, "shape")).toEqual(Array(3).fill([-1, 3, 4]));
  });

  test("may be empty", async () => {
    const scored = await new OnnxModel()
      .setModelPayload(doubler("N", 2))
      .transform(Table.fromRows([], "x vector(2)"));
    expect([scored.rowCount, scored.field("y").type]).toEqual([0, { kind: "vector", size: 2 }]);
  });
});

describe("mappings", () => {
  const hidden = smallGraph(
    { x: ["float", "N", 2], unused: ["float", "N", 2] },
    [
      ["hidden", "Relu", ["x"]],
      ["y", "Add", ["hidden", "unused"]],
    ],
    { y: ["float", "N", 2] },
  );

  test("fetch an intermediate value, for which other inputs are not needed", async () => {
    const model = new OnnxModel()
      .setModelPayload(hidden)
      .setFeedDict({ x: ["a", "b"] })
      .setFetchDict({ features: "hidden" })
      .setSoftMaxDict({ features: "probability" })
      .setArgMaxDict({ probability: "prediction" });
    const scored = await model.transform(Table.fromRows([{ a: -5, b: 1 }]));
    const probability = [1 / (1 + Math.E), Math.E / (1 + Math.E)];
    expectAnswers(scored.toRows(), [{ a: -5, b: 1, features: [0, 1], probability, prediction: 1 }]);
  });

  test.each([
    [{ feedDict: { a: "x" } }, /has no input "a".*from the model's input to the column/],
    [{ fetchDict: { out: "hiden" } }, /Did you mean "hidden"/],
    [{ fetchDict: { X: "hidden" } }, /There is a column "X" already/],
    [{ deviceType: "CUDA" as const }, /Cannot run .* on CUDA/],
  ])("refuse %j", async (params, message) => {
    const model = new OnnxModel(params).setModelPayload(hidden);
    await expect(model.transform(rowsOf("x", [[1, 2]]))).rejects.toThrow(message);
  });
});

describe("values", () => {
  const echo = (element: "int64" | "float16" | "uint8", ...shape: number[]) =>
    new OnnxModel().setModelPayload(
      smallGraph({ x: [element, "N", ...shape] }, [["y", "Identity", ["x"]]], {
        y: [element, "N", ...shape],
      }),
    );

  test("a long beyond 2^53 goes in and out exactly", async () => {
    const longs = [2n ** 53n + 1n, -(2n ** 63n), 7];
    expect(
      column(
        await echo("int64").transform(
          Table.fromRows(
            longs.map((x) => ({ x })),
            "x long",
          ),
        ),
        "y",
      ),
    ).toEqual(longs);
  });

  test("a half float is rounded to nearest, ties to even", async () => {
    const scored = await echo("float16").transform(
      rowsOf("x", [0.1, 2049, 2051, -65519, Infinity, 6e-8, 0, Number.NaN]),
    );
    expect(column(scored, "y")).toEqual([
      0.0999755859375,
      2048,
      2052,
      -65504,
      Infinity,
      2 ** -24,
      0,
      Number.NaN,
    ]);
  });

  test("an image may be nested, flat or bytes, but not transposed", async () => {
    const image = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    for (const x of [image, image.flat(), Uint8Array.from(image.flat())]) {
      expect(column(await echo("uint8", 2, 3).transform(rowsOf("x", [x])), "y")).toEqual([image]);
    }
    await expect(echo("uint8", 3, 2).transform(rowsOf("x", [image]))).rejects.toThrow(
      'column "x" has the shape [2, 3], but the model takes [3, 2]',
    );
  });

  test.each([256, 1.5, null])("%j is not forced into a byte", async (x) => {
    await expect(echo("uint8").transform(rowsOf("x", [1, x]))).rejects.toThrow(
      /Row 2 is invalid: column "x" holds/,
    );
  });

  test("a row that the runtime throws on costs no other its answer", () => {
    const at = scratch();
    const table = { table: tensor("double", [10, 20]) };
    writeFileSync(
      at("m.onnx"),
      smallGraph(
        { i: ["int64", "N"] },
        [["y", "Gather", ["table", "i"]]],
        { y: ["double", "N"] },
        table,
      ),
    );
    writeFileSync(at("rows.csv"), "i\n1\n9\n0\n");
    const { stdout, stderr } = pipeport(
      "score",
      at("m.onnx"),
      "-i",
      at("rows.csv"),
      "--on-invalid",
      "mark",
    );
    expectAnswers(jsonLines(stdout), [{ y: 20 }, { $status: "invalid" }, { y: 10 }]);
    expect(stderr).toBe("Scored 2 of 3 rows: 0 skipped, 1 invalid.\n");
  });
});

test("a converted file needs no mapping, and its row_status is honoured", async () => {
  const at = (name: string) => fixture("spark-4.3", "core-indexer-skip", name);
  const schema = readFileSync(at("schema.json"), "utf8");
  const file = new OnnxBuilder(schema, await PipelineModel.load(at("model.zip"))).buildByteArray();
  const scored = await new OnnxModel()
    .setModelPayload(file)
    .transform(await readWholeTable(at("input.jsonl"), schema));
  const all = readJsonLines(at("expected.jsonl"));
  const expected = all.filter((row) => !row.$status);
  expect(expected.length).toBeLessThan(all.length);
  expectAnswers(
    column(scored, "prediction"),
    expected.map((row) => row.prediction),
  );
});

test("score has a flag for each param", () => {
  const at = scratch();
  writeFileSync(at("m.onnx"), doubler("N", 2));
  writeFileSync(at("rows.csv"), "a,b\n1,2\n4,3\n");
  const flags =
    "--feed x=a,b --fetch twice=y --softmax twice=p --argmax p=best --select best " +
    "--keep a --batch-size 1 --device cpu --optimization-level no_opt --output-format csv";
  expect(succeed("score", at("m.onnx"), "-i", at("rows.csv"), ...flags.split(" "))).toBe(
    "a,best\n1,1\n4,0\n",
  );
});

test("a StringNormalizer runs where en_US.UTF-8 is not installed", async () => {
  const lower = { case_change_action: { kind: "string", value: "LOWER" } } as const;
  const file = smallGraph({ x: ["string", "N"] }, [["y", "StringNormalizer", ["x"], lower]], {
    y: ["string", "N"],
  });
  const scored = await new OnnxModel().setModelPayload(file).transform(rowsOf("x", ["ÉTÉ", "Ab"]));
  expect(column(scored, "y")).toEqual(["été", "ab"]);
});
