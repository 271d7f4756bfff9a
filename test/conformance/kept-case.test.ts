import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { saveSparkStatement } from "../../packages/tester/src/cases.js";
import { fixture, pipeport, scratch, succeed, writeLines } from "../support/pipeport.js";

const CHURN = fixture("spark-4.3/core-churn-forest");
/** No double holds it, so a file has no answer where the engine has. */
const HUGE = "9007199254740993";

function caseOf(ids: string[], about: object) {
  const at = scratch();
  saveSparkStatement(at("case/model"), "SELECT *, id % 10 AS y FROM __THIS__", "4.3.0");
  writeFileSync(at("case/schema.json"), "id long");
  writeFileSync(at("case/case.json"), JSON.stringify({ outputs: ["y"], ...about }));
  const [rows, answers] = [ids.map((id) => ({ id })), ids.map((id) => ({ y: Number(id.at(-1)) }))];
  writeLines(at("case/input.jsonl"), rows);
  writeLines(at("case/expected.jsonl"), answers);
  return at;
}

function converted(at: (name: string) => string, statement: string, name: string) {
  saveSparkStatement(at("other"), `SELECT *, ${statement} FROM __THIS__`, "4.3.0");
  const flags = ["--schema", "id long, more long", "--ansi"];
  succeed("convert", at("other"), ...flags, "-o", at(name));
  return at(name);
}

describe.each(["onnx", "pmml"])("a deployed %s file", (format) => {
  test("is checked against the case's answers", () => {
    const at = caseOf(["7", "13"], {});
    const verified = (statement: string) =>
      pipeport("verify", at("case"), converted(at, statement, `m.${format}`));
    expect(verified("id % 10 AS y").stdout).toContain(`m.${format}: agrees with the recorded`);
    const wrong = verified("id % 11 AS y");
    expect([wrong.status, wrong.stdout]).toEqual([1, expect.stringContaining("expected 3, got 2")]);
    for (const other of ["id % 10 AS z", "(id + more) % 10 AS y"])
      expect(verified(other).status).not.toBe(0);
  });
});

test("a file that is absent, or given with several cases, is an error", () => {
  const at = scratch();
  expect(pipeport("verify", CHURN, at("m.onnx")).status).toBe(2);
  const several = pipeport("verify", fixture("spark-3.5"), at("m.onnx"));
  expect(several.stderr).toContain("against one case");
});

test("a case alone says that no file was checked", () => {
  const at = caseOf(["7"], { formats: ["onnx"] });
  const { stdout, stderr } = pipeport("verify", at("case"));
  expect(stderr).toContain("No file of yours was checked");
  expect(stdout).toContain("2 passed");
});

test("a file may have no answer for a probe, and must for a row of the user's", () => {
  const verified = (ids: string[]) => pipeport("verify", caseOf(ids, { probes: 1 })("case"));
  expect(verified(["7", HUGE]).stdout).toMatch(/1 more cannot be held.*3 passed/s);
  expect(verified([HUGE, "7"]).stdout).toContain("1 passed, 2 failed");
});

test("a probe that is marked invalid may be one that the engine drops, but not one that it scores", () => {
  const at = caseOf(["7", "old"], { probes: 1 });
  const verified = (answer: object) => {
    writeLines(at("case/expected.jsonl"), [{ y: 7 }, answer]);
    return pipeport("verify", at("case")).status;
  };
  expect([verified({ $status: "skipped" }), verified({ y: 0 })]).toEqual([0, 1]);
});
