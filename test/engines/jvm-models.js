// Writes the ONNX files that the tests of integrations/jvm score.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import {
  compose,
  convert,
  LogisticRegression,
  OnnxBuilder,
  Pipeline,
  PipelineModel,
  StringIndexer,
  Table,
  VectorAssembler,
} from "pipeport";
import { GraphBuilder, readModel, writeModel } from "../../packages/onnx-tools/dist/index.js";
import { savedModels, VECTORS, writeFiles } from "../contract/files.js";

/** @typedef {import("../../packages/onnx-tools/dist/index.js").ValueInfo} Port */

const FOLDER = "integrations/jvm/target/models";
const at = (/** @type {string} */ name) => `${FOLDER}/${name}.onnx`;

/** @param {string} name @param {string} fixture @param {string} schema @param {string[]} columns */
async function fromFlink(name, fixture, schema, columns) {
  const model = await PipelineModel.load(`fixtures/flink-2.3/${fixture}/model.zip`);
  new OnnxBuilder(schema, model).select(...columns).buildFile(at(name));
}

/** Those who have stayed for long get the second label. @param {string} name @param {string[]} labels */
function classifier(name, labels) {
  const rows = [1, 2, 9, 30, 40, 8].map((months, row) => ({
    plan: row % 2 ? "basic" : "plus",
    months,
    outcome: labels[Number(row > 2)],
  }));
  const pipeline = new Pipeline().setStages([
    new StringIndexer().setInputCols(["plan", "outcome"]).setOutputCols(["index", "label"]),
    new VectorAssembler().setInputCols(["index", "months"]).setOutputCol("features"),
    new LogisticRegression().setRegParam(0.1),
  ]);
  const model = pipeline.fit(Table.fromRows(rows));
  new OnnxBuilder("plan string, months int", model).buildFile(at(name));
}

/**
 * Anyone's graph, from `x` to `y`.
 * @param {string} name
 * @param {(string | number)[]} shape
 * @param {(graph: GraphBuilder) => string} write
 * @param {Port["type"]} [gives]
 */
function network(name, shape, write, gives) {
  const graph = new GraphBuilder();
  /** @type {Port["type"]} */
  const type = { kind: "tensor", element: "float", shape };
  const last = write(graph);
  const built = graph.build(name, [{ name: "x", type }], [{ name: "y", type: gives ?? type }]);
  const node = { domain: "", opType: "Identity", inputs: [last], outputs: ["y"], attributes: {} };
  const model = { irVersion: 8, opsets: new Map([["", 13]]), metadata: new Map() };
  writeFileSync(
    at(name),
    writeModel({ ...model, graph: { ...built, nodes: [...built.nodes, node] } }),
  );
}

/** @param {string} name @param {string} key @param {string} value */
function withMetadata(name, key, value) {
  const model = readModel(readFileSync(at("texts")));
  writeFileSync(
    at(name),
    writeModel({ ...model, metadata: new Map(model.metadata).set(key, value) }),
  );
}

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });
for (const set of VECTORS) await writeFiles(set, FOLDER);
withMetadata("later-runtime", "pipeport.min_onnxruntime", "1.200");
withMetadata("later-contract", "pipeport.contract", "2");
classifier("churn", ["left", "stayed"]);
classifier("moods", ["😡", "🙂"]);
await convert("fixtures/tensorflow/columns-wide/model.zip", at("features"), { check: false });

network("fixed", [2, 2], (graph) => graph.op("Neg", ["x"]));
network("mixer", ["N", 1], (graph) =>
  graph.op("Sub", ["x", graph.op("Gather", ["x", graph.constant("int64", [0])])]),
);
network(
  "picker",
  ["N", 2],
  (graph) => graph.op("ArgMax", [graph.op("Neg", ["x"])], { axis: 1, keepdims: 0 }),
  { kind: "tensor", element: "int64", shape: ["N"] },
);

await compose("examples/churn/features", "examples/churn/network.onnx", at("composed"), {
  fetchDict: { exit_probability: "dense_2" },
});
const SKLEARN = "examples/sklearn-keras";
await compose(`${SKLEARN}/features.pmml`, `${SKLEARN}/network`, at("sklearn-keras"), {
  fetchDict: { exit_probability: "output_0" },
});
await fromFlink("words", "flink-text-counts", "text string", ["words"]);
await fromFlink(
  "buckets",
  "flink-buckets",
  "coded int, x double, y double, count int, dense vector(6), sparse vector(10)",
  ["xBucket", "yBucket", "denseBits"],
);
const statement = "SELECT *, x * 2 AS y FROM __THIS__";
const doubler = savedModels(
  { name: "doubler", stages: [{ SQLTransformer: { statement } }] },
  FOLDER,
);
await compose(doubler[0], at("mixer"), at("mixed"), {
  feedDict: { x: "y" },
  fetchDict: { gap: "y" },
  schema: "x double",
  check: false,
});
