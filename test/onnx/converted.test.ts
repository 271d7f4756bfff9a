import { allNodes } from "@pipeport/onnx-tools";
import { ImputerModel, OnnxBuilder, SQLTransformer } from "pipeport";
import { describe, expect, test } from "vitest";
import { onnxModel } from "../../packages/onnx-builder/src/model.js";
import { loadOnnxRuntime } from "../../packages/onnx-scorer/src/onnx-runtime.js";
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

  test("lower case needs no locale, and has every letter", async () => {
    const lower = new SQLTransformer().setStatement("SELECT lower(s) AS t FROM __THIS__");
    const letters = Array.from({ length: 0x20000 }, (_, code) => String.fromCodePoint(code));
    const capitals = letters.filter((letter) => letter.toLowerCase() !== letter);
    const texts = [capitals.join(" "), "PLAIN text", "ΟΔΟΣ ΣΑΣ.", "", "😡😡A", "東京 É", "déjà VU"];
    const expected = texts.map((text) => ({ t: text.toLowerCase() }));
    const rows = texts.map((s) => ({ s }));
    await expectInEveryForm(lower, { schema: "s string" }, rows, expected, ["onnx"]);
    const { graph } = onnxModel(lower.compile({ schema: "s string" }).plan);
    const locales = allNodes(graph).flatMap(({ attributes }) => attributes.locale?.value ?? []);
    expect(locales).toEqual(["C"]);
  });

  test.each(["text-tokenizer", "text-counts-forest", "sql-strings", "models-fp-growth"])(
    "%s takes a batch of no rows",
    async (name) => {
      const { model, schema, select } = await loadCase(name);
      const { InferenceSession, Tensor } = await loadOnnxRuntime();
      const file = new OnnxBuilder(schema, model).select(...select).buildByteArray();
      const session = await InferenceSession.create(file);
      const feeds = session.inputMetadata.map(({ name, type, shape }) => [
        name,
        new Tensor(type, [], [0, ...shape.slice(1).map(() => 1)]),
      ]);
      const results = Object.values(await session.run(Object.fromEntries(feeds)));
      expect(new Set(results.map(({ dims }) => dims[0]))).toEqual(new Set([0]));
    },
  );
});
