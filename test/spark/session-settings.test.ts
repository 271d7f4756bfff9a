import { readdirSync } from "node:fs";
import { evaluate } from "@pipeport/plan";
import { IndexToString, PipelineModel, RefusalError, Table } from "pipeport";
import { describe, expect, test } from "vitest";
import { saveSparkStatement } from "../../packages/tester/src/cases.js";
import { fixture, pipeport, readJsonLines, scratch } from "../support/pipeport.js";

const SCHEMA = "id long";

function saved(expression: string, release = "4.3.0") {
  const folder = scratch()();
  saveSparkStatement(folder, `SELECT string(${expression}) AS r FROM __THIS__`, release);
  return folder;
}

/** Spark's own word for a throw is used for any row with no answer. */
async function answer(folder: string, settings: object) {
  const model = await PipelineModel.load(folder, { timeZone: "UTC", ...settings });
  try {
    const { plan } = model.compile({ schema: SCHEMA });
    const scored = evaluate(plan, Table.fromRows([{ id: 0 }], SCHEMA));
    return scored.faults.has(0) ? "throws" : scored.toRows()[0].r;
  } catch (error) {
    if (error instanceof RefusalError) return error;
    throw error;
  }
}

describe.each(readdirSync(fixture("session-settings")))("as recorded in %s", (name) => {
  const release = name.replace(".jsonl", "");
  const records = readJsonLines(fixture("session-settings", name));

  test.each(records)("$key=$value is followed or refused, with ansi $ansi", async (record) => {
    const { key, value, ansi, expression, changed } = record;
    const folder = saved(expression, release);
    const found = await answer(folder, { ansi, conf: { [key]: value } });
    if (!(found instanceof RefusalError)) expect(found).toBe(changed);
    else if (!((await answer(folder, { ansi })) instanceof RefusalError))
      expect(found.message).toContain(`${key}=${value}`);
  });

  test("none of them refuses a statement that hangs on none", async () => {
    const conf = Object.fromEntries(records.map(({ key, value }) => [key, value]));
    const folder = saved("concat('', 'a', year(to_date('2024-03-07')) + id * 1.5)", release);
    expect(await answer(folder, { ansi: true, conf })).toBe("a2024.0");
  });
});

test("the command takes them as --conf", () => {
  const words = ["inspect", saved("to_date('03/07/85', 'MM/dd/yy')"), "--plan", "--schema", SCHEMA];
  const refused = pipeport(...words, "--conf", "spark.sql.legacy.timeParserPolicy=legacy");
  expect(refused).toMatchObject({ status: 3, stderr: expect.stringContaining("timeParserPolicy") });
  expect(pipeport(...words, "--conf", "spark.sql.shuffle.partitions=1").status).toBe(0);
  expect(pipeport(...words, "--conf", "spark.sql.ansi.enabled=true").stderr).toContain("--ansi");
  expect(pipeport(...words, "--conf", "legacy").stderr).toContain("KEY=VALUE");
});

test("IndexToString takes NaN for 0 outside ANSI mode, and throws on a null in either", () => {
  const stage = new IndexToString().setInputCol("x").setOutputCol("y").setLabels(["a", "b"]);
  const rows = Table.fromRows([{ x: Number.NaN }, { x: null }], "x double");
  const answers = (ansi: boolean) =>
    evaluate(stage.compile({ schema: "x double", ansi }).plan, rows)
      .toRows()
      .map((row) => row.y ?? row.$status);
  expect([answers(false), answers(true)]).toEqual([
    ["a", "invalid"],
    ["invalid", "invalid"],
  ]);
});
