// Times logistic regression against Spark in local mode, on the same file: node bench/fit.js [ROWS]
// It needs a `python` that has PySpark.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  LogisticRegression,
  Pipeline,
  PipelineModel,
  readWholeTable,
  VectorAssembler,
} from "pipeport";

const ROWS = Number(process.argv[2] ?? 1_000_000);
const COLUMNS = Array.from({ length: 20 }, (_, at) => `x${at}`);
const SCHEMA = [...COLUMNS, "label"].map((name) => `${name} double`).join(", ");
const RUNS = 3;

/** @param {string} path */
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Features that share a factor and differ in scale, and a noisy label. @param {string} path */
function writeRows(path) {
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const line = () => {
    const shared = random();
    const values = COLUMNS.map(() => random() + shared - 1);
    const margin = values.reduce((sum, value, at) => sum + value * Math.cos(at), 0);
    const label = Number(random() < 1 / (1 + Math.exp(-margin)));
    return `${values.map((value, at) => (value * (at + 1)).toFixed(4))},${label}\n`;
  };
  writeFileSync(path, `${COLUMNS},label\n`);
  for (let left = ROWS; left > 0; left -= 10_000) {
    appendFileSync(path, Array.from({ length: Math.min(left, 10_000) }, line).join(""));
  }
}

/** @param {() => unknown} work */
function seconds(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

const folder = mkdtempSync(join(tmpdir(), "pipeport-"));
try {
  const [rows, unfitted, model] = ["rows.csv", "pipeline", "model"].map((name) =>
    join(folder, name),
  );
  writeRows(rows);
  const assembler = new VectorAssembler().setInputCols(COLUMNS).setOutputCol("features");
  const lr = new LogisticRegression();
  await new Pipeline().setStages([assembler, lr]).save(unfitted);

  const peer = [beside("fit_spark.py"), unfitted, rows, SCHEMA, `${model}-spark`, String(RUNS)];
  const printed = execFileSync("python", peer, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const spark = JSON.parse(printed.trim().split("\n").at(-1));

  const command = [
    beside("../packages/cli/bin/pipeport.js"),
    "fit",
    unfitted,
    "-i",
    rows,
    "-o",
    model,
  ];
  const whole = seconds(() =>
    execFileSync(process.execPath, [...command, "--schema", SCHEMA], { stdio: "pipe" }),
  );
  const table = assembler.transform(await readWholeTable(rows, SCHEMA));
  const fit = Math.min(...Array.from({ length: RUNS }, () => seconds(() => lr.fit(table))));

  const [ours] = (await PipelineModel.load(model)).stages[1].fitted.coefficientMatrix.rows;
  const gap = Math.max(...ours.map((value, at) => Math.abs(value - spark.coefficients[at])));
  console.log(`${ROWS} rows, ${availableParallelism()} cores, Spark ${spark.version}`);
  for (const [name, own, theirs] of [
    [`Fit on rows in memory, best of ${RUNS}`, fit, spark.fit],
    ["From CSV to saved model", whole, spark.whole],
  ]) {
    const times = `pipeport ${own.toFixed(1)} s, Spark ${theirs.toFixed(1)} s`;
    console.log(`${name}: ${times}: ${(theirs / own).toFixed(1)} times as fast`);
  }
  console.log(`The coefficients differ by at most ${gap.toExponential(1)}`);
  if (!(gap < 1e-4)) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
