import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import {
  convert,
  IndexToString,
  PipelineModel,
  PMMLBuilder,
  StringIndexerModel,
  Table,
  VectorAssembler,
} from "pipeport";
import { describe, expect, test } from "vitest";
import { expectInEveryForm, loadCase, pipelineOf } from "../support/forms.js";
import {
  expectAnswers,
  fixture,
  jsonLines,
  pipeport,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";

const CHURN = (name: string) => fixture("spark-4.3/core-churn-forest", name);
const FOREST = "model/stages/5_RandomForestClassifier_d753697d117c";

function copyOfChurn() {
  const at = scratch();
  cpSync(CHURN("model"), at("model"), { recursive: true });
  const partIn = (folder: string) =>
    at(
      folder,
      readdirSync(at(folder)).find((name) => name.startsWith("part-")),
    );
  const edit = (folder: string, change: (text: string) => string) => {
    const path = partIn(`${folder}/metadata`);
    writeFileSync(path, change(readFileSync(path, "utf8")));
  };
  return { at, partIn, edit };
}

describe("convert", () => {
  test("with no schema, both files give Spark's answers to a CSV file", () => {
    const at = scratch();
    const { stderr } = pipeport("convert", CHURN("model"), "-o", at("m.pmml"), "-o", at("m.onnx"));
    expect(stderr).toContain("the inputs are taken to be: income double, plan string");
    expect(stderr).not.toContain("Warning");
    for (const file of ["m.pmml", "m.onnx"]) {
      const scores = succeed(
        "score",
        at(file),
        "--input",
        CHURN("input.csv"),
        "--on-invalid",
        "mark",
      );
      expectAnswers(jsonLines(scores), readJsonLines(CHURN("expected.jsonl")));
    }
  });

  test("the same input gives the same bytes", () => {
    const at = scratch();
    for (const name of ["a", "b"])
      succeed("convert", CHURN("model"), "-o", at(`${name}.pmml`), "-o", at(`${name}.onnx`));
    for (const format of ["pmml", "onnx"])
      expect(readFileSync(at(`a.${format}`))).toEqual(readFileSync(at(`b.${format}`)));
  });

  test("sample rows give the types, so an integer column is filled with an integer", () => {
    const at = scratch();
    const source = (name: string) => fixture("spark-4.3/core-imputer-strategies", name);
    const report = succeed(
      "convert",
      source("model.zip"),
      "--sample",
      source("input.jsonl"),
      "-o",
      at("m.pmml"),
      "--json",
    );
    expect(JSON.parse(report).inputs).toEqual([
      { name: "income", type: "double" },
      { name: "children", type: "integer" },
    ]);
  });

  test("a refusal of one format writes neither", () => {
    const at = scratch();
    const model = fixture("spark-4.3/text-hashing-logistic/model.zip");
    const { status, stderr } = pipeport("convert", model, "-o", at("m.onnx"), "-o", at("m.pmml"));
    expect(stderr).toMatch(
      /Cannot write PMML: stage 2 of 3, HashingTF_\w+, hashes text.*\nWrite ONNX instead/,
    );
    expect([status, readdirSync(at())]).toEqual([3, []]);
  });

  test("every unknown stage is listed in one refusal", () => {
    const { at, edit } = copyOfChurn();
    for (const stage of ["1_Imputer_157391f3ebb4", "3_OneHotEncoder_4b81db3c7a29"]) {
      edit(`model/stages/${stage}`, (text) =>
        text.replace("org.apache.spark.ml.feature", "com.example"),
      );
    }
    const { status, stderr } = pipeport("convert", at("model"), "-o", at("m.pmml"));
    expect(stderr).toMatch(
      /stage 2 of 7.*com.example.ImputerModel.*\n.*stage 4 of 7.*com.example.OneHotEncoderModel/,
    );
    expect(status).toBe(3);
  });

  test("a newer Spark is reported", () => {
    const { at, edit } = copyOfChurn();
    edit(FOREST, (text) => text.replace('"4.3.0"', '"5.0.0"'));
    const { status, stderr } = pipeport("convert", at("model"), "-o", at("m.pmml"));
    expect(stderr).toContain("saved by spark 5.0.0, which is newer");
    expect(status).toBe(0);
  });

  test("inspect says which stage cannot go to which format", () => {
    const { stages } = JSON.parse(
      succeed("inspect", fixture("spark-4.3/text-hashing-logistic/model.zip"), "--json"),
    );
    expect(stages.map(({ formats }) => formats)).toEqual([
      { pmml: "yes", onnx: "yes" },
      { pmml: "no: it hashes text, and PMML has no hash function", onnx: "yes" },
      { pmml: "yes", onnx: "yes" },
    ]);
  });
});

describe("bad input", () => {
  const SCHEMA =
    "plan string, region string, channel string, age int, tenure int, calls int, spend double, income double, autopay boolean";
  test.each([
    [
      "a cut-off part file",
      ({ partIn }) => truncateSync(partIn(`${FOREST}/data`), 900),
      /part-00000.*parquet is cut off/,
    ],
    [
      "a missing part file",
      ({ partIn }) => rmSync(partIn(`${FOREST}/data`)),
      /RandomForest\w+.data has no part file/,
    ],
    [
      "cut-off metadata",
      ({ partIn }) => truncateSync(partIn(`${FOREST}/metadata`), 50),
      /part-00000.* is not valid JSON/,
    ],
    [
      "a missing stage",
      ({ at }) => rmSync(at(FOREST), { recursive: true }),
      /5_RandomForest\w+ is missing/,
    ],
    [
      "a folder that is no model",
      ({ at }) => rmSync(at("model/metadata"), { recursive: true }),
      /model is not a model/,
    ],
    [
      "a param out of range",
      ({ edit }) => edit(FOREST, (text) => text.replace('"maxDepth":4', '"thresholds":[1]')),
      /1 thresholds for 2 classes/,
    ],
    [
      "an unfitted pipeline",
      ({ edit }) => edit("model", (text) => text.replace("PipelineModel", "Pipeline")),
      /that is not fitted/,
    ],
    [
      "a schema that lacks a column",
      () => SCHEMA.replace("spend", "spent"),
      /needs the column "spend".*Did you mean "spent"/,
    ],
    [
      "a schema with a wrong type",
      () => SCHEMA.replace("age int", "age string"),
      /"age", but its type is string/,
    ],
    [
      "a schema with no such type",
      () => SCHEMA.replace("age int", "age intt"),
      /"intt" is not a column type/,
    ],
  ])("%s gets one clear message", (_name, damage, message) => {
    const copy = copyOfChurn();
    const schema = damage(copy) ?? SCHEMA;
    const { status, stderr } = pipeport(
      "convert",
      copy.at("model"),
      "--schema",
      schema,
      "-o",
      copy.at("m.pmml"),
    );
    expect(stderr).toMatch(message);
    expect(stderr.trim()).not.toContain("\n");
    expect([status, existsSync(copy.at("m.pmml"))]).toEqual([2, false]);
  });

  test("a file that cannot be written leaves the other unwritten", () => {
    const at = scratch();
    mkdirSync(at("taken.onnx"));
    const { status, stderr } = pipeport(
      "convert",
      CHURN("model"),
      "-o",
      at("m.pmml"),
      "-o",
      at("taken.onnx"),
    );
    expect(stderr).toContain("taken.onnx: it is a folder");
    expect([status, readdirSync(at())]).toEqual([2, ["taken.onnx"]]);
  });

  test("odd labels and column names come through both formats unchanged", async () => {
    const labels = [
      'say "hi"',
      "<b>&amp;",
      " two  blanks ",
      "a.b",
      "île 寿司 😀",
      "tab\there\r\n",
      "back\\",
      "",
      "007",
    ];
    const [name, index, output] = ['the "x" <&> a.b', "índice & co", "étiquette <1>"];
    const model = pipelineOf(
      new StringIndexerModel(labels).setInputCol(name).setOutputCol(index),
      new IndexToString().setInputCol(index).setOutputCol(output),
    );
    const rows = labels.map((label) => ({ [name]: label }));
    const expected = labels.map((label, at) => ({ [index]: at, [output]: label }));
    await expectInEveryForm(model, { select: [index, output] }, rows, expected);
  });
});

describe("a model fitted on a LibSVM file", () => {
  test.each(["libsvm-forest", "libsvm-linear-short", "libsvm-logistic"])(
    "%s, joined to its features, scores raw rows",
    (name) => {
      const [at, source] = [scratch(), (file: string) => fixture("split", name, file)];
      succeed(
        "convert",
        source("features.zip"),
        source("model.zip"),
        "--schema",
        source("raw.schema.json"),
        "-o",
        at("m.pmml"),
        "-o",
        at("m.onnx"),
      );
      for (const file of ["m.pmml", "m.onnx"]) {
        const scores = succeed(
          "score",
          at(file),
          "--input",
          source("raw.csv"),
          "--on-invalid",
          "mark",
        );
        expectAnswers(jsonLines(scores), readJsonLines(source("raw.expected.jsonl")));
      }
      for (const field of JSON.parse(readFileSync(source("raw.schema.json"), "utf8")).fields) {
        expect(readFileSync(at("m.pmml"), "utf8")).toMatch(
          new RegExp(`<DataField name="${field.name}" optype="\\w+" dataType="${field.type}"`),
        );
      }
    },
  );

  const MODEL = fixture("split/libsvm-logistic/model.zip");
  const NAMES = [..."abcdefghij"];

  test("alone, its fields are the slots, and it scores its own training file", () => {
    const at = scratch();
    succeed("convert", MODEL, "-o", at("m.pmml"));
    expect(readFileSync(at("m.pmml"), "utf8")).toContain('<DataField name="features[9]"');
    const [fromModel, fromFile] = [MODEL, at("m.pmml")].map((model) =>
      jsonLines(succeed("score", model, "-i", fixture("split/libsvm-logistic/train.libsvm"))),
    );
    expect(fromModel).toHaveLength(200);
    expectAnswers(fromFile, fromModel);
  });

  test("flags name its features and classes, and a wrong width gives both widths", () => {
    const at = scratch();
    succeed(
      "convert",
      MODEL,
      "--feature-names",
      NAMES.join(),
      "--label",
      "Species=setosa,versicolor,virginica",
      "-o",
      at("m.pmml"),
    );
    expect(readFileSync(at("m.pmml"), "utf8")).toMatch(
      /DataField name="j".*DataField name="Species".*"probability\(virginica\)"/s,
    );
    const { status, stderr } = pipeport(
      "convert",
      MODEL,
      "--feature-names",
      "a,b,c",
      "-o",
      at("n.pmml"),
    );
    expect([status, stderr]).toEqual([
      2,
      '3 features are named, but the model\'s "features" has 10.\n',
    ]);
  });

  test("hand-built stages name them in code", async () => {
    const { model, rows, expected } = await loadCase("libsvm-logistic", "split");
    const label = new StringIndexerModel("label", ["x", "y", "z"])
      .setInputCol("Species")
      .setOutputCol("label");
    const assembler = new VectorAssembler().setInputCols(NAMES).setOutputCol("features");
    const named = PipelineModel.create("named", [label, assembler, model]);
    const row = Object.fromEntries(NAMES.map((name, at) => [name, rows[0].features[at]]));
    expectAnswers(named.transform(Table.fromRows([row])).toRows(), [
      { ...row, ...rows[0], ...expected[0] },
    ]);
    expect(new PMMLBuilder(undefined, named).buildString()).toContain('name="probability(z)"');
    assembler.setInputCols(["a", "b"]);
    expect(() => named.transformSchema("a double, b double")).toThrow(
      'was fitted on 10 features, but "features" has 2',
    );
  });
});

test.each(["random-50", "random-63"])(
  "the probe rows of %s are values of their columns' types",
  (name) => {
    const at = (file: string) => fixture("random", name, file);
    expect(
      succeed("convert", at("model.zip"), "--schema", at("schema.json"), "-o", scratch()("m.onnx")),
    ).toContain("agrees");
  },
);

test("the bundled command writes the bytes that the library writes, patterns and all", async () => {
  const [at, folder] = [scratch(), fixture("spark-4.3", "text-counts-idf")];
  const model = ["model", "model.zip"].map((name) => `${folder}/${name}`).find(existsSync);
  succeed("convert", model, "-o", at("command.onnx"));
  await convert(model, [at("library.onnx")]);
  expect(readFileSync(at("command.onnx")).equals(readFileSync(at("library.onnx")))).toBe(true);
  expect(readFileSync(at("library.onnx"), "utf8")).toContain("々");
});
