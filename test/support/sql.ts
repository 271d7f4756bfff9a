import { evaluate } from "@pipeport/plan";
import { PipelineModel, SQLTransformer, Table } from "pipeport";
import { saveSparkStatement } from "../../packages/tester/src/cases.js";
import { scratch } from "./pipeport.js";

// Each answer is one that Spark gave to the differential tester, where pipeport once gave another.

export const SCHEMA = "k int, m long, y double, s string, nums array<int>, ts timestamp";

export const THROWS = Symbol("throws");

export function answer(expression: string, row: object, ansi: boolean) {
  const stage = new SQLTransformer().setStatement(`SELECT ${expression} AS r FROM __THIS__`);
  const [{ r, $status }] = evaluate(
    stage.compile({ schema: SCHEMA, ansi }).plan,
    Table.fromRows([row], SCHEMA),
  ).toRows();
  return $status ? THROWS : r;
}

export async function rowOn(version: string, expression: string, row: object) {
  const at = scratch();
  saveSparkStatement(at(), `SELECT ${expression} AS r FROM __THIS__`, version);
  const { plan } = (await PipelineModel.load(at())).compile({ schema: SCHEMA, hasDefaults: true });
  return evaluate(plan, Table.fromRows([row], SCHEMA)).toRows()[0];
}

export const selecting = (expression: string) =>
  new SQLTransformer().setStatement(`SELECT ${expression} AS r FROM __THIS__`);
