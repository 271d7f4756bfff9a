// The table of stages in docs/stages.md.
// A stage's row is what the builders say of it in the fixtures, so no claim there is untried.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findCases } from "../packages/conformance/dist/index.js";
import { FILE_FORMATS } from "../packages/engine-api/dist/index.js";
import { SPARK_STAGES } from "../packages/engines/spark/dist/index.js";
import { describeSource } from "../packages/inspect/dist/index.js";
import { openSource } from "../packages/runtime/dist/index.js";
import { parseSchema } from "../packages/table/dist/index.js";

const FOLDERS = ["fixtures/spark-4.3", "fixtures/boosters"];
/** Those that are parts of another stage, that only an old Spark saves, or that are SynapseML's plain ones. */
const UNLISTED = [
  "ColumnPruner",
  "VectorAttributeRewriter",
  "OneHotEncoder",
  "CleanMissingDataModel",
  "DropColumns",
  "SelectColumns",
  "RenameColumn",
];

/** @param {string} folder */
async function stagesIn(folder) {
  const read = (/** @type {string} */ name) => readFileSync(join(folder, name), "utf8");
  const model = ["model", "model.zip"].map((name) => join(folder, name)).filter(existsSync);
  const options = {
    schema: parseSchema(read("schema.json")),
    select: JSON.parse(read("case.json")).outputs,
  };
  return describeSource(await openSource(model), options).stages ?? [];
}

/** @type {string[]} */
const reasons = [];

/** The number of the note that gives a verdict's reason. @param {string} verdict */
function noteOf(verdict) {
  const reason = verdict
    .replace("no: it", "It")
    .replace(/the (array|output) "[^"]*"/, "an $1")
    .replace(/"[^"]*"/, "a column");
  if (!reasons.includes(reason)) reasons.push(reason);
  return reasons.indexOf(reason) + 1;
}

/** @param {string[]} verdicts */
function cell(verdicts) {
  const notes = new Set(verdicts.filter((verdict) => verdict.startsWith("no: ")).map(noteOf));
  const listed = [...notes].toSorted().join(", ");
  if (verdicts.includes("yes")) return listed ? `yes, unless (${listed})` : "yes";
  if (!listed) throw new Error("A stage has no case among the fixtures.");
  return `no (${listed})`;
}

/** @param {string[][]} rows */
export function table([head, ...rows]) {
  const widths = head.map((_, at) => Math.max(...[head, ...rows].map((row) => row[at].length)));
  return [head, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((text, at) => text.padEnd(widths[at])).join(" | ")} |`)
    .join("\n");
}

export async function stageTable() {
  const found = [];
  for (const folder of FOLDERS.flatMap(findCases)) found.push(...(await stagesIn(folder)));
  const names = SPARK_STAGES.map(({ definition }) => definition.name).filter(
    (name) => !UNLISTED.includes(name),
  );
  const rows = names.toSorted().map((name) => {
    const own = found.filter(({ className }) => className === name);
    return [name, ...FILE_FORMATS.map((format) => cell(own.map(({ formats }) => formats[format])))];
  });
  const notes = reasons.map((reason, at) => `${at + 1}. ${reason}.`);
  return [table([["Stage", "PMML", "ONNX"], ...rows]), "", ...notes].join("\n");
}
