import { cpSync, readdirSync, renameSync } from "node:fs";
import { Table } from "@pipeport/table";
import { PipelineModel, SQLTransformer, StringIndexerModel, writeTables } from "pipeport";
import { describe, expect, test } from "vitest";
import { answersIn, expectInEveryForm, loadCase, pipelineOf } from "../support/forms.js";
import { expectAnswers, fixture, scratch } from "../support/pipeport.js";
import { expectRecorded, leaf, rowsOf, tree } from "../support/spark-stages.js";

describe("what is saved", () => {
  test("a lone model is a pipeline of one stage", async () => {
    expect((await loadCase("core-gbt-classifier-alone")).model.stages).toHaveLength(1);
    await expectRecorded("core-gbt-classifier-alone");
  });

  test("a tuning model gives its best, and the label is never an input", async () => {
    const plan = await expectRecorded("core-train-validation-split");
    expect(plan.inputs.map(({ name }) => name)).not.toContain(plan.targets[0].name);
  });

  test("a label that is indexed with skip drops no row", async () => {
    const label = new StringIndexerModel(["no", "yes"])
      .setInputCol("outcome")
      .setOutputCol("label")
      .setHandleInvalid("skip");
    const model = pipelineOf(
      label,
      tree(leaf(4)),
      new SQLTransformer().setStatement("SELECT *, prediction + y AS z FROM __THIS__"),
    );
    const { plan } = model.compile({ schema: "outcome string, features vector(1), y double" });
    expect(plan.inputs.map(({ name }) => name)).toEqual(["features", "y"]);
  });

  test("a model's outputs feed later stages", async () => {
    await expectRecorded("models-stacked");
  });

  test("a column that is only used deep in an expression is an input", async () => {
    const sql = new SQLTransformer().setStatement(
      "SELECT 2 * (CASE WHEN x IS NULL THEN 0 ELSE x END) AS y FROM __THIS__",
    );
    await expectInEveryForm(sql, {}, rowsOf(4, null), [{ y: 8 }, { y: 0 }]);
  });

  test("a decimal keeps all its digits", () => {
    const sql = new SQLTransformer().setStatement(
      "SELECT CAST(x + 1 AS STRING) AS y FROM __THIS__",
    );
    const rows = Table.fromRows([{ x: "12345678901234567890.12" }], "x decimal(30,2)");
    expect(sql.transform(rows).toRows()).toEqual([{ y: "12345678901234567891.12" }]);
  });

  test("a forest that lists one tree twice is damaged", async () => {
    const at = scratch();
    cpSync(fixture("spark-4.3/core-churn-forest/model"), at("model"), { recursive: true });
    const listed = at("model/stages/5_RandomForestClassifier_d753697d117c/treesMetadata");
    const part = readdirSync(listed).find((name) => name.startsWith("part-"));
    const trees = Table.fromRows(Array(10).fill({ treeID: 0, metadata: "{}", weights: 1 }));
    await writeTables(`${listed}/${part}`, trees.schema, [trees]);
    await expect(PipelineModel.load(at("model"))).rejects.toThrow("it lists one tree twice");
  });

  test("every part file of a model is read", async () => {
    const at = scratch();
    cpSync(fixture("spark-4.3/core-churn-forest/model"), at("model"), { recursive: true });
    const data = at("model/stages/5_RandomForestClassifier_d753697d117c/data");
    const part = readdirSync(data).find((name) => name.startsWith("part-"));
    cpSync(fixture("parts/forest"), data, { recursive: true });
    renameSync(`${data}/${part}`, at("whole.parquet"));
    const { schema, select, rows, expected } = await loadCase("core-churn-forest");
    expectAnswers(
      await answersIn("pipeline", await PipelineModel.load(at("model")), { schema, select }, rows),
      expected,
    );
    renameSync(`${data}/part-00001.parquet`, at("lost.parquet"));
    await expect(PipelineModel.load(at("model"))).rejects.toThrow(
      /a tree lacks its node.*part file may be missing/,
    );
  });
});
