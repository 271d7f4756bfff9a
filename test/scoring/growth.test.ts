import { writeFileSync } from "node:fs";
import { ImputerModel, SQLTransformer, VectorAssembler } from "pipeport";
import { expect, test } from "vitest";
import { pipelineOf } from "../support/forms.js";
import { jsonLines, scratch, succeed } from "../support/pipeport.js";

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at);

test("5,000 columns with no schema get the same answer from each file", async () => {
  const at = scratch();
  const names = upTo(5000).map((column) => `c${column}`);
  const filled = names.map((name) => `${name}f`);
  await pipelineOf(
    new ImputerModel({ surrogates: new Map(names.map((name, column) => [name, column + 0.5])) })
      .setStrategy("median")
      .setInputCols(names)
      .setOutputCols(filled),
    new VectorAssembler().setInputCols(filled).setOutputCol("v"),
  ).save(at("model"));
  writeFileSync(at("rows.csv"), `${names}\n${names.map((_, column) => (column % 2 ? "" : -1))}\n`);
  const v = names.map((_, column) => (column % 2 ? column + 0.5 : -1));
  const rows = ["-i", at("rows.csv"), "--select", "v"];

  expect(jsonLines(succeed("score", at("model"), ...rows))).toEqual([{ v }]);
  const record = Object.fromEntries(names.map((name, column) => [name, column % 2 ? null : -1]));
  writeFileSync(at("rows.jsonl"), JSON.stringify(record));
  const asJson = ["-i", at("rows.jsonl"), "--select", "v"];
  expect(jsonLines(succeed("score", at("model"), ...asJson))).toEqual([{ v }]);
  succeed("convert", at("model"), "--select", "v", "-o", at("m.onnx"));
  expect(jsonLines(succeed("score", at("m.onnx"), ...rows))).toEqual([{ v }]);
});

test("1,000 stages, each of which reads the one before, are described, converted and scored", async () => {
  const at = scratch();
  const stages = upTo(1000).map((step) =>
    new SQLTransformer().setStatement(
      `SELECT *, x${step} * 1.001 + 0.5 AS x${step + 1} FROM __THIS__`,
    ),
  );
  await pipelineOf(...stages).save(at("model"));
  writeFileSync(at("rows.csv"), "x0\n2\n");
  const flags = ["--schema", "x0 double", "--select", "x1000"];
  const x1000 = expect.closeTo(
    stages.reduce((x) => x * 1.001 + 0.5, 2),
    9,
  );

  expect(succeed("inspect", at("model"))).toContain(stages[999].uid);
  succeed("convert", at("model"), ...flags, "-o", at("m.onnx"), "-o", at("m.pmml"));
  for (const model of [[at("model"), ...flags], [at("m.onnx")], [at("m.pmml")]])
    expect(jsonLines(succeed("score", ...model, "-i", at("rows.csv")))).toMatchObject([{ x1000 }]);
});
