import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  convert,
  exportCheckpoint,
  openScorer,
  readWholeTable,
  type ScorerOptions,
  Table,
} from "pipeport";
import { describe, expect, test } from "vitest";
import {
  expectAnswers,
  fixture,
  pipeport,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";

const MODEL = fixture("tensorflow/signatures");
const MNIST = fixture("tensorflow/tf1-mnist-mlp");
const CHECKPOINT = join(MNIST, "checkpoint");
const SIGNATURES = join(MNIST, "signatures.json");
const INVALID = { $status: "invalid" };

async function answers(options: ScorerOptions, rows: Record<string, unknown>[], model = MODEL) {
  const scorer = await openScorer(model, options);
  return (await scorer.score(Table.fromRows(rows, scorer.inputs))).toRows();
}

async function exported() {
  const folder = scratch()("model");
  await exportCheckpoint(CHECKPOINT, folder, JSON.parse(readFileSync(SIGNATURES, "utf8")));
  return folder;
}

describe("TensorFlowOnSpark's way", () => {
  test("goes from a checkpoint to a folder of hidden layers", () => {
    const at = scratch();
    succeed(
      "export",
      "--model_dir",
      CHECKPOINT,
      "--export_dir",
      at("model"),
      "--signatures",
      SIGNATURES,
    );
    const { status, stderr } = pipeport(
      ...["score", "--export_dir", at("model"), "--input", join(MNIST, "labelled.tfrecord")],
      ...["--schema_hint", "struct<image:array<float>,label:array<float>>"],
      ...["--input_mapping", '{"image": "x", "label": "y_"}'],
      ...["--output_mapping", '{"prediction": "prediction", "Relu": "features"}'],
      ...["--output", at("scores"), "--verbose"],
    );
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/image +array<float>/);
    expect(readdirSync(at("scores"))).toEqual(["_SUCCESS", "part-00000.jsonl"]);
    const expected = readJsonLines(join(MNIST, "intermediate.expected.jsonl"));
    expectAnswers(
      readJsonLines(at("scores", "part-00000.jsonl")),
      expected.map(({ prediction, Relu }) => ({ prediction, features: Relu })),
      1e-5,
    );
  });

  test("--show lists the operations", () => {
    expect(succeed("export", "--model_dir", CHECKPOINT, "--show")).toMatch(
      /x +Placeholder +float32\[\?, 784\]/,
    );
  });

  test("a mistyped tensor gets the nearest name, and nothing is written", async () => {
    const folder = scratch()("model");
    const signatures = { serve: { inputs: { img: "x" }, outputs: { pred: "predicton:0" } } };
    await expect(exportCheckpoint(CHECKPOINT, folder, signatures)).rejects.toThrow(
      'has no tensor "predicton:0". Did you mean "prediction"?',
    );
    expect(existsSync(folder)).toBe(false);
  });

  test("an export overwrites nothing", async () => {
    const signatures = { serve: { inputs: {}, outputs: {} } };
    await expect(exportCheckpoint(CHECKPOINT, await exported(), signatures)).rejects.toThrow(
      "is already there",
    );
  });

  test("an intermediate tensor can be fed", async () => {
    const rows = readJsonLines(join(MNIST, "intermediate.expected.jsonl"));
    const options = { feedDict: { "Relu:0": "hidden" }, fetchDict: { digit: "pred" } };
    const hidden = rows.map(({ Relu }) => ({ hidden: Relu }));
    expect(await answers(options, hidden, await exported())).toEqual(
      rows.map(({ prediction }) => ({ digit: prediction })),
    );
  });
});

describe("signatures", () => {
  test("inspect shows them, with the tags and the operations of functions", () => {
    const shown = succeed("inspect", MODEL, "--nodes");
    expect(shown).toMatch(/tags +serve\n/);
    expect(shown).toMatch(/Signature guarded .*\n +input +x +float32\[\?\] +guarded_x:0/);
    expect(shown).toContain("product:0: float32[?] = Mul(");
  });

  test("a tensor inside a function can be fetched", async () => {
    expect(await answers({ select: ["y", "product"] }, [{ x: 2 }])).toEqual([{ y: 7, product: 6 }]);
  });

  test("an output may have its input's name", async () => {
    const options = { signature: "same_name" };
    expect(await answers(options, [{ x: 2 }])).toEqual([{ x: 4 }]);
    const { outputs } = await convert(MODEL, scratch()("model.onnx"), options);
    expect(outputs).toEqual([{ name: "x_output", type: "float[N]" }]);
  });

  test.each([
    [{ signature: "garded" }, 'no signature "garded". Did you mean "guarded"?'],
    [{ select: ["prodct"] }, 'no tensor "prodct". Did you mean "product"?'],
    [{ feedDict: { xx: "x" } }, 'no tensor "xx". Did you mean "x"?'],
    [{ tags: ["train"] }, 'no graph with the tags "train". There are: "serve".'],
  ])("%j is an error", async (options, message) => {
    await expect(openScorer(MODEL, options)).rejects.toThrow(message);
  });
});

