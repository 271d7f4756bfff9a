import { writeFileSync } from "node:fs";
import {
  MinMaxScalerModel,
  Normalizer,
  PMMLBuilder,
  PolynomialExpansion,
  readWholeTable,
  StandardScalerModel,
} from "pipeport";
import { describe, expect, test } from "vitest";
import { answersIn, expectInEveryForm, loadCase, pipelineOf } from "../support/forms.js";
import { expectAnswers, scratch } from "../support/pipeport.js";
import { expectRecorded, rowsOf, vectors } from "../support/spark-stages.js";

// Each answer is one that Spark gave to the differential tester.

const schema = "v vector(3)";

test("a NaN norm spares the slots that a sparse input leaves out", async () => {
  const model = pipelineOf(new Normalizer().setInputCol("v").setOutputCol("y"));
  const rows = [{ v: { size: 3, indices: [2], values: [Number.NaN] } }, { v: [0, 0, Number.NaN] }];
  const expected = [{ y: [0, 0, NaN] }, { y: [NaN, NaN, NaN] }];
  await expectInEveryForm(model, { schema }, rows, expected);
});

test("a polynomial's terms with a slot that a sparse input leaves out are 0 beside a NaN", async () => {
  const model = pipelineOf(new PolynomialExpansion().setInputCol("v").setOutputCol("y"));
  const rows = [{ v: { size: 3, indices: [1], values: [Number.NaN] } }];
  const y = [0, 0, NaN, 0, NaN, 0, 0, 0, 0];
  await expectInEveryForm(model, { schema }, rows, [{ y }], ["pipeline"]);
});

test("a scaler with nothing to do hands on a null", async () => {
  const fitted = { std: Float64Array.of(1, 2, 3), mean: Float64Array.of(1, 2, 3) };
  const model = pipelineOf(
    new StandardScalerModel(fitted).setInputCol("v").setOutputCol("y").setWithStd(false),
  );
  await expectInEveryForm(model, { schema }, [{ v: null }], [{ y: null }], ["pipeline"]);
});

describe("vectors and LibSVM", () => {
  test("the width comes from the model", async () => {
    const { model } = await loadCase("libsvm-logistic", "split");
    expect(model.compile().plan.inputs).toEqual([
      { name: "features", type: { kind: "vector", size: 10 } },
    ]);
  });

  test("a nominal slot is split by category", async () => {
    const { model, schema } = await loadCase("core-tree-classifier-nominal-slot");
    await expectRecorded("core-tree-classifier-nominal-slot");
    expect(new PMMLBuilder(schema, model).buildString()).toContain(
      '<SimpleSetPredicate field="tagged[0]"',
    );
  });

  test("indices count from 1, and an index 0 names its line and the switch", async () => {
    const at = scratch();
    writeFileSync(at("one.libsvm"), "1 1:5 3:7\n");
    writeFileSync(at("zero.libsvm"), "1 1:5\n1 0:5 2:7\n");
    expect((await readWholeTable(at("one.libsvm"), "features vector(3)")).toRows()).toEqual(
      vectors([5, 0, 7]),
    );
    await expect(readWholeTable(at("zero.libsvm"), "features vector(3)")).rejects.toThrow(
      /line 2.*--zero-based/,
    );
    const shifted = await readWholeTable(at("zero.libsvm"), "features vector(3)", {
      zeroBased: true,
    });
    expect(shifted.row(1)).toEqual({ features: [5, 0, 7] });
  });

  test("absent zeros are scaled too, and a constant slot gives the middle", async () => {
    const fitted = {
      originalMin: Float64Array.of(-2, 0, 3),
      originalMax: Float64Array.of(6, 4, 3),
    };
    const scaler = new MinMaxScalerModel(fitted)
      .setInputCol("x")
      .setOutputCol("y")
      .setMin(-1)
      .setMax(1);
    await expectInEveryForm(scaler, {}, rowsOf({ size: 3, indices: [1], values: [4] }), [
      { y: [-0.5, 1, 0] },
    ]);
  });

  test("XGBoost's missing value is carried over", async () => {
    const { model, schema, select, rows, expected } = await loadCase(
      "boosters-xgboost-zero-is-missing",
    );
    expect(model.stages.at(-1).get("missing")).toBe(0);
    expectAnswers(
      await answersIn("onnx", model, { schema, select }, rows.slice(0, 40)),
      expected.slice(0, 40),
      1e-6,
    );
  });
});
