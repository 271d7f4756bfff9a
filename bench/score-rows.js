// Scores 1 and 10 million rows from CSV to CSV, and prints each run's time and peak memory.
// Usage: node bench/score-rows.js [MILLIONS...]
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const inRepository = (/** @type {string} */ path) =>
  fileURLToPath(new URL(`../${path}`, import.meta.url));
const BIN = inRepository("packages/cli/bin/pipeport.js");
const CASE = inRepository("fixtures/spark-4.3/core-churn-forest");
const PIPELINE = [join(CASE, "model"), "--schema", join(CASE, "schema.json")];
const ROWS_IN_PIECE = 100_000;
const REPORT_USAGE = `data:text/javascript,import { isMainThread } from "node:worker_threads";
  const report = () => console.error(JSON.stringify(process.resourceUsage()));
  if (isMainThread) process.on("exit", report);`;

/** @param {string} path @param {number} millions */
function writeRows(path, millions) {
  const [header, ...lines] = readFileSync(join(CASE, "input.csv"), "utf8").trim().split(/\r?\n/);
  const complete = lines.filter((line) => !/(^|,)(,|$)|"|NaN/.test(line));
  const spend = header.split(",").indexOf("spend");
  // Rows differ in a number, so that no cache of texts can do the parser's work.
  const row = (/** @type {number} */ at) =>
    complete[at % complete.length].split(",").with(spend, String(((at * 7919) % 20_000) / 100));
  const piece = Array.from({ length: ROWS_IN_PIECE }, (_, at) => `${row(at)}\n`).join("");
  writeFileSync(path, `${header}\n`);
  for (let rows = 0; rows < millions * 1e6; rows += ROWS_IN_PIECE) appendFileSync(path, piece);
}

/** @param {string[]} words */
function measured(...words) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", REPORT_USAGE, BIN, ...words],
    { encoding: "utf8" },
  );
  if (status !== 0) throw new Error(stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1) ?? "");
  const seconds = (performance.now() - start) / 1000;
  return {
    stdout,
    seconds,
    cpu: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: (maxRSS * 1024) / 1e6,
  };
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 10];
const folder = mkdtempSync(join(tmpdir(), "pipeport-bench-"));
try {
  const [onnx, output] = [join(folder, "model.onnx"), join(folder, "scores.csv")];
  measured("convert", ...PIPELINE, "-o", onnx);
  for (const millions of sizes) writeRows(join(folder, `${millions}.csv`), millions);
  const forms = {
    pipeline: PIPELINE,
    onnx: [onnx],
  };
  const results = Object.entries(forms).flatMap(([model, words]) => {
    const runs = sizes.map((millions) => {
      const run = measured(
        "score",
        ...words,
        "-i",
        join(folder, `${millions}.csv`),
        "-o",
        output,
        "--json",
      );
      if (JSON.parse(run.stdout).scored !== millions * 1e6)
        throw new Error(`Rows were lost: ${run.stdout}`);
      return run;
    });
    return runs.map(({ seconds, cpu, megabytes }, at) => ({
      model,
      "million rows": sizes[at],
      seconds: Number(seconds.toFixed(1)),
      "times the first": Number((seconds / runs[0].seconds).toFixed(1)),
      "CPU seconds": Number(cpu.toFixed(1)),
      "peak MB": Math.round(megabytes),
    }));
  });
  console.log(`Node ${process.version}, ${availableParallelism()} cores`);
  console.table(results);
} finally {
  rmSync(folder, { recursive: true });
}
