import { existsSync, readFileSync } from "node:fs";
import { buildArtifact } from "@pipeport/conformance";
import { planScorer } from "@pipeport/plan";
import { fileSource, scorerOf } from "@pipeport/runtime";
import { PipelineModel, parseSchema, Table } from "pipeport";
import { expectAnswers, fixture, readJsonLines } from "./pipeport.js";

/** A fixture's model, schema, rows and recorded answers. */
export async function loadCase(name: string, folder = "spark-4.3") {
  const at = (file: string) => fixture(folder, name, file);
  const path = existsSync(at("model")) ? at("model") : at("model.zip");
  return {
    path,
    model: await PipelineModel.load(path),
    schema: parseSchema(readFileSync(at("schema.json"), "utf8")),
    select: JSON.parse(readFileSync(at("case.json"), "utf8")).outputs,
    rows: readJsonLines(at("input.jsonl")),
    expected: readJsonLines(at("expected.jsonl")),
  };
}

export function pipelineOf(...stages) {
  return PipelineModel.create(stages);
}

/** The answers of the pipeline itself, or of the file that it is written as. */
export async function answersIn(form: string, model, options, rows, pmml = {}) {
  const { plan } = model.compile(options);
  const select = plan.outputs.map(({ name }) => name);
  const scorer =
    form === "pipeline"
      ? planScorer(plan)
      : await scorerOf(await fileSource(form, buildArtifact(plan, form, pmml).file, form), {
          select,
        });
  return (await scorer.score(Table.fromRows(rows, plan.inputs))).toRows();
}

/** A file has one value for a null number and NaN. The pipeline must tell them apart. */
export function asFilesGive(rows) {
  const merged = (cell) => (Array.isArray(cell) ? cell.map(merged) : (cell ?? Number.NaN));
  return rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, merged(cell)])),
  );
}

export async function expectInEveryForm(
  model,
  options,
  rows,
  expected,
  forms = ["pipeline", "pmml", "onnx"],
) {
  for (const form of forms) {
    const wanted = form === "pipeline" ? expected : asFilesGive(expected);
    const answers = await answersIn(form, model, options, rows);
    expectAnswers(
      { [form]: form === "pipeline" ? answers : asFilesGive(answers) },
      { [form]: wanted },
    );
  }
}

export const SKIPPED = { $status: "skipped" };
export const INVALID = { $status: "invalid" };
