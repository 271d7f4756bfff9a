// node score-in-memory.js MODEL ROWS_TO_PREDICT ROWS_TO_TIME COUNT RUNS COLUMN...
import { openScorer, readTables, readWholeTable, Table } from "pipeport";

const [model, known, timed, count, runs, ...select] = process.argv.slice(2);
const scorer = await openScorer(model, { select });
const rows = await readWholeTable(known, scorer.inputs);
const predictions = (await scorer.score(rows)).toRows().map(({ prediction }) => prediction);

const batches = [];
let total = 0;
for await (const batch of readTables(timed, scorer.inputs)) {
  batches.push(batch);
  total += batch.rowCount;
  if (total >= Number(count)) break;
}

/** @param {() => Promise<unknown>} work */
async function milliseconds(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function scoreAll() {
  for (const batch of batches) await scorer.score(batch);
}

const passes = [];
for (let run = 0; run < Number(runs); run++) passes.push(await milliseconds(scoreAll));

// From an object to an object, as a service would call it.
const calls = [];
for (const row of Array(3).fill(rows.toRows()).flat()) {
  const scoreOne = async () => (await scorer.score(Table.fromRows([row], scorer.inputs))).row(0);
  calls.push(await milliseconds(scoreOne));
}
const latency = 1000 * calls.sort((a, b) => a - b)[calls.length >> 1];
console.log(JSON.stringify({ rate: (1000 * total) / Math.min(...passes), latency, predictions }));
