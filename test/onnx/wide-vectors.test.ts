import { HashingTF, Normalizer, Tokenizer, VectorAssembler } from "pipeport";
import { expect, test } from "vitest";
import { answersIn, pipelineOf } from "../support/forms.js";

test("counts of words beside a wide dense vector are not compared with each of its slots", async () => {
  // Every pair of so many entries would take a terabyte.
  const size = 1 << 18;
  const model = pipelineOf(
    new Tokenizer().setInputCol("s").setOutputCol("words"),
    new HashingTF().setInputCol("words").setOutputCol("counts").setNumFeatures(128),
    new VectorAssembler().setInputCols(["v", "counts"]).setOutputCol("both"),
    new Normalizer().setInputCol("both").setOutputCol("y"),
  );
  const rows = ["a b a", "c"].map((s) => ({ s, v: new Array(size).fill(0.5) }));
  const options = { schema: `s string, v vector(${size})`, inputVectors: "dense" };
  const [found, expected] = await Promise.all(
    ["onnx", "pipeline"].map((form) => answersIn(form, model, options, rows)),
  );
  expect(found.map(({ y }) => y[0])).toEqual(expected.map(({ y }) => y[0]));
  expect(found[0].y[0]).toBeCloseTo(0.5 / Math.sqrt(size / 4 + 5), 12);
});
