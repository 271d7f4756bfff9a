import { DCT, ElementwiseProduct, PCAModel } from "pipeport";
import { expect, test } from "vitest";
import { answersIn, expectInEveryForm, INVALID, loadCase, pipelineOf } from "../support/forms.js";

// Each answer is one that Spark gave to the differential tester.

const schema = "v vector(3)";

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

test("equal slots cancel exactly in a cosine transform, and a threshold after one gets a guard", async () => {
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
  const reasonsOf = (...stages) =>
    pipelineOf(...stages)
      .compile({ schema: own })
      .plan.guards.map(({ reason }) => reason)
      .join();
  const tree = model.stages.at(-1);
  const dct = new DCT().setInputCol(tree.getFeaturesCol()).setOutputCol("y");
  const before = [...model.stages.slice(0, -1), dct];
  expect(reasonsOf(...before)).not.toContain("rounding");
  expect(reasonsOf(...before, tree.setFeaturesCol("y"))).toContain("rounding");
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

test("a VectorIndexer after a cosine transform gets that guard too", async () => {
  const { model, schema: own } = await loadCase("look-up-after-dct", "spark-faults");
  expect(
    model
      .compile({ schema: own })
      .plan.guards.map(({ reason }) => reason)
      .join(),
  ).toContain("rounding");
});

test("DCT rejects a row with an infinite slot, where it cannot follow Spark", async () => {
  const stage = new DCT().setInputCol("x").setOutputCol("y");
  const rows = [{ x: [1, Infinity] }, { x: [1, 1] }];
  await expectInEveryForm(stage, { schema: "x vector(2)" }, rows, [
    INVALID,
    { y: [Math.SQRT2, 0] },
  ]);
});
