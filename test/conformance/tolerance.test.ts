import { judge, verify } from "@pipeport/conformance";
import { planScorer } from "@pipeport/plan";
import { Table } from "@pipeport/table";
import { expect, test } from "vitest";
import { loadCase } from "../support/forms.js";
import { fixture } from "../support/pipeport.js";

test.each([
  ["boosters-xgboost-binary", 1e-6],
  ["core-churn-forest", 1e-9],
])("%s is held to its engine's own precision, %d", async (name, tolerance) => {
  const at = (file: string) => fixture("spark-4.3", name, file);
  const rows = { input: at("input.jsonl"), expected: at("expected.jsonl") };
  const report = await verify([(await loadCase(name)).path], rows);
  expect(report.tolerance).toBe(tolerance);
  expect(report.checks.map(({ verdict }) => verdict.agrees)).toEqual([true, true, true]);
});

test("no tolerance lets a label differ", async () => {
  const { model, schema, rows } = await loadCase("core-churn-forest");
  const { plan } = model.compile({ schema });
  const scorer = planScorer(plan);
  const first = Table.fromRows([rows[0]], plan.inputs);
  const [answer] = (await scorer.score(first)).toRows();
  const verdictOn = (changes: object) =>
    judge(scorer, {
      rows: first,
      expected: [{ ...answer, ...changes }],
      columns: ["prediction", "probability"],
      tolerance: 2,
      plan,
      isFile: false,
    });
  expect((await verdictOn({ probability: [0.5, 0.5] })).agrees).toBe(true);
  expect(await verdictOn({ prediction: 1 - answer.prediction })).toMatchObject({
    mismatch: { column: "prediction", passingTolerance: Infinity },
  });
});
