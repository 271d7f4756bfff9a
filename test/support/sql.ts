import { evaluate } from "@pipeport/plan";
import { PipelineModel, SQLTransformer, Table } from "pipeport";
import { saveFlinkStatement, saveSparkStatement } from "../../packages/tester/src/cases.js";
import { scratch } from "./pipeport.js";

export const SCHEMA = "k int, m long, y double, s string, nums array<int>, ts timestamp";

/** The engine throws. */
export const THROWS = Symbol("throws");
/** The gap is pipeport's, whatever the engine does. */
export const NO_ANSWER = Symbol("has no answer");

function outcomeOf(plan, row: object) {
  const scored = evaluate(plan, Table.fromRows([row], SCHEMA));
  const fault = scored.faults.get(0);
  return fault ? (fault.isUnsupported ? NO_ANSWER : THROWS) : scored.toRows()[0].r;
}

export const selecting = (expression: string) =>
  new SQLTransformer().setStatement(`SELECT ${expression} AS r FROM __THIS__`);

export function answer(expression: string, row: object, ansi: boolean) {
  return outcomeOf(selecting(expression).compile({ schema: SCHEMA, ansi }).plan, row);
}

/** `engine` is "flink", or a release of Spark. `query` is an expression, or a statement that makes r. */
async function planOn(engine: string, query: string) {
  const folder = scratch()();
  const statement = query.startsWith("SELECT") ? query : `SELECT ${query} AS r FROM __THIS__`;
  if (engine === "flink") saveFlinkStatement(folder, statement);
  else saveSparkStatement(folder, statement, engine);
  return (await PipelineModel.load(folder)).compile({ schema: SCHEMA, hasDefaults: true }).plan;
}

export async function answerOn(engine: string, query: string, row: object) {
  return outcomeOf(await planOn(engine, query), row);
}

export async function rowOn(engine: string, query: string, row: object) {
  return evaluate(await planOn(engine, query), Table.fromRows([row], SCHEMA)).toRows()[0];
}
