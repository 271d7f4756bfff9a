import { existsSync, readFileSync } from "node:fs";
import {
  convert,
  InputError,
  OnnxBuilder,
  PipelineModel,
  PMMLBuilder,
  RefusalError,
  SQLTransformer,
} from "pipeport";
import { expect, test } from "vitest";
import { fixture, scratch, succeed } from "../support/pipeport.js";

const CHURN = fixture("spark-4.3", "core-churn-forest", "model");

test("convert gives the command's files and warnings, from a path or from memory", async () => {
  const at = scratch();
  const printed = JSON.parse(
    succeed("convert", CHURN, "-o", at("a.pmml"), "-o", at("a.onnx"), "--json"),
  );
  for (const model of [CHURN, await PipelineModel.load(CHURN)]) {
    const { files, warnings, guessed } = await convert(model, [at("b.pmml"), at("b.onnx")]);
    expect(warnings).toEqual(printed.warnings);
    expect(guessed.map(({ name }) => name)).toEqual(printed.inputs.map(({ name }) => name));
    expect(files.map(({ probeRows }) => probeRows > 200)).toEqual([true, true]);
    for (const format of ["pmml", "onnx"]) {
      expect(readFileSync(at(`b.${format}`)).equals(readFileSync(at(`a.${format}`)))).toBe(true);
    }
  }
});

test("each builder has the warnings that convert gives for its format", async () => {
  const statement = "SELECT year(day) AS y, regexp_replace(s, '[ab]+', '') AS t FROM __THIS__";
  const model = PipelineModel.create([new SQLTransformer().setStatement(statement)]);
  const [at, schema] = [scratch(), "day date, s string"];
  for (const [Builder, file] of [
    [PMMLBuilder, "model.pmml"],
    [OnnxBuilder, "model.onnx"],
  ]) {
    const { warnings } = await convert(model, at(file), { schema, check: false });
    expect(warnings).not.toEqual([]);
    expect(new Builder(schema, model).getWarnings()).toEqual(warnings);
  }
});

test("where one format is refused, neither file is written", async () => {
  const at = scratch();
  const hashing = fixture("spark-4.3", "text-hashing-binary", "model.zip");
  await expect(convert(hashing, [at("m.onnx"), at("m.pmml")])).rejects.toThrow(RefusalError);
  expect(existsSync(at("m.onnx"))).toBe(false);
});

test("no model, no file and an unknown option are input errors", async () => {
  const path = scratch()("m.pmml");
  await expect(convert([], path)).rejects.toThrow(InputError);
  await expect(convert(CHURN, [])).rejects.toThrow(InputError);
  await expect(convert(CHURN, path, { pmmlOptions: { compat: true } })).rejects.toThrow(/compact/);
});
