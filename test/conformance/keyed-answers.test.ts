import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, pipeport, readJsonLines, scratch, writeLines } from "../support/pipeport.js";

const SKIPS = (name: string) => fixture("spark-4.3/core-indexer-skip", name);

describe("verify --key", () => {
  const keyed = (name: string) =>
    readJsonLines(SKIPS(name)).map((row, at) => ({ id: String(2n ** 53n + BigInt(at)), ...row }));
  const kept = keyed("expected.jsonl").filter((row) => row.$status !== "skipped");
  function verify(answers: object[], key = "id") {
    const at = scratch();
    const model = existsSync(SKIPS("model")) ? SKIPS("model") : SKIPS("model.zip");
    return pipeport(
      ...["verify", model, "--schema", SKIPS("schema.json"), "--key", key],
      ...["-i", writeLines(at("rows.jsonl"), keyed("input.jsonl"))],
      ...["--expected", writeLines(at("spark.jsonl"), answers)],
    );
  }

  test("joins answers in any order, and takes an absent row as skipped", () => {
    expect(kept.length).toBeLessThan(keyed("input.jsonl").length);
    expect(verify(kept.toReversed()).stdout).toContain("3 passed, 0 failed");
    expect(verify(kept.slice(1)).stdout).toContain('expected "skipped", got "scored"');
  });

  test.each([
    ["twice", [...kept, kept[0]], "id"],
    ["has not", [{ ...kept[0], id: "5" }], "id"],
    ['has no column "ID2"', kept, "ID2"],
  ])("refuses a key that cannot join: %s", (message, answers, key) => {
    expect(verify(answers, key)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
