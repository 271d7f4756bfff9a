import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { openScorer, PipelineModel, StringIndexerModel, scoreRows } from "pipeport";
import { expect, onTestFinished, test, vi } from "vitest";
import { BIN, fixture, pipeport, scratch } from "../support/pipeport.js";
import { indexer, savedAs, TENFOLD } from "../support/rows.js";

const churn = (name: string) => fixture("spark-4.3", "core-churn-forest", name);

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

test("a rerun clears the drafts of a killed process, and no others", async () => {
  const at = scratch();
  const { pid: dead } = spawnSync(process.execPath, ["--version"]);
  const alive = `.out.csv.${process.ppid}-0.tmp`;
  mkdirSync(at("scores"));
  for (const name of [`.out.csv.${dead}-0.tmp`, `.out.csv.${process.pid}-999.tmp`, alive]) {
    writeFileSync(at("scores", name), "half");
  }
  writeFileSync(at("rows.csv"), "tier\na\n");
  await scoreRows(await openScorer(await indexer(["a"])), at("rows.csv"), at("scores", "out.csv"));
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

test.each([0o600, 0o666])("a file of the mode %d keeps it when it is replaced", async (mode) => {
  const output = savedAs("scores.csv", "earlier");
  chmodSync(output, mode);
  await scoreRows(await openScorer(TENFOLD), savedAs("rows.csv", "x\n1\n"), output);
  expect([readFileSync(output, "utf8"), statSync(output).mode & 0o777]).toEqual(["y\n10\n", mode]);
});

test("standard output that fills in the last write is an error", () => {
  const rows = savedAs("rows.csv", `x\n${"1\n".repeat(3000)}`);
  const words = [`${rows}.out`, process.execPath, BIN, "score", TENFOLD, "-i", rows];
  const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 20; exec "$@" >"$0"', ...words]);
  expect([status, String(stderr)]).toEqual([
    2,
    expect.stringMatching(/^Cannot write standard output/),
  ]);
});

test("two runs cannot fill one folder", async () => {
  const at = scratch();
  const first = spawn(process.execPath, [BIN, "score", TENFOLD, "-i", "-", "-o", at("out/")]);
  onTestFinished(() => void first.kill("SIGKILL"));
  first.stdin.write("x,z\n1,1\n");
  await vi.waitUntil(() => existsSync(at("out", ".pipeport-lock")), { timeout: 90_000 });
  const rows = savedAs("rows.csv", "x\n2\n");
  expect(
    pipeport("score", TENFOLD, "-i", rows, "-o", at("out/"), "--output-format", "csv"),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Process ${first.pid} is writing`),
  });
  first.stdin.end();
  await once(first, "exit");
  expect(readdirSync(at("out")).sort()).toEqual(["_SUCCESS", "part-00000.jsonl"]);
});

test("a JUnit file holds no character that XML forbids", () => {
  const [rows, expected] = [
    savedAs("rows.csv", "x\n1\n"),
    savedAs("expected\ufffe\uffff.jsonl", '{"y":1}'),
  ];
  const report = scratch()("report.xml");
  const model = savedAs("model\ufffe\uffff.pmml", readFileSync(TENFOLD));
  pipeport("verify", model, "-i", rows, "--expected", expected, "--junit", report);
  expect(readFileSync(report, "utf8")).toContain("model\ufffd\ufffd");
  expect(readFileSync(report, "utf8")).not.toMatch(/[\ufffe\uffff]/);
});

test("a model in a tar may be a hard link to an earlier file", async () => {
  const [at, model] = [scratch(), await indexer(["a", "b"])];
  cpSync(model, at("model"), { recursive: true });
  const [part] = readdirSync(at("model", "metadata")).filter((name) => name.startsWith("part"));
  linkSync(at("model", "metadata", part), at(".blob"));
  spawnSync("tar", ["-cf", "model.tar", ".blob", "model"], { cwd: at() });
  const rows = savedAs("rows.csv", "tier\nb\n");
  expect(pipeport("score", at("model.tar"), "-i", rows).stdout).toBe('{"i":1}\n');
});