test("kept columns go into TFRecords with their own types", async () => {
  const at = scratch();
  writeFileSync(at("rows.jsonl"), '{"x":1.5,"id":9007199254740993,"words":["a","b"]}\n');
  succeed("score", MODEL, "-i", at("rows.jsonl"), "-o", at("scores.tfrecord"), "--keep-all");
  expect((await readWholeTable(at("scores.tfrecord"))).toRows()).toEqual([
    { x: 1.5, id: 2n ** 53n + 1n, words: ["a", "b"], y: 5.5 },
  ]);
});

describe("a refusal", () => {
  test("lists all that is in the way", () => {
    const file = scratch()("model.onnx");
    const { status, stderr } = pipeport(
      "convert",
      MODEL,
      "--signature",
      "partly_known",
      "-o",
      file,
    );
    expect(status).toBe(3);
    for (const cause of ["Digamma", "Lgamma", "float16"]) expect(stderr).toContain(cause);
    expect(existsSync(file)).toBe(false);
  });

  test("is not made for what no output needs", async () => {
    const options = { signature: "partly_known", select: ["known"] };
    expect(await answers(options, [{ x: 2 }])).toEqual([{ known: -2 }]);
  });

  test("is made for a model that keeps state", async () => {
    await expect(openScorer(MODEL, { signature: "counting" })).rejects.toThrow("keeps no state");
  });

  test("is made for a file whose input has no rank, unless a schema gives one", async () => {
    const [file, options] = [scratch()("model.onnx"), { signature: "unranked" }];
    await expect(convert(MODEL, file, options)).rejects.toThrow("no known rank");
    const { inputs } = await convert(MODEL, file, {
      ...options,
      schema: "x array<float>",
    });
    expect(inputs).toEqual([{ name: "x", type: "float[N, x_1]" }]);
  });

  test("is made for PMML", async () => {
    await expect(convert(MODEL, scratch()("model.pmml"))).rejects.toMatchObject({
      exitCode: 3,
    });
  });
});

describe("a row that TensorFlow fails on is invalid", () => {
  test("for an assertion, or for a negative index", async () => {
    const rows = [{ x: 1 }, { x: 11 }, { x: -1 }, { x: 2 }];
    expect(await answers({ signature: "guarded" }, rows)).toMatchObject([
      { y: 20 },
      { ...INVALID, $reason: expect.stringContaining("an assertion of the model failed") },
      INVALID,
      { y: 30 },
    ]);
  });

  test("for a required feature that is missing, or an integer that a double may round", async () => {
    const rows = [{ id: 5, pair: [10, 20] }, { id: 5 }, { pair: [1, 1] }, { id: 2 ** 53 }];
    expect(await answers({ signature: "parsing" }, rows)).toMatchObject([
      { y: 35 },
      { y: 8 },
      INVALID,
      INVALID,
    ]);
  });
});

describe("a damaged SavedModel", () => {
  const DATA = "variables/variables.data-00000-of-00001";
  const cut = (path: string) => writeFileSync(path, readFileSync(path).subarray(0, 2));
  const flip = (path: string) =>
    writeFileSync(
      path,
      readFileSync(path).map((byte) => ~byte),
    );

  test.each([
    [DATA, rmSync, "is missing"],
    [DATA, cut, "is cut off or damaged: it ends before the variable"],
    [DATA, flip, "fails its checksum"],
    ["variables/variables.index", rmSync, "is missing"],
    ["variables/variables.index", cut, "is cut off or damaged"],
    ["saved_model.pb", flip, "is cut off or damaged"],
  ])("is told by its file: %s, case %#", async (name, damage, message) => {
    const copy = scratch()("model");
    cpSync(MODEL, copy, { recursive: true });
    damage(join(copy, name));
    const error = await openScorer(copy).catch((thrown) => thrown);
    expect(error.exitCode).toBe(2);
    expect(error.message).toContain(join(copy, name));
    expect(error.message).toContain(message);
  });
});
