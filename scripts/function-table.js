// Which format takes each SQL function: what the builders say of calls that are drawn from a fixed seed.
import { buildArtifact } from "../packages/conformance/dist/index.js";
import { FILE_FORMATS } from "../packages/engine-api/dist/index.js";
import { nodesOf, rootsOf } from "../packages/plan/dist/index.js";
import { SQL_FUNCTIONS } from "../packages/sql/dist/functions/index.js";
import { Expressions, spelled } from "./fuzz/expressions.js";
import { Random } from "./fuzz/random.js";
import { planOfExpression } from "./fuzz/sql-trials.js";
import { isRefusal } from "./fuzz/trial.js";

/** The entries that SQL's own syntax leads to. */
const SYNTAX = /^(\[\]|trim_\w+)$/;
const SCALAR = /^(string|byte|short|integer|long|float|double|decimal)/;
const [MOST_DRAWS, MOST_CALLS] = [600, 8];

/** @param {import("../packages/plan/dist/index.js").Plan} plan @param {"pmml" | "onnx"} format */
function goesTo(plan, format) {
  try {
    return buildArtifact(plan, format).file.length > 0;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}

/** A call on constants, or on a column of two values, is a look-up, and says nothing of its function. @param {string} name */
function formatsOf(name) {
  const expressions = new Expressions(new Random(1));
  const formats = new Set();
  const isLogic = /^(and|or|not|!|if|when|assert_true)$/.test(name);
  for (
    let draws = 0, calls = 0;
    draws < MOST_DRAWS && calls < MOST_CALLS && formats.size < 2;
    draws++
  ) {
    const call = expressions.call(name);
    const isTelling = (/** @type {{ text: string }} */ { text }) =>
      text !== "NULL" && (isLogic || text !== "flag");
    const hasColumn = call.operands.some(({ text }) => /^[a-z_]+$/i.test(text));
    const plan = call.operands.every(isTelling) ? planOfExpression(spelled(call)) : undefined;
    const varies = plan && nodesOf(rootsOf(plan)).some(({ kind }) => kind === "input");
    if (!plan || !(varies || call.operands.length === 0 || (hasColumn && name === "typeof")))
      continue;
    const isPlain = call.operands
      .slice(1)
      .every(({ type, text }) => !SCALAR.test(type) || /^[-\d']/.test(text));
    calls += Number(isPlain);
    for (const format of FILE_FORMATS)
      if (!formats.has(format) && goesTo(plan, format)) formats.add(format);
  }
  return FILE_FORMATS.map((format) => (formats.has(format) ? "yes" : "no")).join(" | ");
}

export function functionTable() {
  const names = Object.keys(SQL_FUNCTIONS)
    .filter((name) => !SYNTAX.test(name))
    .toSorted();
  const verdicts = names.map(formatsOf);
  const rows = [...new Set(verdicts)]
    .toSorted()
    .reverse()
    .map((verdict) => {
      const own = names.filter((_, at) => verdicts[at] === verdict);
      return [
        ...verdict.split(" | "),
        own.map((name) => `\`${name.replaceAll("|", "\\|")}\``).join(" "),
      ];
    });
  return [["PMML", "ONNX", "Functions"], ...rows];
}
