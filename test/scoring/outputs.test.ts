import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { openScorer, PipelineModel, StringIndexerModel, scoreRows } from "pipeport";
import { expect, test } from "vitest";
import { fixture, pipeport, scratch } from "../support/pipeport.js";

const churn = (name: string) => fixture("spark-4.3", "core-churn-forest", name);

async function indexer(path: string, labels: string[]) {
  const stage = new StringIndexerModel("s", labels).setInputCol("tier").setOutputCol("i");
  await PipelineModel.create([stage.setHandleInvalid("keep")]).save(path);
  return path;
}

test("no flag writes over an input, however its path is spelled", () => {
  const at = scratch();
  mkdirSync(at("parts"));
  const rows = at("parts", "a.csv");
  cpSync(churn("input.csv"), rows);
  symlinkSync(rows, at("link.csv"));
  for (const [command, ...flags] of [
    ["score", "-i", rows, "-o", `${at("parts")}/x/../a.csv`],
    ["score", "-i", at("parts"), "-o", at("link.csv")],
    ["verify", "-i", rows, "--junit", rows],
    ["inspect", "--sample", rows, "--html", rows],
  ]) {
    expect(pipeport(command, churn("model"), ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would replace their own input"),
    });
  }
  expect(readFileSync(rows)).toEqual(readFileSync(churn("input.csv")));
});

test("a watch says when it is restarted with another model", async () => {
  const at = scratch();
  mkdirSync(at("inbox"));
  writeFileSync(at("inbox", "a.csv"), "tier\na\n");
  const watch = (model: string) =>
    pipeport("score", model, "--watch", at("inbox"), "--once", "--settle", "0", "-o", at("out"))
      .stderr;
  const first = await indexer(at("first"), ["a", "b"]);
  cpSync(first, at("copy"), { recursive: true });
  expect(watch(first) + watch(at("copy"))).not.toContain("another model");
  expect(watch(await indexer(at("second"), ["b", "a"]))).toContain("from another model");
});

test("a rerun clears the drafts of a killed process, and no others", async () => {
  const at = scratch();
  const { pid: dead } = spawnSync(process.execPath, ["--version"]);
  const alive = `.out.csv.${process.ppid}-0.tmp`;
  mkdirSync(at("scores"));
  for (const name of [`.out.csv.${dead}-0.tmp`, `.out.csv.${process.pid}-999.tmp`, alive]) {
    writeFileSync(at("scores", name), "half");
  }
  writeFileSync(at("rows.csv"), "tier\na\n");
  await scoreRows(
    await openScorer(await indexer(at("model"), ["a"])),
    at("rows.csv"),
    at("scores", "out.csv"),
  );
  expect(readdirSync(at("scores")).sort()).toEqual([alive, "out.csv"]);
});

test("a kept value has all its digits, in each format", async () => {
  const at = scratch();
  const stage = new StringIndexerModel("s", ["007"]).setInputCol("city").setOutputCol("i");
  await PipelineModel.create([stage.setHandleInvalid("keep")]).save(at("model"));
  const scorer = await openScorer(at("model"));
  const keep = ["account", "amount"];
  await scoreRows(scorer, fixture("rows", "lz4.feather"), at("kept.parquet"), {
    keep: [...keep, "city"],
  });
  for (const name of ["kept.csv", "kept.jsonl"]) {
    await scoreRows(scorer, at("kept.parquet"), at(name), { keep });
    expect(readFileSync(at(name), "utf8").match(/-?\d{16}[\d.]*/g)).toEqual([
      `${10n ** 37n + 1n}`,
      "-12345678901234567.89",
      `${10n ** 37n + 2n}`,
    ]);
  }
});
