// Writes a generated pipeline in both formats, and scores the files:
// node convert-generated.js trees|categories COUNT STEM
import { OnnxBuilder, openScorer, PMMLBuilder, Table } from "pipeport";
import { deepForest, manyCategories } from "../generated.js";

const [kind, count, stem] = process.argv.slice(2);
const { model, rows, predictions } = (kind === "trees" ? deepForest : manyCategories)(
  Number(count),
);
const table = Table.fromRows(rows, kind === "trees" ? "features vector(20)" : "key string");

for (const [path, Builder] of [
  [`${stem}.pmml`, PMMLBuilder],
  [`${stem}.onnx`, OnnxBuilder],
]) {
  await new Builder(table.schema, model).buildFile(path);
  const scores = (await (await openScorer(path)).score(table)).toRows();
  const agrees = predictions.every((value, row) => Math.abs(value - scores[row].prediction) < 1e-9);
  if (!agrees) throw new Error(`${path} gives other predictions than its pipeline.`);
}
