import { expect, test } from "vitest";
import { fixture, jsonLines, scratch, succeed } from "../support/pipeport.js";

const churn = (name: string) => fixture("spark-4.3", "core-churn-forest", name);

test("--class-label gives one label from the pipeline and from each file", () => {
  const at = scratch();
  const schema = ["--schema", churn("schema.json")];
  succeed(
    "convert",
    churn("model"),
    ...schema,
    "-o",
    at("m.pmml"),
    "-o",
    at("m.onnx"),
    "--no-check",
  );
  const rows = ["-i", churn("input.jsonl"), "--on-invalid", "skip"];
  const labels = jsonLines(
    succeed("score", at("m.pmml"), ...rows, "--select", "pmml(prediction)"),
  ).map((row) => row["pmml(prediction)"]);
  expect(new Set(labels).size).toBe(2);
  for (const model of [[churn("model"), ...schema], [at("m.pmml")], [at("m.onnx")]]) {
    const scored = jsonLines(succeed("score", ...model, ...rows, "--class-label"));
    expect(scored.map((row) => row.predictedLabel)).toEqual(labels);
    expect(Object.keys(scored[0])).toContain("probability");
  }
});
