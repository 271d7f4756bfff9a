// npm run bench -- [NAME...] [--case CASE]... [--chart FILE.svg]
// Prints tables of Markdown. It fails where answers disagree, and never for a time.
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { boosters } from "./boosters.js";
import { CASE_NAMES, Case } from "./case.js";
import { chart } from "./chart.js";
import { convert } from "./convert.js";
import { explain } from "./explain.js";
import { cellText, fallsShort, markdownTable } from "./figures.js";
import { fit } from "./fit.js";
import { large } from "./large-forest.js";
import { nested } from "./nested.js";
import { service } from "./one-row.js";
import { scale } from "./scale.js";
import { onnx, pmml, spark } from "./score.js";
import { sklearn } from "./sklearn.js";
import { duckdb, start, tl2cgen } from "./specialists.js";

/** The benchmarks that share each table. */
const TABLES = [
  { convert },
  { tl2cgen, duckdb, spark, pmml, onnx },
  { boosters },
  { sklearn },
  { nested },
  { large },
  { service },
  { scale },
  { start },
  { fit },
  { explain },
];

const { positionals: names, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    case: { type: "string", multiple: true, default: CASE_NAMES },
    chart: { type: "string" },
  },
});
checkAmong(names, TABLES.flatMap(Object.keys), "benchmark");
checkAmong(flags.case, CASE_NAMES, "case");

/** @param {string[]} given @param {string[]} known @param {string} kind */
function checkAmong(given, known, kind) {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  console.error(`There is no ${kind} "${unknown}". There are: ${known.join(", ")}.`);
  process.exit(2);
}

/** @param {import("./figures.js").Figure} figure */
const isOfCase = ({ subject }) => CASE_NAMES.includes(subject);

const cases = flags.case.map((name) => new Case(name));
const all = [];
const loads = [];
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
for (const table of TABLES) {
  const figures = [];
  for (const [name, benchmark] of Object.entries(table)) {
    if (names.length > 0 && !names.includes(name)) continue;
    try {
      for await (const figure of benchmark(cases)) {
        const load = loadavg()[0];
        const text = cellText(figure) + (fallsShort(figure) ? ", short of its target" : "");
        console.error(`${figure.measure}, ${figure.subject}: ${text}; load ${load}`);
        figures.push(figure);
        loads.push(load);
      }
    } catch (error) {
      // The peers' runs are long, so what the other benchmarks find is not given up.
      console.error(`${name} failed:`, error);
      process.exitCode = 1;
    }
  }
  if (figures.length > 0) console.log(`${markdownTable(figures)}\n`);
  all.push(...figures);
  if (flags.chart) writeFileSync(flags.chart, chart(all.filter(isOfCase)));
}
console.log(`The load average was from ${Math.min(...loads)} to ${Math.max(...loads)}.`);
