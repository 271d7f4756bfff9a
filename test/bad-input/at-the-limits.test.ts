/** Each limit, just below and just above, under a cap on time and memory. */

import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { readBooster } from "@pipeport/boosters";
import { LIMITS, type Limit } from "@pipeport/errors";
import { writeModel } from "@pipeport/onnx-tools";
import AdmZip from "adm-zip";
import { HashingTF, RegexTokenizer, SQLTransformer } from "pipeport";
import { expect, test } from "vitest";
import { modelOf } from "../support/onnx-graph.js";
import { BIN, fixture, scratch } from "../support/pipeport.js";
import { savedAs, TENFOLD } from "../support/rows.js";

const MODEL_ZIP = fixture("spark-3.5", "core-churn-forest", "model.zip");
const nest = (open: string, inner: string, close: string, depth: number) =>
  open.repeat(depth) + inner + close.repeat(depth);
const sum = (numbers: Iterable<number>) => [...numbers].reduce((a, b) => a + b, 0);
const scoring = (name: string, rows: string | Uint8Array, model = TENFOLD) => [
  "score",
  model,
  "-i",
  savedAs(name, rows),
];

async function savedStage(stage) {
  const path = scratch()("model");
  await stage.save(path);
  return path;
}

async function scoringSql(expression: string) {
  const stage = new SQLTransformer().setStatement(`SELECT ${expression} AS y FROM __THIS__`);
  return [...scoring("rows.csv", "x\n1\n", await savedStage(stage)), "--schema", "x double"];
}

const unzippedSize = (zip: AdmZip) => sum(zip.getEntries().map(({ header }) => header.size));

/** A zip with one more file, which is never read, and claims what makes up the total. */
function paddedZip(path: string, packed: number, total: (size: number) => number) {
  const zip = new AdmZip(path);
  const own = unzippedSize(zip);
  zip.addFile(".padding", randomBytes(packed));
  const bytes = zip.toBuffer();
  const entry = bytes.lastIndexOf(
    Buffer.from("PK\x01\x02", "latin1"),
    bytes.lastIndexOf(".padding"),
  );
  bytes.writeUInt32LE(total(bytes.length) - own, entry + 24);
  return bytes;
}

const inspectingZip = (packed: number, total: (size: number) => number) => [
  "inspect",
  savedAs("model.zip", paddedZip(MODEL_ZIP, packed, total)),
];

const workbookOf = (size: number) =>
  paddedZip(fixture("rows", "faults", "sheets.xlsx"), 6e6, () => size);

function rowOf(size: number, start: string, end: string) {
  const count = size - Buffer.byteLength(start.replace(/.*\n/, "") + end);
  const megabytes = Array(count >> 20).fill(gzipSync(Buffer.alloc(2 ** 20, "a")));
  const rest = `${"a".repeat(count % 2 ** 20)}${end}\n`;
  return Buffer.concat([gzipSync(start), ...megabytes, gzipSync(rest)]);
}

/** A graph is three messages below the one around it, and the shape of its input five more. */
function graphsOf(depth: number) {
  const model = modelOf(["x: float[1]"], (g) => g.op("Relu", ["x"]));
  let { graph } = model;
  for (let own = 6; own + 3 <= depth; own += 3) {
    const attributes = { body: { kind: "graph", value: graph } };
    graph = { ...graph, nodes: [{ ...graph.nodes[0], attributes }] };
  }
  return ["inspect", savedAs("model.onnx", writeModel({ ...model, graph }))];
}

function pmmlOf(body: string) {
  const field = '<DataField name="x" optype="continuous" dataType="double"/>';
  const text = `<PMML version="4.4"><Header/><DataDictionary>${field}</DataDictionary>${body}</PMML>`;
  return savedAs("model.pmml", text);
}

const X = '<FieldRef field="x"/>';
const deriving = (body: string, functions = "") =>
  pmmlOf(`<TransformationDictionary>${functions}
    <DerivedField name="y" optype="continuous" dataType="double">${body}</DerivedField></TransformationDictionary>`);

/** The last node's predicate is four elements deeper than the tree. */
function treeOf(depth: number) {
  const nodes = Array.from(
    { length: depth - 4 },
    (_, at) =>
      `<Node score="${at}"><SimplePredicate field="x" operator="greaterThan" value="${at}"/>`,
  );
  return pmmlOf(`<TreeModel functionName="regression" noTrueChildStrategy="returnLastPrediction">
    <MiningSchema><MiningField name="x"/></MiningSchema>
    <Node score="-1"><True/>${nodes.join("")}${"</Node>".repeat(nodes.length + 1)}</TreeModel>`);
}

/** A file of so many bytes, most of them in the place of `filling`'s one star. */
function paddedPmml(size: number, filling: string) {
  const path = deriving(X, filling);
  const [start, end] = readFileSync(path, "latin1").split("*");
  writeFileSync(path, start);
  appendFileSync(path, Buffer.alloc(size - start.length - end.length, " "));
  appendFileSync(path, end);
  return scoring("rows.csv", "x\n1\n", path);
}

