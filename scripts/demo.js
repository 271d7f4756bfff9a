// `npm start`: converts the bundled churn pipeline, and checks both files against Spark's answers.
// With arguments, as in `npm start -- inspect model/`, it runs pipeport on those instead.
import { spawnSync } from "node:child_process";

const CASE = "fixtures/spark-4.3/core-churn-forest";
const FILES = ["out/churn.pmml", "out/churn.onnx"];

/** @param {string[]} words */
function pipeport(...words) {
  const { status } = spawnSync(process.execPath, ["packages/cli/bin/pipeport.js", ...words], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string[]} words */
function show(...words) {
  console.log(`\n$ pipeport ${words.join(" ")}`);
  pipeport(...words);
}

const given = process.argv.slice(2);
if (given.length > 0) {
  pipeport(...given);
} else {
  const model = [`${CASE}/model`, "--schema", `${CASE}/schema.json`];
  show("convert", ...model, ...FILES.flatMap((file) => ["-o", file]));
  const answers = ["--input", `${CASE}/input.csv`, "--expected", `${CASE}/expected.jsonl`];
  show("verify", ...model, ...FILES, ...answers);
}
