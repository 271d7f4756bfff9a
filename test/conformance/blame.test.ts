import { readFileSync, writeFileSync } from "node:fs";
import { PipelineModel, SQLTransformer } from "pipeport";
import { describe, expect, test } from "vitest";
import { pipeport, scratch, writeLines } from "../support/pipeport.js";

describe("a pipeline of two statements", () => {
  async function saved() {
    const at = scratch();
    const stages = [
      new SQLTransformer("first").setStatement("SELECT *, x + 1 AS y FROM __THIS__"),
      new SQLTransformer("second").setStatement("SELECT *, y * 2 AS z FROM __THIS__"),
    ];
    await PipelineModel.create(stages).save(at("model"));
    const rows = ["-i", writeLines(at("rows.jsonl"), [{ x: 1 }]), "--schema", "x double"];
    const expected = writeLines(at("spark.jsonl"), [{ y: 3, z: 6 }]);
    const verify = (...flags: string[]) =>
      pipeport("verify", at("model"), ...rows, "--expected", expected, ...flags);
    return { at, verify };
  }

  test("no stage is blamed until the earlier ones are compared", async () => {
    const { verify } = await saved();
    const blind = verify("--select", "z");
    expect(blind.status).toBe(1);
    expect(blind.stdout).not.toContain("first stage whose");
    expect(blind.stdout).toMatch(/earlier stages were not compared.*\(y\).*--select/);
    expect(verify("--select", "y", "--select", "z").stdout).toContain("is stage 1, first,");
  });

  test("a stand-in takes the place of a stage, even one of an unknown class", async () => {
    const { at, verify } = await saved();
    const metadata = at("model/stages/0_first/metadata/part-00000");
    const own = { ...JSON.parse(readFileSync(metadata, "utf8")), class: "__main__.Mine" };
    writeFileSync(metadata, JSON.stringify(own));
    expect(verify().status).toBe(3);
    const sql = "SELECT *, IF(x = 1, 3.0D, 0) AS y FROM __THIS__";
    expect(verify("--stand-in", `first=${sql}`).stdout).toContain("3 passed, 0 failed");
    expect(verify("--stand-in", `frist=${sql}`).stderr).toContain("has no stage frist");
    expect(verify("--stand-in", sql).stderr).toContain("takes UID=SQL");
  });
});
