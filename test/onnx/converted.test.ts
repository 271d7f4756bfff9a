import { allNodes } from "@pipeport/onnx-tools";
import { ImputerModel } from "pipeport";
import { describe, expect, test } from "vitest";
import { onnxModel } from "../../packages/onnx-builder/src/model.js";
import { expectInEveryForm, loadCase } from "../support/forms.js";
import { expectRecorded, operatorsOf, rowsOf } from "../support/spark-stages.js";

describe("ONNX", () => {
  test("an Imputer and a linear model are made of core operators", async () => {
    const imputer = new ImputerModel({ surrogates: new Map([["x", 0.1]]) })
      .setInputCol("x")
      .setOutputCol("y");
    await expectInEveryForm(imputer, { schema: "x double" }, rowsOf("NaN", null, 2), [
      { y: 0.1 },
      { y: 0.1 },
      { y: 2 },
    ]);
    const plan = await expectRecorded("core-imputer-strategies");
    expect([...onnxModel(plan).opsets.keys()]).toEqual([""]);
  });

  test.each(["core-gbt-classifier-alone", "core-churn-forest"])(
    "28 and 29: %s works out its class in the graph",
    async (name) => {
      const plan = await expectRecorded(name);
      const ensembles = allNodes(onnxModel(plan).graph).filter(({ opType }) =>
        opType.startsWith("Tree"),
      );
      expect(
        ensembles.map(({ opType, attributes }) => [opType, attributes.post_transform]),
      ).toEqual([["TreeEnsembleRegressor", undefined]]);
      expect(operatorsOf(plan)).toContain("ArgMax");
      expect(operatorsOf(plan)).not.toContain("ZipMap");
    },
  );

  test("a simple graph has an old IR version and opset", async () => {
    const { model, schema } = await loadCase("core-logistic-binary-alone");
    const { irVersion, opsets } = onnxModel(model.compile({ schema }).plan);
    expect([irVersion, [...opsets]]).toEqual([7, [["", 13]]]);
  });
});
