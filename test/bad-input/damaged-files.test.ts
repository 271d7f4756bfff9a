import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildArtifact, probeRows } from "@pipeport/conformance";
import { describeSource } from "@pipeport/inspect";
import { readModel, runPasses, validateModel, writeModel } from "@pipeport/onnx-tools";
import { evaluate } from "@pipeport/plan";
import { openSource } from "@pipeport/runtime";
import fc from "fast-check";
import {
  InputError,
  PipeportError,
  PMMLBuilder,
  parseSchema,
  RegexTokenizer,
  readWholeTable,
  SQLTransformer,
  Table,
} from "pipeport";
import { expect, test } from "vitest";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { loadCase } from "../support/forms.js";
import { fixture, scratch, unpack } from "../support/pipeport.js";

// SEED=2 RUNS=2000 npx vitest run test/damaged-files.test.ts looks harder.
const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 25) };
const ODD_NUMBERS = ["-1", "0", "2147483647", "1e400", "0.5", "null", '""', "[]"];

/** Ways to harm a file: cut it off, drop or repeat a stretch, change a byte, or change a number. */
const harm = fc.tuple(fc.nat(4), fc.noBias(fc.nat()), fc.noBias(fc.nat(255)));

function damaged(bytes: Buffer, [way, place, value]: number[]) {
  const at = place % Math.max(1, bytes.length);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  const withNumber = () =>
    Buffer.from(
      after.toString("latin1").replace(/\d+(\.\d+)?/, ODD_NUMBERS[value % ODD_NUMBERS.length]),
      "latin1",
    );
  const rest = [
    () => [],
    () => [after.subarray(1 + (value % 32))],
    () => [after.subarray(0, 1 + (value % 32)), after],
    () => [Buffer.of(value), after.subarray(1)],
    () => [withNumber()],
  ][way]();
  return Buffer.concat([before, ...rest]);
}

/** Each damaged copy must give a result or one of our errors, and some must give the error. */
async function survives(originals: Buffer[], read: (bytes: Buffer, which: number) => unknown) {
  await read(originals[0], 0);
  let errors = 0;
  const property = fc.asyncProperty(
    fc.noBias(fc.nat(originals.length - 1)),
    harm,
    async (which, how) => {
      if (process.env.TRACE)
        writeFileSync(process.env.TRACE, `${expect.getState().currentTestName} ${which} ${how}`);
      try {
        await read(damaged(originals[which], how), which);
      } catch (error) {
        if (!(error instanceof PipeportError)) throw error;
        errors++;
      }
    },
  );
  await fc.assert(property, { ...RUNS, endOnFailure: true });
  expect(errors).toBeGreaterThan(0);
}

test.each([
  "spark-4.3/core-churn-forest",
  "spark-4.3/core-vector-indexer-keep",
  "spark-4.3/features-formula-interactions",
  "spark-4.3/features-pca-model",
  "spark-4.3/models-perceptron",
  "spark-4.3/models-gaussian-mixture",
  "spark-4.3/text-counts-idf",
  "spark-4.3/boosters-xgboost-binary",
  "boosters/xgboost-categorical",
  "boosters/lightgbm-categorical",
  "tensorflow/tf1-estimator-wide-deep",
  "tensorflow/keras-string-lookups",
  "flink-2.3/flink-logistic",
  "flink-2.3/flink-bins-bayes",
  "flink-2.3/flink-text-counts",
])("a damaged file in the saved model %s", async (name) => {
  const root = scratch()("model");
  unpack([fixture(name, "model"), fixture(name, "model.zip")].find(existsSync) ?? "", root);
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" })
    .sort()
    .map((each) => join(root, each))
    .filter((path) => statSync(path).isFile() && statSync(path).size > 0);
  const originals = paths.map((path) => readFileSync(path));
  const schema = parseSchema(readFileSync(fixture(name, "schema.json"), "utf8"));
  await survives(originals, async (bytes, which) => {
    writeFileSync(paths[which], bytes);
    try {
      describeSource(await openSource([root]), { schema });
    } finally {
      writeFileSync(paths[which], originals[which]);
    }
  });
});

/** For a reader that takes a path. */
function survivesOnDisk(path: string, read: (copy: string) => unknown) {
  const copy = scratch()(path.slice(path.lastIndexOf("/") + 1));
  cpSync(path, copy);
  return survives([readFileSync(path)], (bytes) => {
    writeFileSync(copy, bytes);
    return read(copy);
  });
}

test("a damaged zip", () =>
  survivesOnDisk(fixture("spark-3.5/core-churn-forest/model.zip"), (path) => openSource([path])));

test.each([
  ["spark-4.3/core-churn-forest", "input.csv"],
  ["spark-4.3/core-churn-forest", "input.jsonl"],
  ["spark-4.3/core-churn-forest", "input.parquet"],
  ["split/libsvm-forest", "train.libsvm"],
  ["tensorflow/tf1-estimator-linear", "input.tfrecord"],
])("damaged rows: %s/%s", (name, file) => {
  const schema = parseSchema(readFileSync(fixture(name, "schema.json"), "utf8"));
  return survivesOnDisk(fixture(name, file), async (path) => {
    const table = await readWholeTable(path, schema);
    table.toRows();
    // A row that cannot be read is reported, and not thrown.
    if (table.faults.size > 0) throw new InputError("A row has a fault.");
  });
});

test.each([
  "core-churn-forest",
  "models-perceptron",
  "models-k-means",
  "text-counts-idf",
  "sql-strings",
])("damaged PMML of %s", async (name) => {
  const { schema, model } = await loadCase(name);
  await survives([Buffer.from(new PMMLBuilder(schema, model).buildString())], (bytes) => {
    const plan = readPmml(bytes).plan();
    evaluate(plan, probeRows(plan));
  });
});

test.each([
  "skl2onnx-columns-zipmap",
  "torch-control-flow",
  "trap-local-functions",
  "trap-negative-step-slices",
])("damaged ONNX of %s", (name) =>
  survives([readFileSync(fixture("onnx", name, "model.onnx"))], (bytes) => {
    const model = readModel(bytes, name);
    if (validateModel(model).faults.length === 0) writeModel(runPasses(model, {}).model);
  }),
);

test.each(["arithmetic", "casts", "conditionals", "dates", "rounding", "strings", "subquery"])(
  "a damaged SQL statement of %s",
  async (name) => {
    const { schema, model } = await loadCase(`sql-${name}`);
    await survives([Buffer.from(model.stages[0].getStatement())], (bytes) => {
      const { plan } = new SQLTransformer().setStatement(String(bytes)).compile({ schema });
      buildArtifact(plan, "pmml");
    });
  },
);

test("a damaged regular expression", () =>
  survives(
    [
      Buffer.from(
        String.raw`(?i)(?<word>[\p{L}&&[^aeiou]]{2,15}?)|\Q.*\E\x41\u00e9(?:\d++|[0-9\s-]{3})$`,
      ),
    ],
    (bytes) =>
      new RegexTokenizer()
        .setInputCol("text")
        .setOutputCol("words")
        .setPattern(String(bytes))
        .transform(Table.fromRows([{ text: "some text" }], "text string")),
  ));

test("a damaged schema", () =>
  survives(
    [
      Buffer.from("struct<a:array<decimal(10,2)>,`b c`:vector(12),d:int>"),
      readFileSync(fixture("split/libsvm-forest/schema.json")),
    ],
    (bytes) => parseSchema(String(bytes)),
  ));
