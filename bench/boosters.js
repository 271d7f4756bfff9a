// A booster's own file in memory, against the faster of its own library and TL2cgen.
import { timesTheRate } from "./figures.js";
import { inBench, node, run, scratch, withPeers } from "./processes.js";
import { QUICK_RUNS } from "./score.js";

const ROWS = 100_000;

/** @returns {Generator<import("./figures.js").Figure>} */
export function* boosters() {
  const env = withPeers(inBench("peers/requirements-boosters.txt"));
  for (const library of ["XGBoost", "LightGBM"]) {
    for (const depth of [6, 10]) {
      const words = [
        "-B",
        inBench("peers/booster_score.py"),
        scratch(""),
        library,
        depth,
        ROWS,
        QUICK_RUNS,
      ];
      const theirs = run("python", words, env).printed();
      const files = ["model", "known.csv", "rows.csv"].map(scratch);
      const ours = node(
        "jobs/score-in-memory.js",
        ...files,
        ROWS,
        QUICK_RUNS,
        "prediction",
      ).printed();
      const agrees = (/** @type {number} */ value, /** @type {number} */ row) =>
        Math.abs(value - ours.predictions[row]) <= 1e-9;
      if (!theirs.predictions.every(agrees)) throw new Error(`${library} disagrees.`);
      const measure = `${library}'s file in memory, against the faster of it and TL2cgen`;
      const figure = timesTheRate(
        measure,
        `100 trees of depth ${depth}`,
        ours.rate,
        theirs.rate,
        4,
      );
      yield { ...figure, detail: `${figure.detail} in ${theirs.fastest}` };
    }
  }
}
