import { readFileSync } from "node:fs";
import {
  Bucketizer,
  PipelineModel,
  PMMLBuilder,
  SQLTransformer,
  StringIndexerModel,
} from "pipeport";
import { expect, test } from "vitest";
import { validatePmml } from "../../packages/engines/pmml/src/validate.js";
import { answersIn, loadCase } from "../support/forms.js";
import { expectAnswers, scratch } from "../support/pipeport.js";

async function builderOf(name = "core-churn-forest") {
  const loaded = await loadCase(name);
  return { ...loaded, builder: new PMMLBuilder(loaded.schema, loaded.model) };
}

const count = (xml: string, part: string) => xml.split(part).length - 1;

test("the text, the bytes, the file and the object model are one document", async () => {
  const { builder } = await builderOf();
  const xml = builder.buildString();
  expect(Buffer.from(builder.buildByteArray()).toString()).toBe(xml);
  expect(readFileSync(builder.buildFile(scratch()("m.pmml")), "utf8")).toBe(xml);
  expect(builder.build().end()).toBe(xml.replace(/\n\t*/g, ""));
  expect(count(xml, "<TreeModel ")).toBe(10);
});

test("the object model keeps text that looks like an entity", () => {
  const indexer = new StringIndexerModel(["&lt;", "a&b"]).setInputCol("x").setOutputCol("y");
  expect(new PMMLBuilder("x string", indexer).build().end()).toContain(
    '<Value value="&amp;lt;"/><Value value="a&amp;b"/>',
  );
});

test("a control character, which XML cannot hold, is refused", () => {
  const indexer = new StringIndexerModel(["a\u0001"]).setInputCol("x").setOutputCol("y");
  expect(() => new PMMLBuilder("x string", indexer).buildString()).toThrow(
    "holds a control character",
  );
});

test("keep_predictionCol leaves the prediction out", async () => {
  const { builder } = await builderOf();
  expect(builder.buildString()).toMatch(/name="pmml\(prediction\)".*name="prediction"/s);
  const xml = builder.putOption("keep_predictionCol", false).buildString();
  expect(xml).not.toMatch(/name="(pmml\(prediction\)|prediction)"/);
  expect(xml).toContain('name="probability(left)"');
});

test("compact has fewer nodes and the same answers, and a stage's own option outranks the general", async () => {
  const { builder, model, schema, select, rows, expected } = await builderOf();
  const nodes = () => count(builder.buildString(), "<Node");
  const compact = nodes();
  builder.putOptions(/RandomForest.*/, { compact: false });
  const binary = nodes();
  expect([compact, binary]).toEqual([170, 211]);
  builder.putOption("compact", true);
  expect(nodes()).toBe(binary);
  builder.putOption(model.stages[5], "compact", true);
  expect(nodes()).toBe(compact);
  expectAnswers(
    await answersIn("pmml", model, { schema, select }, rows, {
      rules: [{ options: { compact: false } }],
    }),
    expected,
  );
});

test("importances are Spark's, added up by input", async () => {
  const { builder } = await builderOf();
  expect(builder.buildString()).not.toContain("importance=");
  const xml = builder.putOption("estimate_featureImportances", true).buildString();
  const found = [...xml.matchAll(/MiningField name="(\w+)"[^>]* importance="([^"]+)"/g)].map(
    ([, name, share]) => [name, Number(share)],
  );
  // From the saved model's featureImportances in Spark 4.3.
  expectAnswers(Object.fromEntries(found), {
    plan: 0.06500393777571632,
    channel: 0.03393110416275359,
    region: 0.15291553185647408,
    age: 0.10161393507414565,
    tenure: 0.0732633557727174,
    calls: 0.0964389817049864,
    spend: 0.28150664903840517,
    income: 0.15674518199856227,
    autopay: 0.03858132261623909,
  });
});

