import { readdirSync, readFileSync } from "node:fs";
import { readCase, verify } from "@pipeport/conformance";
import { convert, PipelineModel } from "pipeport";
import { expect, test } from "vitest";
import { modelIn, scoresOf } from "../support/explanations.js";
import { answersIn, loadCase } from "../support/forms.js";
import { expectAnswers, fixture, scratch } from "../support/pipeport.js";

// The answers here are the libraries' own, as fixtures/makers/make_explanations.py recorded them.

const read = (...steps) => JSON.parse(readFileSync(fixture("explanations", ...steps), "utf8"));
const names = readdirSync(fixture("explanations")).filter((name) => !/^wrapper|\.json$/.test(name));

test.each(names)(
  "%s gives its library's contributions, and so does its ONNX file",
  async (name) => {
    const { columns, tolerance, hasReference } = read(name, "contributions.json");
    const [model, input] = [
      modelIn(fixture("explanations", name)),
      fixture("explanations", name, "input.jsonl"),
    ];
    const options = { explain: true, reference: hasReference ? input : undefined };
    const file = scratch()("model.onnx");
    await convert(model, file, { ...options, check: false });
    for (const rows of [await scoresOf(model, input, options), await scoresOf(file, input)]) {
      const found = Object.keys(columns).map((column) => [column, rows.map((row) => row[column])]);
      expectAnswers(Object.fromEntries(found), columns, tolerance);
    }
  },
);

test.each(Object.entries(read("booster-columns.json")))(
  "%s gives the booster's own leaves and contributions where they are selected",
  async (name, columns) => {
    const { model, schema, rows } = await loadCase(name, "boosters");
    const isXgboost = name.startsWith("xgboost");
    const usual = () => model.compile({ schema }).plan.outputs.map((output) => output.name);
    const before = usual();
    model.stages[0]
      .set("leafPredictionCol", "leaves")
      .set(isXgboost ? "contribPredictionCol" : "featuresShapCol", "contributions");
    expect(usual()).toEqual(before);

    const options = { schema, select: Object.keys(columns), inputVectors: "dense" };
    const recorded = rows.filter((_, at) => at % 3 === 0);
    for (const form of ["pipeline", "onnx"]) {
      const answers = await answersIn(form, model, options, recorded);
      const found = options.select.map((column) => [column, answers.map((row) => row[column])]);
      expectAnswers(Object.fromEntries(found), columns, isXgboost ? 1e-5 : 1e-9);
    }
  },
);

test.each(["binary", "classes", "regressor"])(
  "xgboost.spark's own column is given: %s",
  async (kind) => {
    const { checks } = await verify(...readCase(fixture("explanations", `wrapper-${kind}`), {}));
    expect(checks).toMatchObject([
      { subject: "pipeline", verdict: { agrees: true, rows: 20 } },
      { subject: "pmml", refusal: expect.stringContaining("PMML cannot give their contributions") },
      { subject: "onnx", verdict: { agrees: true, rows: 20 } },
    ]);
  },
);

test("a linear booster has no leaves to give", async () => {
  const model = await PipelineModel.load(fixture("boosters/xgboost-linear/model.zip"));
  model.stages[0].set("leafPredictionCol", "leaves");
  expect(() => model.compile({ select: ["leaves"] })).toThrow(
    'has no leaf numbers or no contributions to give in "leaves"',
  );
});
