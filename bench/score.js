// Scoring: the pipeline against Spark, its PMML against JPMML, and its ONNX against onnxmltools'.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { rounded, timesAsFast, timesTheRate } from "./figures.js";
import { node, peer, pipeport } from "./processes.js";

/** @typedef {import("./case.js").Case} Case */
/** @typedef {Generator<import("./figures.js").Figure>} Figures */

const CSV_ROWS = 500_000;
const ROWS_IN_MEMORY = 200_000;
/** A rate is the best of so many runs, the first of which also warm the code. */
const RUNS = 4;
/** Where the peer is quick too. Four runs of a few milliseconds do not repeat within a tenth. */
export const QUICK_RUNS = 12;
const ONNX_TARGETS = new Map([
  ["forest", 1.2],
  ["boosted", 0.9],
  ["wide-linear", 5],
]);

/** @param {Case[]} cases @returns {Figures} */
export function* spark(cases) {
  for (const each of cases) {
    const { name, folder } = each;
    const [csv, own, peers] = [
      each.drawnCsv(CSV_ROWS),
      each.path("scores.csv"),
      each.path("spark"),
    ];
    const theirs = peer("spark_score.py", folder, csv, ROWS_IN_MEMORY, RUNS, peers).printed();
    const { rate, latency } = inMemory(each, each.model[0], csv, ROWS_IN_MEMORY);
    yield timesTheRate("Score in memory, against Spark", name, rate, theirs.rate, 3);

    const select = each.outputs.flatMap((column) => ["--select", column]);
    const run = pipeport("score", ...each.model, "-i", csv, "-o", own, ...select);
    const parts = readdirSync(peers).filter((file) => file.endsWith(".csv"));
    const [ours, sparks] = [[own], parts.map((file) => join(peers, file))].map(totalOf);
    if (!(Math.abs(ours - sparks) <= 1e-9 * sparks)) {
      throw new Error(`The scores of ${name} add up to ${ours}, and Spark's to ${sparks}.`);
    }
    yield timesAsFast(
      "Score from CSV to CSV, against warm Spark",
      name,
      run.seconds,
      theirs.csv,
      1,
    );
    yield { measure: "Score one row, microseconds", subject: name, value: latency, detail: "" };
    for (const path of [csv, own, peers]) rmSync(path, { recursive: true });
  }
}

/** @param {Case[]} cases @returns {Figures} */
export function* pmml(cases) {
  for (const each of cases) {
    const { path } = each.convertedByPeer("pmml");
    const theirs = peer("JpmmlScore.java", path, each.csv(), 2 * RUNS).printed();
    if (each.misses(theirs.predictions) > 0) throw new Error(`JPMML disagrees on ${each.name}.`);
    const count = ROWS_IN_MEMORY / 4;
    const { rate } = inMemory(each, converted(each, "pmml"), each.drawnCsv(count), count);
    yield timesTheRate("Score PMML, against JPMML-Evaluator", each.name, rate, theirs.rate, 20);
  }
}

/** @param {Case[]} cases @returns {Figures} */
export function* onnx(cases) {
  for (const each of cases) {
    const { name, folder } = each;
    const { path, isRefused } = each.convertedByPeer("onnx");
    const files = [converted(each, "onnx"), ...(isRefused ? [] : [path])];
    const [ours, theirs] = peer("onnx_score.py", folder, 10_000, QUICK_RUNS, ...files).printed();
    if (each.misses(ours.predictions) > 0) throw new Error(`Our ONNX file disagrees on ${name}.`);
    const measure = "Run ONNX, against onnxmltools' file";
    if (!theirs) {
      yield { measure, subject: name, detail: `${rounded(ours.rate / 1000)}k rows/s` };
      continue;
    }
    yield timesTheRate(measure, name, ours.rate, theirs.rate, ONNX_TARGETS.get(name));
    yield {
      measure: "Rows of 1,000 that onnxmltools' file predicts unlike Spark, by over 1e-4",
      subject: name,
      value: each.misses(theirs.predictions, 1e-4),
      detail: "",
    };
  }
}

/** @param {Case} each @param {string} format */
function converted(each, format) {
  pipeport("convert", ...each.model, "-o", each.path(format), "--no-check");
  return each.path(format);
}

/**
 * @param {Case} each @param {string} model @param {string} csv @param {number} count
 * @returns {{ rate: number, latency: number }}
 */
export function inMemory(each, model, csv, count, runs = RUNS) {
  const words = [model, each.csv(), csv, count, runs, ...each.outputs];
  const result = node("jobs/score-in-memory.js", ...words).printed();
  if (each.misses(result.predictions) > 0) throw new Error(`${model} disagrees with Spark.`);
  return result;
}

/** Spark's files hold the rows in an order of its own, so their sizes are added up. @param {string[]} paths */
export function totalOf(paths) {
  const lines = paths.flatMap((path) => readFileSync(path, "utf8").trim().split("\n").slice(1));
  const weighted = (/** @type {string} */ line) =>
    line.split(",").reduce((sum, cell, at) => sum + (at + 1) * Math.abs(Number(cell)), 0);
  return lines.reduce((sum, line) => sum + weighted(line), 0);
}
