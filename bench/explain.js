// TreeSHAP on XGBoost's own models, against XGBoost's.
import { timesTheRate } from "./figures.js";
import { inBench, node, run, scratch, withPeers } from "./processes.js";

const MODELS = [
  { trees: 100, depth: 6, rows: 4000 },
  { trees: 50, depth: 10, rows: 1000 },
];

/** @returns {Generator<import("./figures.js").Figure>} */
export function* explain() {
  const env = withPeers(inBench("peers/requirements-xgboost.txt"));
  for (const { trees, depth, rows } of MODELS) {
    const words = ["-B", inBench("peers/xgboost_explain.py"), scratch(""), trees, depth, rows];
    const theirs = run("python", words, env).printed();
    const ours = node("jobs/explain-in-memory.js", scratch("")).printed();
    const agrees = (/** @type {number} */ value, /** @type {number} */ at) =>
      Math.abs(value - ours.values[at]) <= 1e-5;
    if (!theirs.values.every(agrees)) throw new Error("The contributions are not XGBoost's.");
    const measure = `Contributions, against XGBoost ${theirs.version}'s \`pred_contribs\``;
    yield timesTheRate(measure, `${trees} trees of depth ${depth}`, ours.rate, theirs.rate, 1);
  }
}
