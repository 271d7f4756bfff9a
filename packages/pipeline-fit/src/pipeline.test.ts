import { ParamMap } from "@pipeport/pipeline-model";
import { Bucketizer } from "@pipeport/spark";
import { Table } from "@pipeport/table";
import { describe, expect, test } from "vitest";
import { IndexToString } from "../../engines/spark/src/stages/feature/index-to-string.js";
import { VectorSlicer } from "../../engines/spark/src/stages/feature/selectors.js";
import { VectorAssembler } from "../../engines/spark/src/stages/feature/vector-assembler.js";
import { BinaryClassificationEvaluator } from "./evaluation/binary.js";
import { Imputer } from "./feature/imputer.js";
import { OneHotEncoder } from "./feature/one-hot-encoder.js";
import { StandardScaler } from "./feature/scalers.js";
import { StringIndexer } from "./feature/string-indexer.js";
import { LinearRegression } from "./linear/linear-regression.js";
import { LogisticRegression } from "./linear/logistic-regression.js";
import { Pipeline } from "./pipeline.js";
import { CrossValidator } from "./tuning/cross-validator.js";
import { ParamGridBuilder } from "./tuning/param-grid-builder.js";

const ROWS = Array.from({ length: 40 }, (_, row) => ({
  plan: "abc"[row % 3],
  features: [row % 7, Math.sin(row)],
  label: Number(row % 7 > 3 !== (row % 9 === 0)),
}));
const table = Table.fromRows(ROWS);
const indexer = () => new StringIndexer("indexer").setInputCol("plan").setOutputCol("index");
const encoder = () => new OneHotEncoder("encoder").setInputCol("index").setOutputCol("hot");

describe("params", () => {
  test("are explained with their defaults and values", () => {
    const lines = new LogisticRegression().setMaxIter(5).explainParams().split("\n");
    expect(lines).toContain(
      "maxIter: the most iterations of the optimizer; " +
        "a whole number from 0 (default: 100, current: 5)",
    );
    expect(lines).toContain("weightCol: the column of each row's weight; a string (undefined)");
  });

  test("are checked when they are set", () => {
    const lr = new LogisticRegression("lr");
    expect(() => lr.setElasticNetParam(2)).toThrow(
      "lr: the param elasticNetParam must be a number from 0 to 1, not 2.",
    );
    expect(() => new ParamMap().put(lr.maxIter, 1.5)).toThrow("a whole number");
  });

  test("of threshold and thresholds, the later holds", () => {
    const lr = new LogisticRegression().setThresholds([1, 3]).setThreshold(0.2);
    expect(lr.getThresholds()).toBeUndefined();
  });

  test("in a map reach one instance, for one fit", () => {
    const [first, second] = ["first", "second"].map((name) =>
      new StandardScaler().setInputCol("features").setOutputCol(name),
    );
    const model = new Pipeline()
      .setStages([first, second])
      .fit(table, new ParamMap(second.withMean.w(true)));
    expect(model.stages.map((stage) => stage.get("withMean"))).toEqual([false, true]);
    expect(second.getWithMean()).toBe(false);
  });

  test("of a fit stay with its model", () => {
    const lr = new LogisticRegression().setRegParam(0.5);
    const model = lr.fit(table);
    lr.setRegParam(2);
    expect(model.parent?.extractParamMap().get(lr.regParam)).toBe(0.5);
    expect(model.copy().setThreshold(0.9).getThreshold()).toBe(0.9);
    expect(model.getThreshold()).toBe(0.5);
  });
});