test("a linear model can be a GeneralRegressionModel", async () => {
  const { builder, model, schema, select, rows, expected } = await builderOf("core-indexer-keep");
  const options = { representation: "GeneralRegressionModel" };
  expect(builder.putOptions(options).buildString()).toContain("<GeneralRegressionModel ");
  expectAnswers(
    await answersIn("pmml", model, { schema, select }, rows, { rules: [{ options }] }),
    expected,
  );
});

test.each([
  ["models-k-means", "ClusteringModel"],
  ["models-perceptron", "NeuralNetwork"],
  [
    "core-logistic-binary-alone",
    'RegressionModel functionName="classification" normalizationMethod="logit"',
  ],
])("%s is written as the model that it is", async (name, element) => {
  expect((await builderOf(name)).builder.buildString()).toContain(`<${element}`);
});

test("an unknown option, value, stage or column is an error", async () => {
  const { builder } = await builderOf();
  expect(() => builder.putOption("compat", true)).toThrow(
    'There is no PMML option "compat". Did you mean "compact"?',
  );
  expect(() => builder.putOptions({ compact: "yes" })).toThrow("takes true or false");
  expect(() => builder.putOptions(/GBT.*/, { compact: true })).toThrow("has no stage");
  expect(() => builder.putFieldName("agee", "years").buildString()).toThrow(
    'no column "agee" to rename',
  );
});

test("fields and slots can be renamed", async () => {
  const { builder } = await builderOf("core-logistic-binary-alone");
  const xml = builder
    .putFieldNames("features", [..."abcde"])
    .putFieldName("prediction", "class")
    .buildString();
  expect(xml).toMatch(
    /<DataField name="e".*<NumericPredictor name="e".*<OutputField name="class"/s,
  );
  expect(() => builder.putFieldNames("features", ["a"]).buildString()).toThrow(
    '1 field names are given for "features", which has 5 slots',
  );
});

test("verify embeds the rows that score, with recorded answers where the rows hold them", async () => {
  const { builder, rows, expected } = await builderOf();
  const xml = builder.verify(rows).buildString();
  expect(xml).toContain('<ModelVerification recordCount="45"');
  expect(validatePmml(xml).faults).toEqual([]);
  const recorded = [{ ...rows[0], ...expected[0], prediction: 7 }];
  expect(validatePmml(builder.verify(recorded, 1e-6, 1e-6).buildString()).faults).toEqual([
    `ModelVerification, row 1: "prediction" should be 7, but is ${expected[0].prediction}`,
  ]);
});

test("no function that fails on a missing value is given one", async () => {
  const statement = "SELECT exp(x) AS a, pow(x, y) AS b, year(day) AS c FROM __THIS__";
  const stage = new SQLTransformer().setStatement(statement);
  const xml = new PMMLBuilder("x double, y double, day date", stage).buildString();
  const lines = xml.split("\n");
  const depthOf = (line: string) => line.search(/\S/);
  const parents = ["exp", "pow", "dateDaysSinceYear"].map((name) => {
    const at = lines.findIndex((line) => line.includes(`function="${name}"`));
    return lines
      .slice(0, at)
      .findLast((line) => depthOf(line) < depthOf(lines[at]))
      ?.trim();
  });
  expect(parents).toEqual(Array(3).fill('<Apply function="if">'));
});

test("a model that reads no field still lists one, as PMML's schema demands", async () => {
  const { builder } = await builderOf("models-fm-regressor-pairs-only");
  expect(builder.buildString()).not.toContain("<MiningSchema/>");
});

test("beside a margin beyond an int, whole margins are written as doubles", () => {
  const buckets = new Bucketizer()
    .setInputCol("x")
    .setOutputCol("bucket")
    .setSplits([-Infinity, 5, 2 ** 32, Infinity]);
  const file = new PMMLBuilder("x double", PipelineModel.create([buckets])).buildByteArray();
  expect(Buffer.from(file).toString()).toContain('leftMargin="5e+0" rightMargin="4.294967296e+9"');
});
