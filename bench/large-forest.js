// A forest of 1,000 trees of depth 12, against Spark's own load of it, and written in both formats.
import { readFileSync, rmSync, statSync } from "node:fs";
import { rounded, timesAsFast } from "./figures.js";
import { peer, pipeport, scratch } from "./processes.js";

/** @returns {Generator<import("./figures.js").Figure>} */
export function* large() {
  const folder = scratch("large");
  const [model, rows, scores] = ["model", "rows.parquet", "scores.jsonl"].map(
    (name) => `${folder}/${name}`,
  );
  const { nodes } = peer("large_forest.py", folder, 1000).printed();
  const subject = `${rounded(nodes / 1e6)} million nodes`;
  const ours = pipeport("score", model, "-i", rows, "-o", scores);
  const theirs = peer("spark_load.py", model, rows).printed();
  const lines = readFileSync(scores, "utf8").trim().split("\n");
  /** @param {number} share @param {number} row */
  const agrees = (share, row) => Math.abs(JSON.parse(lines[row]).probability[1] - share) <= 1e-9;
  if (!theirs.shares.every(agrees)) throw new Error("Spark disagrees on the large forest.");
  const measure = "Load and score 1,000 rows, against Spark's load alone";
  yield timesAsFast(measure, subject, ours.seconds, theirs.seconds, 1);
  yield {
    measure: "Peak memory of that, MB",
    subject,
    value: ours.megabytes,
    detail: "",
    target: { most: 1000 },
  };

  for (const format of ["onnx", "pmml"]) {
    const path = `${folder}/model.${format}`;
    const { seconds, megabytes } = pipeport("convert", model, "-o", path);
    const detail = `a file of ${rounded(statSync(path).size / 1e6)} MB, in ${rounded(megabytes)} MB of memory`;
    yield {
      measure: `Convert to ${format.toUpperCase()} with its check, seconds`,
      subject,
      value: seconds,
      detail,
    };
  }
  rmSync(folder, { recursive: true });
}
