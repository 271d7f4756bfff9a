import { PipelineModel } from "@pipeport/pipeline-model";
import { StringIndexerModel } from "@pipeport/spark";
import { Table } from "@pipeport/table";
import { expect, test } from "vitest";
import { SQLTransformer } from "../../../engines/spark/src/stages/feature/sql-transformer.js";
import { VectorAssembler } from "../../../engines/spark/src/stages/feature/vector-assembler.js";
import { DecisionTreeRegressionModel } from "../../../engines/spark/src/stages/tree/tree-regressors.js";
import { coverageOf } from "./coverage.js";

function reached(stages, schema: string, rows: object[]) {
  const { plan } = PipelineModel.create(stages).compile({ schema });
  return coverageOf(plan, Table.fromRows(rows, schema));
}

test("a split counts once it is taken both ways, and a rejected row reaches nothing", () => {
  const leaf = (prediction: number) => ({ prediction, impurity: 0, stats: [1] });
  const fork = (threshold: number, left, right) => ({
    ...leaf(0),
    split: { gain: 1, featureIndex: 1, values: [threshold], numCategories: -1, left, right },
  });
  const roots = [fork(0.5, leaf(0), fork(2, leaf(10), leaf(11)))];
  const stages = [
    new StringIndexerModel(["a", "b", "c", "d"]).setInputCol("kind").setOutputCol("index"),
    new VectorAssembler().setInputCols(["index", "x"]).setOutputCol("features"),
    new DecisionTreeRegressionModel({ numFeatures: 2, roots, weights: [1] }),
  ];
  const rows = [
    { kind: "a", x: 0 },
    { kind: "a", x: 1 },
    { kind: "unseen", x: 3 },
    { kind: "b", x: null },
  ];
  expect(reached(stages, "kind string, x double", rows)).toMatchObject({
    splits: { reached: 1, of: 2 },
    categories: { reached: 1, of: 4 },
  });
});

test("a second row reaches the other side of a condition", () => {
  const statement = "SELECT IF(x > 0, x, 2 * x) AS y FROM __THIS__";
  const branches = (...values: number[]) =>
    reached(
      [new SQLTransformer().setStatement(statement)],
      "x double",
      values.map((x) => ({ x })),
    ).branches.reached;
  expect(branches(1, -1)).toBe(branches(1, 2) + 1);
});
