// The differential tester for Flink: `npm run fuzz:flink -- --seed 1 --expressions 500 --stages 20`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { startFlink } from "./flink-oracle.js";
import { flinkSqlTrials } from "./flink-sql-trials.js";
import { flinkStageTrials } from "./flink-stage-trials.js";
import { Random } from "./random.js";
import { writeCase } from "./trial.js";

/** The kinds of expression on which Flink has rules of its own. */
const KNOWN = [
  "IF(x > 1, 'yes', 'no')",
  "IF(x < 1, 'low', s)",
  "CAST(s AS CHAR(4))",
  "CAST(i AS VARCHAR(2))",
  "f IN (0.1, 1.5)",
  "k IN (1.5, 7)",
  "COALESCE(f, 0.1)",
  "COALESCE(k, 1.5)",
  "NOT (x > 1)",
  "x > 0.5",
  "f * x",
  "f IS DISTINCT FROM y",
  "LEAST(0.1, f, 100)",
  "SQRT(x)",
  "COALESCE(y, 7 / k)",
  "IFNULL(y, 7 / k)",
  "f < 1e-1",
  "f <= 1e-1",
  "f = 1e-1",
  "f < y",
  "f BETWEEN 0e0 AND 1e-1",
  "i / -1",
  "l / -1",
  "tiny / CAST(-1 AS TINYINT)",
  "-x < 0.0",
  "s < numeral",
  "ATAN2(k, -x)",
  "ATAN2(-x, k)",
  "s >= 'a ' OR FALSE",
  "s = 'a ' OR x > 1",
  "s IN ('a ', 'b')",
  "CAST(IFNULL(s, 'A') AS VARCHAR(3))",
  "NULLIF(IFNULL(s, 'a'), 'abc')",
  "NULLIF(IFNULL(s, numeral), 'abc')",
  "CASE WHEN x > 1 THEN IFNULL(s, 'a') ELSE 'bcd' END",
  "CAST(COALESCE(s, 'A') AS VARCHAR(3))",
  "IF(x > 1, COALESCE(s, 'Paris'), s)",
  "f NOT BETWEEN 2 AND 1e-1",
  "x NOT BETWEEN -2.5 AND 1 + 1",
  "x BETWEEN -2.5 AND 1 + 1",
  "x < 1 OR x >= 1",
  "x < 1 OR x > 1",
  "IF(x > 1, IFNULL(s, 'Paris'), TRIM(s))",
  "IF(x > 1, TRIM(s), IFNULL(s, 'Paris'))",
  "IF(x > 1, IFNULL(s, 'Paris'), s)",
  "IF(x > 1, s, TRIM(s))",
  "CAST(x AS BIGINT)",
  "CAST(SQRT(0.5) AS FLOAT)",
  "IFNULL(f, f) >= f",
  "f >= f",
  "ATAN2(l, ROUND(f))",
  "POWER(y, 7 / k)",
  "CONCAT(s, CAST(7 / k AS STRING))",
  "LOG(y, 7 / k)",
  "f >= ASIN(f)",
];

const { values: flags } = parseArgs({
  options: {
    seed: { type: "string", default: String(Date.now() % 1e6) },
    expressions: { type: "string", default: "500" },
    stages: { type: "string", default: "0" },
    output: { type: "string", default: "out/fuzz" },
    refusals: { type: "boolean" },
  },
});
let differences = 0;

/** Runs until that many have been answered. @param {string} kind @param {AsyncIterable<any>} trials @param {number} wanted */
async function run(kind, trials, wanted) {
  if (wanted === 0) return;
  const counts = { answered: 0, differ: 0, refused: 0, rows: 0, rowsGivenUp: 0 };
  for await (const { about, trial, outcome, refusal = outcome.refusals.native } of trials) {
    if (refusal) {
      counts.refused++;
      if (flags.refusals) console.log(`refused: ${about}: ${refusal.replace(/\s+/g, " ")}`);
      continue;
    }
    counts.rows += trial.rows.length;
    counts.rowsGivenUp += outcome.rowsGivenUp;
    if (outcome.difference) {
      const { leg, detail, row } = outcome.difference;
      const path = join(flags.output, `flink-${flags.seed}-${++differences}`);
      writeCase(path, trial, row);
      counts.differ++;
      console.log(`${path} (${leg}): ${about}\n  ${detail}`);
    }
    if (++counts.answered >= wanted) break;
  }
  console.log(
    `${kind}: ${counts.answered} answered, ${counts.differ} differ, and ${counts.refused} more were refused. ` +
      `No answer for ${counts.rowsGivenUp} of ${counts.rows} rows.`,
  );
}

console.log(`Seed ${flags.seed}`);
const [expressions, stages] = [flags.expressions, flags.stages].map(Number);
const folder = mkdtempSync(join(tmpdir(), "pipeport-fuzz-"));
const flink = startFlink(stages > 0);
const random = new Random(Number(flags.seed));
try {
  await run("Expressions", flinkSqlTrials(flink, random, join(folder, "sql"), KNOWN), expressions);
  await run("Stages", flinkStageTrials(flink, random, join(folder, "stage")), stages);
} finally {
  flink.stop();
  rmSync(folder, { recursive: true });
}
process.exitCode = Number(differences > 0);
