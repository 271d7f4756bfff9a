import { fileWarnings } from "@pipeport/plan";
import {
  CountVectorizerModel,
  DCT,
  ElementwiseProduct,
  FeatureHasher,
  Normalizer,
  PCAModel,
  PolynomialExpansion,
  StandardScalerModel,
  StopWordsRemover,
  Tokenizer,
} from "pipeport";
import { expect, test } from "vitest";
import { answersIn, expectInEveryForm, loadCase, pipelineOf } from "../support/forms.js";

// Each answer is one that Spark gave to the differential tester.

const schema = "v vector(3)";

test("a NaN norm spares the slots that a sparse input leaves out, and a file says that it cannot", async () => {
  const model = pipelineOf(new Normalizer().setInputCol("v").setOutputCol("y"));
  const rows = [{ v: { size: 3, indices: [2], values: [Number.NaN] } }, { v: [0, 0, Number.NaN] }];
  const expected = [{ y: [0, 0, null] }, { y: [null, null, null] }];
  await expectInEveryForm(model, { schema }, rows, expected, ["pipeline"]);
  expect(fileWarnings(model.compile({ schema })).join()).toContain(
    "sparse vector from a dense one",
  );
});

test("a polynomial's terms with a slot that a sparse input leaves out are 0 beside a NaN", async () => {
  const model = pipelineOf(new PolynomialExpansion().setInputCol("v").setOutputCol("y"));
  const rows = [{ v: { size: 3, indices: [1], values: [Number.NaN] } }];
  const y = [0, 0, null, 0, null, 0, 0, 0, 0];
  await expectInEveryForm(model, { schema }, rows, [{ y }], ["pipeline"]);
});

test("a huge slot leaves no noise where the cosine transform gives it no weight", async () => {
  const model = pipelineOf(new DCT().setInputCol("v").setOutputCol("y"));
  const [{ y }] = await answersIn("pipeline", model, { schema }, [{ v: [0, 1e12, 0] }]);
  expect(y[1]).toBe(0);
});

test("one factor beside a product of matrices keeps all its digits in ONNX Runtime", async () => {
  const pc = { rows: [0.3, 0.5, 0.7].map((weight) => Float64Array.of(weight)) };
  const model = pipelineOf(
    new PCAModel({ pc, explainedVariance: Float64Array.of(1) }).setInputCol("v").setOutputCol("p"),
    new ElementwiseProduct().setInputCol("p").setOutputCol("y").setScalingVec([0.1]),
  );
  await expectInEveryForm(
    model,
    { schema },
    [{ v: [100, 0, 0] }],
    [{ y: [3] }],
    ["pipeline", "onnx"],
  );
});

test("a scaler with nothing to do hands on a null", async () => {
  const fitted = { std: Float64Array.of(1, 2, 3), mean: Float64Array.of(1, 2, 3) };
  const model = pipelineOf(
    new StandardScalerModel(fitted).setInputCol("v").setOutputCol("y").setWithStd(false),
  );
  await expectInEveryForm(model, { schema }, [{ v: null }], [{ y: null }], ["pipeline"]);
});

test("FeatureHasher fails on a text whose name it has in another case", () => {
  const model = pipelineOf(new FeatureHasher().setInputCols(["KIND"]).setOutputCol("y"));
  expect(() => model.compile({ schema: "kind string" })).toThrow("on which Spark fails");
});

test.each([
  [[], []],
  [["a"], [2]],
])("the vocabulary %j, after no stop word is removed", async (vocabulary, y) => {
  const model = pipelineOf(
    new Tokenizer().setInputCol("s").setOutputCol("all"),
    new StopWordsRemover().setInputCol("all").setOutputCol("kept").setStopWords([]),
    new CountVectorizerModel({ vocabulary }).setInputCol("kept").setOutputCol("y"),
  );
  await expectInEveryForm(
    model,
    { schema: "s string" },
    [{ s: "a b a" }],
    [{ y }],
    ["pipeline", "onnx"],
  );
});

test("equal slots cancel exactly in a cosine transform, and a threshold after one gets a warning", async () => {
  const transform = (inverse: boolean) =>
    new DCT().setInputCol("v").setOutputCol("y").setInverse(inverse);
  const [{ y: two }] = await answersIn("pipeline", transform(true), { schema: "v vector(2)" }, [
    { v: [2, 2] },
  ]);
  const [{ y: three }] = await answersIn("pipeline", transform(false), { schema }, [
    { v: [2, 2, 2] },
  ]);
  expect([two[1], three[1], three[2]]).toEqual([0, 0, 0]);

  const { model, schema: own } = await loadCase("core-tree-classifier-continuous");
  const warningsOf = (...stages) =>
    pipelineOf(...stages)
      .compile({ schema: own })
      .warnings.join();
  const tree = model.stages.at(-1);
  const dct = new DCT().setInputCol(tree.getFeaturesCol()).setOutputCol("y");
  const before = [...model.stages.slice(0, -1), dct];
  expect(warningsOf(...before)).not.toContain("FFT");
  expect(warningsOf(...before, tree.setFeaturesCol("y"))).toContain("FFT");
});

test("a scaler that Spark fitted to a cosine transform's rounding is refused", async () => {
  const { model, schema: own } = await loadCase("scaler", "last-bits");
  expect(() => model.compile({ schema: own })).toThrow(/stage 3 of 3.*little but the rounding/s);
  expect(model.compile({ schema: own, select: ["Out1"] }).warnings).toEqual([]);
});

test("a row that a cosine transform's rounding may put on either side of a split has no answer", async () => {
  const { model, schema: own, rows } = await loadCase("tree", "last-bits");
  const given = [...rows, { Vec: [0.3, 0.7, 1.9] }, { Vec: [0, 0, 0] }];
  for (const form of ["pipeline", "pmml", "onnx"]) {
    const answers = await answersIn(form, model, { schema: own }, given);
    expect(answers.map(({ $status }) => $status)).toEqual(["invalid", undefined, undefined]);
  }
});

test.each(["isotonic", "indexer", "normalizer"])(
  "nor has such a row of the %s case",
  async (name) => {
    const { model, schema: own, rows } = await loadCase(name, "last-bits");
    const [{ $reason }] = await answersIn("pipeline", model, { schema: own }, rows);
    expect($reason).toContain("pipeport has no answer where a value is on a threshold");
  },
);

test("a VectorIndexer after a cosine transform gets that warning too", async () => {
  const { model, schema: own } = await loadCase("look-up-after-dct", "spark-faults");
  expect(model.compile({ schema: own }).warnings.join()).toContain("FFT");
});