function callsOf(depth: number) {
  const call = (at: number) => (at < depth ? `<Apply function="f${at}">${X}</Apply>` : X);
  const functions = Array.from(
    { length: depth },
    (_, at) =>
      `<DefineFunction name="f${at}" optype="continuous"><ParameterField name="x"/>${call(at + 1)}</DefineFunction>`,
  );
  return deriving(call(0), functions.join(""));
}

const converting = (model: string, format: string) => [
  "convert",
  model,
  "-o",
  scratch()(`out.${format}`),
];

const CASES: [Limit, string, (amount: number) => string[] | Promise<string[]>, RegExp, number?][] =
  [
    ["zip", "a zip", (size) => inspectingZip(11e6, () => size), /more than 2147483648 bytes/],
    [
      "zipRatio",
      "a zip",
      (ratio) => inspectingZip(2e6, (size) => ratio * size),
      /more than 200 times/,
    ],
    [
      "workbook",
      "a workbook",
      (size) => [...scoring("rows.xlsx", workbookOf(size)), "--sheet", "Jan"],
      /more than 1073741824 bytes/,
    ],
    [
      "record",
      "CSV",
      (size) => scoring("rows.csv.gz", rowOf(size, "x,t\n1,", "")),
      /no row ends within/,
    ],
    [
      "record",
      "JSON",
      (size) => scoring("rows.jsonl.gz", rowOf(size, '{"x":1,"t":"', '"}')),
      /no row ends within/,
    ],
    [
      "xmlDepth",
      "a tree, as ONNX",
      (depth) => converting(treeOf(depth), "onnx"),
      /more than 2000 elements/,
    ],
    [
      "xmlDepth",
      "a tree, as PMML",
      (depth) => converting(treeOf(depth), "pmml"),
      /more than 2000 elements/,
    ],
    [
      "xmlDepth",
      "an expression",
      (depth) =>
        converting(
          deriving(nest('<Apply function="+">', X, "<Constant>1</Constant></Apply>", depth - 4)),
          "onnx",
        ),
      /more than 2000 elements/,
    ],
    [
      "pmmlCallDepth",
      "PMML",
      (depth) => scoring("rows.csv", "x\n1\n", callsOf(depth)),
      /more than 32 calls/,
      3,
    ],
    [
      "anyXml",
      "PMML with a comment",
      (size) => paddedPmml(size, "<!--*-->"),
      /more than 500000000 bytes of XML/,
    ],
    ["protobufDepth", "ONNX", (depth) => graphsOf(depth + 2), /more than 300 messages/],
    [
      "brackets",
      "a kept value",
      (depth) => [
        ...scoring("rows.jsonl", `{"x":1,"t":${nest("[", "1", "]", depth - 1)}}`),
        "--keep-all",
      ],
      /more than 1000 brackets/,
    ],
    [
      "brackets",
      "a schema",
      (depth) => [
        ...scoring("rows.csv", "x\n1\n"),
        "--schema",
        `x double, t ${nest("array<", "int", ">", depth)}`,
      ],
      /more than 1000 brackets/,
    ],
    // The statement is a level too.
    [
      "sqlDepth",
      "SQL",
      (depth) => scoringSql(nest("(", "x", ")", depth - 1)),
      /more than 200 levels/,
    ],
    [
      "sqlChain",
      "SQL",
      (count) => scoringSql(`x${"+x".repeat(count)}`),
      /more than 1000 operators/,
    ],
    [
      "patternDepth",
      "a tokenizer",
      async (depth) => {
        const stage = new RegexTokenizer()
          .setInputCol("t")
          .setOutputCol("w")
          .setPattern(nest("(", "b", ")", depth));
        return scoring("rows.csv", "t\nabc\n", await savedStage(stage));
      },
      /groups more than 100 deep/,
      3,
    ],
    [
      "vector",
      "HashingTF",
      async (size) => {
        const stage = new HashingTF().setInputCol("w").setOutputCol("v").setNumFeatures(size);
        return scoring("rows.jsonl", '{"w":["a"]}', await savedStage(stage));
      },
      /more than 67108864 slots/,
    ],
  ];

function run(words: string[]) {
  const options = { encoding: "utf8", timeout: 55_000 } as const;
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--max-old-space-size=2048", BIN, ...words],
    options,
  );
  return { status, stderr };
}

test.each(CASES)(
  "the limit %s, in %s",
  async (limit, _, wordsFor, message, status = 2) => {
    const { most } = LIMITS[limit];
    expect(run(await wordsFor(most))).toEqual({ status: 0, stderr: expect.any(String) });
    expect(run(await wordsFor(most + 1))).toEqual({
      status,
      stderr: expect.stringMatching(message),
    });
  },
  240_000,
);

test("plain XML may be longer than any other", () => {
  expect(run(paddedPmml(LIMITS.anyXml.most + 1, "*")).status).toBe(0);
}, 120_000);

test("the limit ubjsonDepth, in an XGBoost model", () => {
  const { most } = LIMITS.ubjsonDepth;
  const key = `L${"\0".repeat(7)}\x01k`;
  const reading = (depth: number) => () =>
    readBooster(Buffer.from(`{${key}${nest("[", "T", "]", depth - 1)}}`), "model.ubj");
  expect(reading(most)).toThrow('expected a struct in "learner"');
  expect(reading(most + 1)).toThrow("nested too deeply");
});
