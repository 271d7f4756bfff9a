import { buildArtifact } from "@pipeport/conformance";
import { nodesOf, ops, rootsOf } from "@pipeport/plan";
import {
  FeatureHasher,
  LogisticRegressionModel,
  PMMLBuilder,
  SQLTransformer,
  VectorAssembler,
} from "pipeport";
import { expect, test } from "vitest";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { answersIn, loadCase, pipelineOf } from "../support/forms.js";

async function xmlOf(name: string, ...columns: string[]) {
  const { model, schema } = await loadCase(name);
  return new PMMLBuilder(schema, model).select(...columns).buildString();
}

const modelsIn = (xml: string) => [...new Set(xml.match(/(?<=<)\w*(Model|Network)(?= )/g))];
const sql = (list: string) => new SQLTransformer().setStatement(`SELECT ${list} FROM __THIS__`);
const BOTH = ["prediction", "probability"];

test.each([
  ["core-tree-classifier-continuous", [...BOTH, "rawPrediction"], ["TreeModel"]],
  [
    "core-churn-forest",
    [...BOTH, "rawPrediction", "predicted_outcome"],
    ["MiningModel", "TreeModel"],
  ],
  ["core-gbt-regressor", ["prediction"], ["MiningModel", "TreeModel"]],
  ["core-indexer-keep", BOTH, ["RegressionModel"]],
  ["models-perceptron", BOTH, ["NeuralNetwork"]],
  ["models-isotonic-increasing", ["prediction"], ["RegressionModel"]],
])("%s is one model with its target", async (name, columns, models) => {
  const xml = await xmlOf(name, ...columns);
  expect(modelsIn(xml)).toEqual(models);
  expect(xml).not.toContain("modelChain");
  expect(xml.match(/usageType="target"/g)).toHaveLength(1);
});

test("a clustering is one model", async () => {
  expect(modelsIn(await xmlOf("models-k-means", "prediction"))).toEqual(["ClusteringModel"]);
});

test("trees that are added as floats give the same bits as one forest and link by link", async () => {
  const { model, schema, rows } = await loadCase("boosters-xgboost-regressor");
  const xml = await xmlOf("boosters-xgboost-regressor", "prediction");
  const expected = await answersIn("pipeline", model, { schema, select: ["prediction"] }, rows);
  const forests = [];
  for (const text of [xml, xml.replaceAll("roundToFloat", "rounded")]) {
    const plan = readPmml(text).plan(["prediction"]);
    forests.push(nodesOf(rootsOf(plan)).filter(({ kind }) => kind === "trees").length);
    expect(await answersIn("pipeline", { compile: () => ({ plan }) }, { schema }, rows)).toEqual(
      expected,
    );
  }
  expect(forests).toEqual([1, 5]);
});

test("margins need a chain", async () => {
  const xml = await xmlOf("core-indexer-keep", ...BOTH, "rawPrediction");
  expect(xml).toContain("modelChain");
});

test.each([
  ["with no intercept", "core-logistic-binary-alone"],
  ["of many classes on features that nothing vets", "features-formula-string-label"],
])("a classifier %s decides on its margins, in a chain", async (_, name) => {
  expect(await xmlOf(name, ...BOTH)).toContain("modelChain");
});

test("a forest inside a chain has a target of its own, where PMML4S finds its classes", async () => {
  expect(await xmlOf("models-forest-thresholds", ...BOTH)).toMatch(
    /<Segment id="1">\s*<True\/>\s*<MiningModel [^>]*>\s*<MiningSchema>\s*<MiningField name="mostVoted" usageType="target"/,
  );
});

test("the standard's own means come before Apply", async () => {
  expect(await xmlOf("models-isotonic-increasing", "prediction")).toContain("<NormContinuous ");
  expect(await xmlOf("core-churn-forest", "prediction")).toContain(
    '<MiningField name="income" missingValueReplacement="3745.3"',
  );
});

test("a check is named for what it tests, and is not made twice", async () => {
  const names = (await xmlOf("core-churn-forest", "prediction")).match(
    /(?<=DerivedField name=")[^"]+/g,
  );
  expect(names).toContain("isMissing(age)");
  expect(names.filter((name) => name.includes("#"))).toEqual([]);
});

test("each node has as many records as its children", async () => {
  const open = [{ records: 0, below: 0 }];
  let branches = 0;
  const xml = await xmlOf("core-churn-forest", "prediction");
  for (const [tag, count] of xml.matchAll(/<Node [^>]*recordCount="([^"]+)"|<\/Node>/g)) {
    if (tag !== "</Node>") {
      open.at(-1).below += Number(count);
      open.push({ records: Number(count), below: 0 });
      continue;
    }
    const { records, below } = open.pop();
    if (below > 0) branches++;
    expect(below || records).toBe(records);
  }
  expect(branches).toBeGreaterThan(10);
});

