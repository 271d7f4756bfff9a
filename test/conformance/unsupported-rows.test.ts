import { evaluate, planForFiles } from "@pipeport/plan";
import { DCT, Table } from "pipeport";
import { expect, test } from "vitest";
import { SCHEMA, selecting } from "../support/sql.js";

function faultOf(expression: string, row: object) {
  const { plan } = selecting(expression).compile({ schema: SCHEMA, ansi: true });
  return evaluate(plan, Table.fromRows([row], SCHEMA)).faults.get(0);
}

test("a row on which the engine throws is no gap of ours", () => {
  expect(faultOf("1 / k", { k: 0 })).toEqual({ status: "invalid", reason: expect.any(String) });
});

test("a row that SQL gives up on is unsupported", () => {
  expect(faultOf("size(array_distinct(array(y, -y)))", { y: 0 })?.isUnsupported).toBe(true);
});

test("so is one that a stage gives up on", () => {
  const schema = "v vector(2)";
  const { plan } = new DCT().setInputCol("v").setOutputCol("r").compile({ schema });
  const { faults } = evaluate(plan, Table.fromRows([{ v: [1, Infinity] }, { v: null }], schema));
  expect([0, 1].map((row) => faults.get(row)?.isUnsupported)).toEqual([true, undefined]);
});

test("so is a long that a file cannot hold", () => {
  const { plan } = selecting("m % 10").compile({ schema: SCHEMA });
  const rows = Table.fromRows([{ m: 2n ** 60n + 1n }], SCHEMA);
  expect(evaluate(planForFiles(plan).plan, rows).faults.get(0)?.isUnsupported).toBe(true);
});
