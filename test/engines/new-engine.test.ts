import { readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { main } from "../../packages/cli/src/main.js";
import { readJsonLines, scratch, writeLines } from "../support/pipeport.js";

// The one line that adds an engine.
vi.mock("../../packages/runtime/src/engines.js", async (listed) => ({
  ENGINES: [...(await listed()).ENGINES, (await import("./toy-engine.js")).toy],
}));

async function run(...words: string[]) {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const status = await main(words);
  const stdout = write.mock.calls.map(([text]) => text).join("");
  write.mockRestore();
  return { status, stdout };
}

const ANSWERS = [
  { size: "small", twice: 2 },
  { size: "large", twice: 6 },
];

function toyFiles() {
  const at = scratch();
  const quiet = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => quiet.mockRestore());
  writeFileSync(at("model"), "toy 2.5 small large");
  writeLines(at("rows.jsonl"), [{ x: 1 }, { x: 3 }]);
  return at;
}

test("a model of a new engine is inspected", async () => {
  const { stdout } = await run("inspect", toyFiles()("model"), "--json");
  expect(JSON.parse(stdout)).toMatchObject({
    kind: "toy",
    facts: { cut: "2.5", engine: "toy 1", classes: "small, large" },
    inputs: [{ name: "x", type: "double" }],
  });
});

test("it is converted, and each form scores alike", async () => {
  const at = toyFiles();
  expect((await run("convert", at("model"), "-o", at("m.pmml"), "-o", at("m.onnx"))).status).toBe(
    0,
  );
  for (const form of ["model", "m.pmml", "m.onnx"]) {
    await run("score", at(form), "-i", at("rows.jsonl"), "-o", at(`${form}.jsonl`));
    expect(readJsonLines(at(`${form}.jsonl`))).toEqual(ANSWERS);
  }
});

test("a lone target whose prediction is a label is a classifier in PMML, and has its class label", async () => {
  const at = toyFiles();
  expect((await run("convert", at("model"), "--select", "size", "-o", at("m.pmml"))).status).toBe(
    0,
  );
  expect(readFileSync(at("m.pmml"), "utf8")).toContain('functionName="classification"');
  const rows = ["-i", at("rows.jsonl"), "-o", at("out.jsonl"), "--class-label"];
  expect((await run("score", at("m.pmml"), ...rows)).status).toBe(0);
  expect(readJsonLines(at("out.jsonl"))).toEqual(
    ANSWERS.map(({ size }) => ({ size, predictedLabel: size })),
  );
});

test("it is verified in each form, and fails where its answers differ", async () => {
  const at = toyFiles();
  const verify = async (answers: object[]) => {
    const expected = writeLines(at("expected.jsonl"), answers);
    const words = ["-i", at("rows.jsonl"), "--expected", expected, "--json"];
    return JSON.parse((await run("verify", at("model"), ...words)).stdout);
  };
  expect(await verify(ANSWERS)).toMatchObject({ passed: 3, failed: 0 });
  expect(await verify(ANSWERS.toReversed())).toMatchObject({ passed: 0, failed: 3 });
});
