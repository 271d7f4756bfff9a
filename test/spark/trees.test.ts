import { nextDouble } from "@pipeport/plan";
import { GBTRegressionModel, VectorAssembler } from "pipeport";
import { describe, expect, test } from "vitest";
import { answersIn, expectInEveryForm, loadCase, pipelineOf } from "../support/forms.js";
import { fork, leaf, predictions, rowsOf, tree, vectors } from "../support/spark-stages.js";

describe("trees", () => {
  test("a threshold is an order, and a set of categories a membership", async () => {
    const model = tree(fork(0, [1], leaf(1), fork(1, [0, 3], leaf(2), leaf(3), 5)), 2);
    const rows = vectors([0.5, 9], [2, 0], [2, 1], [2, 3], [2, 3.5]);
    await expectInEveryForm(model, {}, rows, predictions(1, 2, 3, 2, 3));
  });

  test("a value that is no category goes to the larger side, as in Spark", async () => {
    const model = tree(fork(0, [0, 1, 2], leaf(1), leaf(2), 4));
    await expectInEveryForm(model, {}, vectors([2], [3], [9], [-1]), predictions(1, 2, 1, 1));
  });

  test("boosted trees give a weighted, real sum", async () => {
    const roots = [fork(0, [0], leaf(0.25), leaf(7.75)), leaf(2)];
    const model = new GBTRegressionModel({ numFeatures: 1, roots, weights: [1, 0.1] });
    await expectInEveryForm(model, {}, vectors([-1], [1]), predictions(0.45, 7.95));
  });

  test("rows that scale to within rounding of a threshold take Spark's side", async () => {
    const { model, schema, select, rows, expected } = await loadCase("core-standard-scaler-forest");
    await expectInEveryForm(model, { schema, select }, rows, expected);
  });

  test("a threshold is a double, and a float input is widened to meet it", async () => {
    const model = pipelineOf(
      new VectorAssembler().setInputCols(["x"]).setOutputCol("features"),
      tree(fork(0, [0.1], leaf(1), leaf(2))),
    );
    await expectInEveryForm(
      model,
      { schema: "x double" },
      rowsOf(0.1, nextDouble(0.1, 1)),
      predictions(1, 2),
    );
    await expectInEveryForm(model, { schema: "x float" }, rowsOf(0.1), predictions(2));
  });

  test("a leaf keeps every digit of its double in ONNX", async () => {
    const answers = await answersIn(
      "onnx",
      tree(fork(0, [0], leaf(1 / 3), leaf(0.1))),
      {},
      vectors([0], [1]),
    );
    expect(answers).toEqual(predictions(1 / 3, 0.1));
  });

  test("a root whose leaf and branch would share a number", async () => {
    const first = fork(0, [0], leaf(0), leaf(0));
    const shapes = [
      fork(0, [0], leaf(1), fork(0, [5], leaf(2), leaf(3))),
      fork(0, [5], fork(0, [0], leaf(1), leaf(2)), leaf(3)),
    ];
    for (const roots of shapes.flatMap((shape) => [
      [shape],
      [first, shape],
      [first, first, shape],
    ])) {
      const model = new GBTRegressionModel({ numFeatures: 1, roots, weights: [1, 1, 1] });
      await expectInEveryForm(model, {}, vectors([-1], [1], [9]), predictions(1, 2, 3), ["onnx"]);
    }
  });
});
