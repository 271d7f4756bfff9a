import { readLightGbm } from "@pipeport/boosters";
import { test } from "vitest";
import { LightGBMRegressionModel } from "../../packages/engines/spark/src/stages/boosters/lightgbm.js";
import { XGBoostRegressionModel } from "../../packages/engines/spark/src/stages/boosters/xgboost4j.js";
import { answersIn, expectInEveryForm, INVALID } from "../support/forms.js";
import { expectAnswers } from "../support/pipeport.js";

// The answers here follow the boosters' source, at the releases that are named.

/** Gives 1 below 0.5, and 2 from there and for a missing value. */
function xgboost(...version: number[]) {
  const leaf = (value: number) => ({ left: -1, right: -1, feature: 0, value });
  const nodes = [
    { left: 1, right: 2, feature: 0, value: 0.5, defaultsLeft: false },
    leaf(1),
    leaf(2),
  ];
  return new XGBoostRegressionModel({
    version,
    kind: "gbtree",
    objective: "reg:squarederror",
    baseScores: [0],
    featureCount: 3,
    outputCount: 1,
    trees: [{ output: 0, weight: 1, nodes }],
  });
}

test.each([
  [[1, 3, 3], { prediction: 2 }],
  [[1, 4, 0], INVALID],
])("XGBoost4J %j on a feature beyond the floats", async (version, answer) => {
  const rows = [{ features: [1e39, 1, 1] }, { features: [0.25, 1, 1] }];
  await expectInEveryForm(
    xgboost(...version),
    { schema: "features vector(3)", inputVectors: "dense" },
    rows,
    [answer, { prediction: 1 }],
  );
});

test.each([
  [[3, 0, 0], true],
  [[3, 4, 0], true],
  [[3, 4, 1], false],
])("whether XGBoost4J %j leaves a sparse row with no answer: %s", async (version, isLeft) => {
  const model = xgboost(...version).setMissing(0);
  const rows = [{ features: { size: 3, indices: [0], values: [1] } }, { features: [1, 0, 0] }];
  const answers = await answersIn("pipeline", model, { schema: "features vector(3)" }, rows);
  expectAnswers(answers, [isLeft ? INVALID : { prediction: 2 }, { prediction: 2 }]);
});

test.each([
  [[2, 1, 4], INVALID],
  [[3, 1, 0], { prediction: 2 }],
])("XGBoost4J %j on NaN in a feature's own column", async (version, answer) => {
  const model = xgboost(...version).setFeaturesCols(["a", "b", "c"]);
  const rows = [{ a: Number.NaN, b: 1, c: 1 }];
  await expectInEveryForm(
    model,
    { schema: "a double, b double, c double" },
    rows,
    [answer],
    ["pipeline"],
  );
});

test("LightGBM reads a value within 1e-35 of 0 as 0", async () => {
  const bound = -Math.fround(1e-35);
  const text = `tree\nversion=v3\nnum_tree_per_iteration=1\nmax_feature_idx=0\nobjective=regression
Tree=0\nsplit_feature=0\nthreshold=${bound}\ndecision_type=2\nleft_child=-1\nright_child=-2\nleaf_value=1 2
end of trees`;
  const model = new LightGBMRegressionModel(readLightGbm(Buffer.from(text), "model"));
  const rows = [bound, 2 * bound].map((x) => ({ features: [x] }));
  await expectInEveryForm(model, { schema: "features vector(1)" }, rows, [
    { prediction: 2 },
    { prediction: 1 },
  ]);
});