describe("a pipeline", () => {
  test("refuses a stage twice, however deep", () => {
    const stage = indexer();
    const inner = new Pipeline().setStages([stage]);
    expect(() => new Pipeline().setStages([stage, inner])).toThrow("indexer stands twice");
  });

  test("says which columns it will add", () => {
    const back = new IndexToString().setInputCol("index").setOutputCol("again");
    const schema = new Pipeline()
      .setStages([indexer(), encoder(), back])
      .transformSchema("plan string");
    expect(schema.slice(0, 3).map(({ name, type }) => `${name} ${type.kind}`)).toEqual([
      "plan string",
      "index double",
      "hot vector",
    ]);
  });

  test.each([
    [
      ["hot", "plan"],
      "all",
      'Stage 3 of 3, last, needs a number or a vector in "plan", but its type is string.',
    ],
    [
      ["hott"],
      "all",
      'Stage 3 of 3, last, needs the column "hott", which is missing. Did you mean "hot"?',
    ],
    [["hot"], "label", 'Stage 3 of 3, last, writes the column "label", which already exists.'],
  ])("checks %j into %s before any work", (inputs, output, message) => {
    const last = new VectorAssembler("last").setInputCols(inputs).setOutputCol(output);
    const progress: string[] = [];
    const pipeline = new Pipeline().setStages([indexer(), encoder(), last]);
    expect(() =>
      pipeline.fit(table, undefined, { onProgress: (line) => progress.push(line) }),
    ).toThrow(message);
    expect(progress).toEqual([]);
  });

  test("checks what turns on a fitted size, even after its last estimator", () => {
    const slicer = new VectorSlicer("last").setInputCol("hot").setIndices([9]);
    const pipeline = new Pipeline().setStages([indexer(), encoder(), slicer]);
    expect(() => pipeline.fit(table)).toThrow("Stage 3 of 3, last,");
  });

  test("is not needed for categories to reach an estimator", () => {
    const indexed = indexer().setHandleInvalid("keep").fit(table).transform(table);
    expect(encoder().fit(indexed).fitted.categorySizes).toEqual([4]);
  });

  test("counts rows as the user does, after some were skipped", () => {
    const rows = Table.fromRows([
      { x: null, label: 0 },
      { x: 1, label: 1 },
      { x: 2, label: null },
    ]);
    const assembler = new VectorAssembler()
      .setInputCols(["x"])
      .setOutputCol("features")
      .setHandleInvalid("skip");
    expect(() => new Pipeline().setStages([assembler, new LinearRegression()]).fit(rows)).toThrow(
      "row 3 has null",
    );
  });

  test("names the stage that rejects a row", () => {
    const bucketizer = new Bucketizer("bands")
      .setInputCol("label")
      .setOutputCol("index")
      .setSplits([1, 2, 3]);
    expect(() => new Pipeline().setStages([bucketizer, encoder()]).fit(table)).toThrow(
      /Row \d+ is invalid: bands: "label" is outside the splits/,
    );
  });
});

describe("bad rows", () => {
  const changed = (change: object) => ROWS.with(4, { ...ROWS[4], ...change });
  const sparse = { size: 2, indices: [1], values: [Infinity] };

  test.each([
    [[], 'has no rows of "features" to fit on.'],
    [
      ROWS.map((row) => ({ ...row, label: 1 })),
      'needs two classes or more in "label", but every row has the class 1.',
    ],
    [changed({ label: null }), 'needs a class from 0 to 9999 in "label", but row 5 has null.'],
    [changed({ label: 0.5 }), 'needs a class from 0 to 9999 in "label", but row 5 has 0.5.'],
    [
      changed({ features: [1, Number.NaN] }),
      'needs finite numbers in "features", but row 5 has NaN in slot 1.',
    ],
    [
      changed({ features: sparse }),
      'needs finite numbers in "features", but row 5 has Infinity in slot 1.',
    ],
    [changed({ features: null }), 'needs a vector in "features", but row 5 has null.'],
    [changed({ features: [1, 2, 3] }), 'needs 2 slots in "features", but row 5 has 3.'],
  ])("are named with their stage and column (%#)", (rows, problem) => {
    expect(() =>
      new LogisticRegression("lr").fit(Table.fromRows(rows, "features vector, label double")),
    ).toThrow(`Stage 1 of 1, lr, ${problem}`);
  });

  test("leave an imputer nothing to learn", () => {
    const imputer = new Imputer().setInputCol("x").setOutputCol("y");
    expect(() => imputer.fit(Table.fromRows([{ x: null }], "x double"))).toThrow(
      'every value of "x" missing',
    );
  });
});

test("a fit that is cut short warns, and one that converges does not", () => {
  const warnings: string[] = [];
  for (const maxIter of [2, 100]) {
    new LogisticRegression("lr")
      .setMaxIter(maxIter)
      .fit(table, undefined, { onWarning: (text) => warnings.push(text) });
  }
  expect(warnings).toEqual(["lr did not converge in 2 iterations. Raise maxIter or regParam."]);
});

test("a constant label gives a constant model", () => {
  const rows = Table.fromRows(ROWS.map((row) => ({ ...row, label: 0.1 })));
  const { fitted } = new LinearRegression().fit(rows, undefined, { onWarning() {} });
  expect([fitted.intercept, ...fitted.coefficients.rows[0]]).toEqual([0.1, 0, 0]);
});

describe("a cross-validator", () => {
  const lr = new LogisticRegression("lr");
  const tuner = (varied = lr) =>
    new CrossValidator()
      .setEstimator(lr)
      .setEvaluator(new BinaryClassificationEvaluator())
      .setEstimatorParamMaps(new ParamGridBuilder().addGrid(varied.regParam, [0.1, 1]).build());

  test("draws its folds from its seed", () => {
    const [first, again, other] = [1, 1, 2].map(
      (seed) => tuner().setSeed(seed).fit(table).avgMetrics,
    );
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test("keeps a model for each fold and map when asked", () => {
    const { subModels } = tuner().setCollectSubModels(true).fit(table);
    expect(subModels.map((models) => models.length)).toEqual([2, 2, 2]);
  });

  test("refuses a grid over a stranger", () => {
    expect(() => tuner(new LogisticRegression("other")).fit(table)).toThrow(
      "varies regParam of other",
    );
  });
});
