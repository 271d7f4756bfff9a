import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  expectAnswers,
  fixture,
  ROOT,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";
import { namesOf } from "./names.js";

/** The last release. The earlier ones are formats that must still open. */
const RELEASE = "f2ac60e";
/** What was taken away on purpose. */
const REMOVED = ["convertSavedModel"];

describe("what the release's docs show", () => {
  const stored = (name: string) => readFileSync(fixture("releases", RELEASE, name), "utf8");

  test("each name and flag is still there, or has its upgrade step", async () => {
    const today = await namesOf(ROOT);
    const lost = Object.entries(JSON.parse(stored("names.json"))).flatMap(([owner, names]) =>
      names.filter((name) => !today[owner]?.includes(name)),
    );
    expect(lost).toEqual(REMOVED);
    for (const name of lost)
      expect(readFileSync(join(ROOT, "CHANGELOG.md"), "utf8")).toContain(name);
  });

  test("a program that uses each type and method still compiles", () => {
    const at = scratch();
    mkdirSync(at("node_modules"));
    symlinkSync(ROOT, at("node_modules", "pipeport"));
    symlinkSync(join(ROOT, "node_modules", "@types"), at("node_modules", "@types"));
    const isKept = (line: string) => !REMOVED.some((name) => line.includes(name));
    writeFileSync(at("program.mts"), stored("program.ts").split("\n").filter(isKept).join("\n"));
    const flags = "--strict --noEmit --module nodenext --types node".split(" ");
    const tsc = join(ROOT, "node_modules", ".bin", "tsc");
    const { status, stdout } = spawnSync(tsc, [...flags, "program.mts"], { cwd: at() });
    expect({ status, errors: String(stdout) }).toEqual({ status: 0, errors: "" });
  });
});

test("the shipped declarations hold nothing internal", () => {
  const texts = readdirSync(join(ROOT, "types"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".d.ts"))
    .map((path) => readFileSync(join(ROOT, "types", path), "utf8"));
  expect(texts.some((text) => text.includes("class PipelineModel"))).toBe(true);
  expect(texts.filter((text) => /@internal|transformInPlace/.test(text))).toEqual([]);
});

describe.each(readdirSync(fixture("releases")))("what release %s stored", (release) => {
  const stored = (name: string) => fixture("releases", release, name);
  const json = (name: string) => JSON.parse(readFileSync(stored(name), "utf8"));

  test.each([
    ["fitted", "inbox/rows.csv"],
    ["model.pmml", "rows.jsonl"],
    ["model.onnx", "rows.jsonl"],
  ])("its %s reads and scores as it did", (model, rows) => {
    const scores = scratch()("scores.jsonl");
    succeed("score", stored(model), "-i", stored(rows), "-o", scores, "--on-invalid", "mark");
    const recorded = readJsonLines(stored(`${model}.scores.jsonl`));
    expectAnswers(
      readJsonLines(scores),
      recorded.map(({ $reason, ...answer }) => answer),
      0,
    );
    const { warnings, ...described } = json(`${model}.inspect.json`);
    expect(JSON.parse(succeed("inspect", stored(model), "--json"))).toMatchObject(described);
  });

  test("a watch goes on from its journal, and scores no file twice", () => {
    const at = scratch();
    for (const name of ["inbox", "scores"]) cpSync(stored(name), at(name), { recursive: true });
    utimesSync(at("inbox", "rows.csv"), 1e9, 1e9);
    utimesSync(at("scores", "rows.csv.jsonl"), 1e9, 1e9);
    cpSync(at("inbox", "rows.csv"), at("inbox", "new.csv"));
    succeed("score", stored("fitted"), "--watch", at("inbox"), "--once", "-o", at("scores"));
    expect(statSync(at("scores", "rows.csv.jsonl")).mtimeMs).toBe(1e12);
    expect(readJsonLines(at("scores", "new.csv.jsonl"))).toEqual(
      readJsonLines(at("scores", "rows.csv.jsonl")),
    );
  });
});
