// Against those that do one thing: trees compiled to C, a database that copies a file, a bare Node.
import { rmSync } from "node:fs";
import { rounded, timesAsFast, timesTheRate } from "./figures.js";
import { bareNode, peer, pipeport, quickestInTurns, startOfPipeport } from "./processes.js";
import { inMemory, QUICK_RUNS, totalOf } from "./score.js";

/** @typedef {import("./case.js").Case} Case */
/** @typedef {Generator<import("./figures.js").Figure>} Figures */

const TREE_ROWS = 100_000;
const FILE_ROWS = 1_000_000;
const TREE_TARGETS = new Map([
  ["forest", 4],
  ["boosted", 8],
]);
/** How many doubles the case's outputs are. */
const DOUBLES = new Map([
  ["boosted", 1],
  ["wide-linear", 5],
]);

/** @param {Case[]} cases @returns {Figures} */
export function* tl2cgen(cases) {
  for (const each of cases.filter(({ name }) => TREE_TARGETS.has(name))) {
    const [csv, scores] = [each.drawnCsv(TREE_ROWS), each.path("features.parquet")];
    const select = ["features", ...each.outputs].flatMap((column) => ["--select", column]);
    pipeport("score", ...each.model, "-i", csv, "-o", scores, ...select);
    const theirs = peer("tl2cgen_score.py", each.folder, scores, QUICK_RUNS).printed();
    if (!(theirs.gap <= 1e-9)) throw new Error(`TL2cgen disagrees on ${each.name}.`);
    const { rate } = inMemory(each, each.model[0], csv, TREE_ROWS, QUICK_RUNS);
    const target = TREE_TARGETS.get(each.name);
    yield timesTheRate("Trees in memory, against TL2cgen", each.name, rate, theirs.rate, target);
  }
}

/** @param {Case[]} cases @returns {Figures} */
export function* duckdb(cases) {
  for (const each of cases.filter(({ name }) => DOUBLES.has(name))) {
    const [csv, parquet] = [each.drawnCsv(FILE_ROWS), each.path("rows.parquet")];
    peer("to_parquet.py", csv, parquet, 1);
    for (const { format, input, least } of [
      { format: "CSV", input: csv, least: 1 },
      { format: "Parquet", input: parquet, least: 0.7 },
    ]) {
      const [own, copy] = ["scores", "copy"].map((name) =>
        each.path(`${name}.${format.toLowerCase()}`),
      );
      const [ours, theirs] = quickestInTurns(
        7,
        () => pipeport("score", ...each.model, "-i", input, "-o", own),
        () => peer("duckdb_copy.py", input, copy, DOUBLES.get(each.name)),
      );
      const measure = `${format} to ${format}, against DuckDB`;
      yield timesAsFast(measure, each.name, ours.seconds, theirs.seconds, least);
      const value = ours.cpuSeconds / ours.seconds;
      yield {
        measure: `Cores in use from ${format} to ${format}`,
        subject: each.name,
        value,
        detail: "",
      };
    }
    pipeport("score", ...each.model, "-i", parquet, "-o", each.path("again.csv"));
    if (totalOf([each.path("again.csv")]) !== totalOf([each.path("scores.csv")]))
      throw new Error(`The scores of ${each.name} from Parquet are not those from CSV.`);
    for (const path of [csv, parquet]) rmSync(path);
  }
}

/** @returns {Figures} */
export function* start() {
  const [ours, theirs] = quickestInTurns(30, startOfPipeport, bareNode).map(
    ({ seconds }) => seconds,
  );
  yield {
    measure: "Time of `pipeport --version`, over a bare Node's",
    subject: "Start",
    value: ours / theirs,
    detail: `${rounded(1000 * ours)} ms, ${rounded(1000 * theirs)} ms`,
    target: { most: 2 },
  };
}
