// Parquet's vectors and decimals, against DuckDB adding up each row's numbers, and with ten times the rows.
import { rmSync } from "node:fs";
import { readTables } from "pipeport";
import { rounded, timesAsFast } from "./figures.js";
import { node, peer, pipeport, quickestInTurns, scratch } from "./processes.js";

const SUBJECTS = new Map([
  ["vector", "Spark vectors of 100"],
  ["decimal", "Ten decimals"],
]);

/** @returns {AsyncGenerator<import("./figures.js").Figure>} */
export async function* nested() {
  for (const [kind, subject] of SUBJECTS) {
    const [model, rows, scores, sums] = [
      "model",
      "rows.parquet",
      "scores.parquet",
      "sums.parquet",
    ].map((name) => scratch(`${kind}.${name}`));
    const score = () => pipeport("score", model, "-i", rows, "-o", scores);
    node("jobs/fit-sum.js", kind, model);
    peer("vector_rows.py", rows, 1, kind);
    const [ours, theirs] = quickestInTurns(5, score, () => peer("duckdb_sum.py", rows, sums, kind));
    const [own, other] = [await weightedTotal(scores), await weightedTotal(sums)];
    if (!(Math.abs(own / other - 1) <= 1e-9)) throw new Error(`DuckDB disagrees on ${subject}.`);
    yield timesAsFast(
      "A million Parquet rows, against DuckDB",
      subject,
      ours.seconds,
      theirs.seconds,
      0.33,
    );
    yield { measure: "Cores in use", subject, value: ours.cpuSeconds / ours.seconds, detail: "" };
    const target = { most: 500 };
    yield { measure: "Peak memory, MB", subject, value: ours.megabytes, detail: "", target };

    peer("vector_rows.py", rows, 10, kind);
    const { megabytes, stderr } = score();
    rmSync(rows);
    if (!stderr.includes("Scored 10000000 of")) throw new Error(stderr);
    const detail = `${rounded(megabytes / ours.megabytes)} times as much`;
    yield {
      measure: "Peak memory at 10 million rows, MB",
      subject,
      value: megabytes,
      detail,
      target,
    };
  }
}

/** Each row counts by its place, so rows that change places show. @param {string} path */
async function weightedTotal(path) {
  let [total, row] = [0, 0];
  for await (const table of readTables(path, "prediction double")) {
    for (const { prediction } of table.toRows()) total += Number(prediction) * (1 + (row++ % 97));
  }
  return total;
}
