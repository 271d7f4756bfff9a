// How time and memory grow with ten times the trees, the categories or the rows.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { Case } from "./case.js";
import { rounded } from "./figures.js";
import { node, pipeport, scratch } from "./processes.js";

const ROWS = 200_000;

/** @returns {Generator<import("./figures.js").Figure>} */
export function* scale() {
  const generated = (/** @type {string} */ kind, /** @type {number} */ count) =>
    node("jobs/convert-generated.js", kind, count, scratch(kind));
  yield* growth("50 to 500 deep trees", (times) => generated("trees", 50 * times));
  yield* growth("10k to 100k categories", (times) => generated("categories", 10_000 * times));

  const linear = new Case("wide-linear");
  const piece = readFileSync(linear.drawnCsv(ROWS));
  const [input, output, onnx] = ["rows.csv", "scores.csv", "onnx"].map((end) => linear.path(end));
  const scoring = (/** @type {string[]} */ model) => (/** @type {number} */ times) => {
    writeFileSync(input, piece);
    for (let at = 1; at < times; at++)
      appendFileSync(input, piece.subarray(piece.indexOf("\n") + 1));
    const run = pipeport("score", ...model, "-i", input, "-o", output);
    const scores = readFileSync(output, "latin1").split("\n").length - 2;
    if (scores !== times * ROWS) throw new Error(`${times * ROWS} rows gave ${scores} scores.`);
    return run;
  };
  pipeport("convert", ...linear.model, "-o", onnx);
  yield* growth("200k to 2M rows", scoring(linear.model));
  yield* growth("200k to 2M rows, ONNX", scoring([onnx]));
}

/**
 * @param {string} subject @param {(times: number) => import("./processes.js").NodeRun} run
 * @returns {Generator<import("./figures.js").Figure>}
 */
function* growth(subject, run) {
  const [small, large] = [run(1), run(10)];
  for (const { measure, from, to, unit } of [
    { measure: "Growth of CPU time", from: small.cpuSeconds, to: large.cpuSeconds, unit: "s" },
    { measure: "Growth of peak memory", from: small.megabytes, to: large.megabytes, unit: "MB" },
  ]) {
    const detail = `${rounded(from)} to ${rounded(to)} ${unit}`;
    yield { measure, subject, value: to / from, detail, target: { most: 10 } };
  }
}
