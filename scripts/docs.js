// `npm run docs`: rewrites the generated parts of docs/. With --check it only compares.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { functionTable } from "../packages/tester/dist/index.js";
import { apiReference } from "./api-reference.js";
import { estimatorTables } from "./estimator-table.js";
import { stageTable, table } from "./stage-table.js";

/** By the name in the comment that opens each. @type {Record<string, string>} */
const PARTS = {
  api: apiReference(),
  stages: await stageTable(),
  estimators: estimatorTables(),
  functions: table(functionTable()),
};

for (const page of readdirSync("docs").filter((name) => name.endsWith(".md"))) {
  const before = readFileSync(`docs/${page}`, "utf8");
  const after = before.replace(
    /(<!-- (\w+) -->\n).*?(<!-- end -->)/gs,
    (_, start, name, end) => `${start}\n${PARTS[name]}\n\n${end}`,
  );
  if (after === before) continue;
  if (process.argv.includes("--check")) {
    console.error(`docs/${page} is out of date. Run npm run docs.`);
    process.exitCode = 1;
  } else writeFileSync(`docs/${page}`, after);
}