test("a category that is encoded twice has one coefficient, their sum", () => {
  const inputs = [{ name: "c", type: { kind: "string" } }];
  const hot = () => ops.oneHot(index, 2);
  const index = ops.indexOf(ops.input("c", inputs[0].type), ["a", "b"], 2);
  const value = ops.dot(ops.concat([hot(), hot()]), Float64Array.of(1, 2, 10, 20));
  const stage = { uid: "m", className: "M", position: 1, of: 1, isModel: true };
  const outputs = [{ name: "y", type: { kind: "double" }, value, missing: ops.FALSE }];
  const plan = {
    inputs,
    outputs,
    guards: [],
    columns: [],
    targets: [],
    origins: new Map([[value, stage]]),
  };
  expect(String(buildArtifact(plan, "pmml").file).match(/<CategoricalPredictor .*/g)).toEqual([
    '<CategoricalPredictor name="c" value="a" coefficient="11"/>',
    '<CategoricalPredictor name="c" value="b" coefficient="22"/>',
  ]);
});

test("a constant is in a form that PMML4S reads whole", () => {
  const builder = new PMMLBuilder("s string", sql("regexp_replace(s, '[ab][cd]', '') AS y"));
  expect(builder.buildString()).toMatch(/<!\[CDATA\[\[.*\]\]\]>.*"trimBlanks"/s);
  expect(builder.build().end()).toContain("<![CDATA[");
});

test.each([
  ["day date", "year(day)", "scorerLacksDates"],
  ["x double", "CAST(x AS STRING)", "scorerMisprintsNumbers"],
])("with %s, %s has the file test its scorer first", (schema, expression, field) => {
  const builder = new PMMLBuilder(schema, sql(`${expression} AS y`));
  expect(builder.getWarnings().join()).toContain("so PMML4S scores no row");
  expect(builder.buildString()).toContain(`<DerivedField name="${field}" displayName="invalid: `);
});

test.each([
  ["x float", "x"],
  ["x double", "CAST(x AS FLOAT)"],
])(
  "with %s, %s is right in a scorer that holds a float as a double",
  async (schema, expression) => {
    const text = new PMMLBuilder(schema, sql(`CAST(${expression} AS DOUBLE) AS y`)).buildString();
    const given = [0.1, -7.9, 2 ** 24 + 1, 2 ** 24 + 3, 1e38, Infinity];
    const asDoubles = text
      .replaceAll('dataType="float"', 'dataType="double"')
      .replace(/<Header.*<\/Header>/s, "<Header/>");
    const plan = readPmml(asDoubles).plan(["y"]);
    const answers = await answersIn(
      "pipeline",
      { compile: () => ({ plan }) },
      {},
      given.map((x) => ({ x })),
    );
    expect(answers.map(({ y }) => Number(y))).toEqual(given.map(Math.fround));
  },
);

test.each([[BOTH], [["rawPrediction", ...BOTH]]])(
  "infinite features that cancel leave %s as the engine does",
  async (select) => {
    const coefficientMatrix = { rows: [Float64Array.of(1, -2)], columnCount: 2 };
    const model = pipelineOf(
      sql("exp(x) AS a, exp(z) AS b"),
      new VectorAssembler().setInputCols(["a", "b"]).setOutputCol("features"),
      new LogisticRegressionModel({
        coefficientMatrix,
        interceptVector: Float64Array.of(0.1),
        isMultinomial: false,
      }),
    );
    const rows = [{ x: 1000, z: 1000 }];
    const [answer] = await answersIn("pmml", model, { schema: "x double, z double", select }, rows);
    expect([answer.prediction, [...answer.probability].map(Number)]).toEqual([
      0,
      [Number.NaN, Number.NaN],
    ]);
  },
);

test("an infinite feature before a softmax makes the row invalid, by one test of them all", async () => {
  const coefficientMatrix = {
    rows: [1, -2, 3].map((weight) => Float64Array.of(weight)),
    columnCount: 1,
  };
  const interceptVector = Float64Array.of(0.1, 0.2, 0.3);
  const model = pipelineOf(
    new VectorAssembler().setInputCols(["x"]).setOutputCol("features"),
    new LogisticRegressionModel({ coefficientMatrix, interceptVector, isMultinomial: true }),
  );
  const options = { schema: "x double", select: BOTH };
  const rows = [Infinity, -Infinity, 2].map((x) => ({ x }));
  expect((await answersIn("pmml", model, options, rows)).map((row) => row.$status)).toEqual([
    "invalid",
    "invalid",
    undefined,
  ]);
});

test("a feature that cannot be negative and only lowers margins needs no such test", async () => {
  expect(await xmlOf("models-bayes-multinomial", ...BOTH)).not.toContain("is infinite");
});

test("a float is made a double before anything is computed from it", async () => {
  const model = pipelineOf(sql("sqrt(f) AS y"));
  expect(await answersIn("pmml", model, { schema: "f float" }, [{ f: 2 }])).toEqual([
    { y: Math.SQRT2 },
  ]);
});

test("a hasher at its default width is written where it takes numbers, and refused for text", () => {
  const columnCount = 2 ** 18;
  const coefficientMatrix = { rows: [new Float64Array(columnCount).fill(0.5)], columnCount };
  const builderFor = (...names: string[]) =>
    new PMMLBuilder(
      "x double, z double, s string",
      pipelineOf(
        new FeatureHasher().setInputCols(names).setOutputCol("features"),
        new LogisticRegressionModel({
          coefficientMatrix,
          interceptVector: Float64Array.of(0.1),
          isMultinomial: false,
        }),
      ),
    );
  expect(
    builderFor("x", "z")
      .buildString()
      .match(/coefficient="0.5"/g),
  ).toHaveLength(2);
  expect(() => builderFor("x", "s").buildString()).toThrow("PMML has no hash function");
});
