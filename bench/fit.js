// Logistic regression against Spark in local mode, on the same file.
import { appendFileSync, writeFileSync } from "node:fs";
import {
  LogisticRegression,
  Pipeline,
  PipelineModel,
  readWholeTable,
  VectorAssembler,
} from "pipeport";
import { timesAsFast } from "./figures.js";
import { peer, pipeport, scratch } from "./processes.js";
import { seededRandom } from "./random.js";

const ROWS = 1_000_000;
const COLUMNS = Array.from({ length: 20 }, (_, at) => `x${at}`);
const SCHEMA = [...COLUMNS, "label"].map((name) => `${name} double`).join(", ");
const RUNS = 3;

/** Features that share a factor and differ in scale, and a noisy label. @param {string} path */
function writeRows(path) {
  const random = seededRandom();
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

/** @returns {AsyncGenerator<import("./figures.js").Figure>} */
export async function* fit() {
  const [rows, unfitted, model] = ["fit.csv", "unfitted", "fitted"].map(scratch);
  writeRows(rows);
  const assembler = new VectorAssembler().setInputCols(COLUMNS).setOutputCol("features");
  const lr = new LogisticRegression();
  await new Pipeline().setStages([assembler, lr]).save(unfitted);

  const spark = peer("spark_fit.py", unfitted, rows, SCHEMA, `${model}-spark`, RUNS).printed();
  const whole = pipeport("fit", unfitted, "-i", rows, "-o", model, "--schema", SCHEMA).seconds;
  const table = assembler.transform(await readWholeTable(rows, SCHEMA));
  const inMemory = Math.min(...Array.from({ length: RUNS }, () => seconds(() => lr.fit(table))));

  const [ours] = (await PipelineModel.load(model)).stages[1].fitted.coefficientMatrix.rows;
  const gap = Math.max(...ours.map((value, at) => Math.abs(value - spark.coefficients[at])));
  if (!(gap < 1e-4)) throw new Error(`The coefficients differ from Spark's by ${gap}.`);
  yield timesAsFast("Fit on rows in memory, against Spark", "logistic", inMemory, spark.fit);
  yield timesAsFast("Fit from CSV to a saved model, against Spark", "logistic", whole, spark.whole);
}
