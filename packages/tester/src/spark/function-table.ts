/** Which format takes each SQL function: what the builders say of calls that are drawn from a fixed seed. */
import { buildArtifact } from "@pipeport/conformance";
import { FILE_FORMATS, type FileFormat } from "@pipeport/engine-api";
import { nodesOf, type Plan, rootsOf } from "@pipeport/plan";
import { SQL_FUNCTIONS } from "@pipeport/sql";
import { Random } from "../random.js";
import { isRefusal } from "../trial.js";
import { type Call, Expressions, spelled } from "./expressions.js";
import { planOfExpression } from "./sql-trials.js";

/** The entries that SQL's own syntax leads to. */
const SYNTAX = /^(\[\]|trim_\w+|decode bytes)$/;
const LOGIC = /^(and|or|not|!|if|when|assert_true)$/;
const SCALAR = /^(string|byte|short|integer|long|float|double|decimal)/;
const [MOST_DRAWS, MOST_CALLS] = [600, 8];

/** Its heading, and a row for each pair of verdicts. */
export function functionTable(): string[][] {
  const names = Object.keys(SQL_FUNCTIONS)
    .filter((name) => !SYNTAX.test(name))
    .toSorted();
  const verdicts = names.map(formatsOf);
  const rows = [...new Set(verdicts)]
    .toSorted()
    .reverse()
    .map((verdict) => {
      const own = names.filter((_, at) => verdicts[at] === verdict);
      const listed = own.map((name) => `\`${name.replaceAll("|", "\\|")}\``);
      return [...verdict.split(" "), listed.join(" ")];
    });
  return [["PMML", "ONNX", "Functions"], ...rows];
}

function formatsOf(name: string): string {
  const expressions = new Expressions(new Random(1));
  const formats = new Set<FileFormat>();
  let calls = 0;
  for (let draws = 0; draws < MOST_DRAWS && calls < MOST_CALLS && formats.size < 2; draws++) {
    const call = expressions.call(name);
    const plan = tellingPlan(call);
    if (!plan) continue;
    const isPlain = call.operands
      .slice(1)
      .every(({ type, text }) => !SCALAR.test(type) || /^[-\d']/.test(text));
    calls += Number(isPlain);
    for (const format of FILE_FORMATS)
      if (!formats.has(format) && goesTo(plan, format)) formats.add(format);
  }
  return FILE_FORMATS.map((format) => (formats.has(format) ? "yes" : "no")).join(" ");
}

/** A call on constants, or on a column of two values, is a look-up, and says nothing of its function. */
function tellingPlan(call: Call): Plan | undefined {
  const { name, operands } = call;
  const isTelling = operands.every(
    ({ text }) => text !== "NULL" && (LOGIC.test(name) || text !== "flag"),
  );
  const whole = isTelling ? planOfExpression(spelled(call)) : undefined;
  // Few arrays can be outputs, so what counts is whether their items can be had.
  const isArray = whole?.outputs[0].type.kind === "array";
  const plan = isArray ? planOfExpression(`try_element_at(${spelled(call)}, -1)`) : whole;
  const varies = plan && nodesOf(rootsOf(plan)).some(({ kind }) => kind === "input");
  const readsType = name === "typeof" && /^[a-z_]+$/i.test(operands[0].text);
  return varies || operands.length === 0 || readsType ? plan : undefined;
}

function goesTo(plan: Plan, format: FileFormat): boolean {
  try {
    return buildArtifact(plan, format).file.length > 0;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}
