// scikit-learn's unpruned forest: its export and its file against skl2onnx, and `score` against predict_proba.
import { isDeepStrictEqual } from "node:util";
import { rounded, timesAsFast, timesTheRate } from "./figures.js";
import { inBench, node, run, scratch, withWheel } from "./processes.js";
import { QUICK_RUNS } from "./score.js";

const ROWS = 50_000;

/** @returns {Generator<import("./figures.js").Figure>} */
export function* sklearn() {
  const env = withWheel(inBench("peers/requirements-sklearn.txt"));
  const step = (/** @type {string[]} */ ...words) =>
    run("python", ["-B", inBench("peers/sklearn_forest.py"), ...words], env).printed();
  const subject = `${rounded(step("fit").nodes)} nodes`;
  const [ours, theirs] = [step("watch", "export"), step("watch", "skl2onnx")];
  const measure = "`export` with its proof, against skl2onnx's conversion";
  yield timesAsFast(measure, subject, ours.seconds, theirs.seconds, 1);
  yield timesAsFast("The same in CPU time", subject, ours.cpuSeconds, theirs.cpuSeconds);
  yield {
    measure: "Its peak memory, against skl2onnx's",
    subject,
    value: ours.megabytes / theirs.megabytes,
    detail: `${rounded(ours.megabytes)} MB, ${rounded(theirs.megabytes)} MB`,
    target: { most: 1 },
  };

  const rates = step("score", String(QUICK_RUNS));
  yield timesTheRate("Run ONNX, against skl2onnx's file", subject, rates.ours, rates.theirs, 0.8);
  const files = ["case/model", "known.jsonl", "later.jsonl"].map(scratch);
  const own = node(
    "jobs/score-in-memory.js",
    ...files,
    ROWS,
    QUICK_RUNS,
    "prediction",
    "probability",
  ).printed();
  if (!isDeepStrictEqual(own.predictions, rates.predictions))
    throw new Error("pipeport does not give scikit-learn's answers.");
  yield timesTheRate(
    "Score in memory, against `predict_proba`",
    subject,
    own.rate,
    rates.sklearn,
    3,
  );
}
