// Writes the ONNX files that the tests of integrations/flink score.
import { mkdirSync } from "node:fs";
import { compose, OnnxBuilder, PipelineModel } from "pipeport";

const FOLDER = "integrations/flink/target/models";

/** @param {string} name @param {string} fixture @param {string} schema @param {string[]} columns */
async function convert(name, fixture, schema, columns) {
  const model = await PipelineModel.load(`fixtures/flink-2.3/${fixture}/model.zip`);
  new OnnxBuilder(schema, model).select(...columns).buildFile(`${FOLDER}/${name}.onnx`);
}

mkdirSync(FOLDER, { recursive: true });
await compose("examples/churn/features", "examples/churn/network.onnx", `${FOLDER}/churn.onnx`, {
  fetchDict: { exit_probability: "dense_2" },
});
await convert("words", "flink-text-counts", "text string", ["words"]);
await convert(
  "buckets",
  "flink-buckets",
  "coded int, x double, y double, count int, dense vector(6), sparse vector(10)",
  ["xBucket", "yBucket", "denseBits"],
);
