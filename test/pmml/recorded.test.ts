import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { validatePmml } from "../../packages/engines/pmml/src/validate.js";
import { answersIn } from "../support/forms.js";
import { expectAnswers, fixture, readJsonLines } from "../support/pipeport.js";

const formsOf = (text: string) => {
  const plan = readPmml(text).plan();
  return (form: string, rows) => answersIn(form, { compile: () => ({ plan }) }, {}, rows);
};

describe("JPMML-Evaluator's answers", () => {
  const rows = readJsonLines(fixture("pmml", "input.jsonl"));
  const names = readdirSync(fixture("pmml")).filter((name) => name.endsWith(".pmml"));

  test.each(names)("%s, scored as it is and as ONNX", async (name) => {
    const text = readFileSync(fixture("pmml", name), "utf8");
    expect(validatePmml(text).faults).toEqual([]);
    const recorded = readJsonLines(fixture("pmml", name.replace(/pmml$/, "jsonl")));
    // A null stands for a row that the evaluator threw on.
    const known = [...recorded.keys()].filter((at) => recorded[at] !== null);
    expect(known.length).toBeGreaterThanOrEqual(15);
    const columns = Object.keys(recorded[known[0]]);
    const picked = (row) => Object.fromEntries(columns.map((key) => [key, row[key] ?? Number.NaN]));
    const score = formsOf(text);
    for (const form of ["pipeline", "onnx"]) {
      const answers = await score(form, rows);
      expectAnswers(
        { [form]: known.map((at) => picked(answers[at])) },
        { [form]: known.map((at) => picked(recorded[at])) },
      );
    }
  });
});

function rowsOf(name: string) {
  const [json, csv] = ["input.jsonl", "input.csv"].map((file) =>
    fixture("pmml-faults", name, file),
  );
  if (existsSync(json)) return readJsonLines(json);
  const [header, ...lines] = readFileSync(csv, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return lines.map((cells) =>
    Object.fromEntries(header.map((column, at) => [column, cells[at] || null])),
  );
}

test.each(readdirSync(fixture("pmml-faults")))("%s follows the standard", async (name) => {
  const rows = rowsOf(name);
  const score = formsOf(readFileSync(fixture("pmml-faults", name, "model.pmml"), "utf8"));
  const expected = readJsonLines(fixture("pmml-faults", name, "expected.jsonl"));
  for (const form of ["pipeline", "onnx"]) {
    if (form === "onnx" && name === "output-named-row-status") {
      await expect(score(form, rows)).rejects.toThrow(/"row_status" the name of another value/);
      continue;
    }
    const answers = await score(form, rows);
    const compared = (row, at) => Object.keys(expected[at]).map((column) => row[column]);
    expectAnswers(answers.map(compared), expected.map(compared));
  }
});
