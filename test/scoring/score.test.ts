import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  BIN,
  expectAnswers,
  fixture,
  jsonLines,
  pipeport,
  pipeportWithInput,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";

const churn = (name: string) => fixture("spark-4.3", "core-churn-forest", name);
const SCORE = ["score", churn("model"), "--schema", churn("schema.json")];
const MARK = ["--on-invalid", "mark"];
const HEADER = "id,plan,region,channel,age,tenure,calls,spend,income,autopay\n";
const line = (id: number | string, age: number | string = 37) =>
  `${id},plus,north,web,${age},48,3,113.6,3500.0,true\n`;
const numbered = (length: number) =>
  HEADER + Array.from({ length }, (_, id) => line(id, 18 + (id % 60))).join("");
const until = (isSo: () => boolean) => vi.waitUntil(isSo, { timeout: 90_000, interval: 5 });

function started(...words: string[]) {
  const child = spawn(process.execPath, [BIN, ...words]);
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

function withRows(text: string) {
  const at = scratch();
  writeFileSync(at("rows.csv"), text);
  return { at, score: (...words: string[]) => pipeport(...SCORE, "-i", at("rows.csv"), ...words) };
}

test.each(["input.csv", "input.jsonl", "input.parquet"])(
  "%s gives Spark's answers, also through a pipe",
  (name) => {
    const expected = readJsonLines(churn("expected.jsonl"));
    expectAnswers(jsonLines(succeed(...SCORE, ...MARK, "-i", churn(name))), expected);
    expectAnswers(
      jsonLines(pipeportWithInput(readFileSync(churn(name)), ...SCORE, ...MARK, "-i", "-").stdout),
      expected,
    );
  },
);

test("a bad row fails the run, is left out, or is marked beside its kept columns", () => {
  const { at, score } = withRows(HEADER + line("007") + line("008", "old") + line("009"));
  const failed = score("-o", at("new", "scores.csv"));
  expect(failed.status).toBe(1);
  expect(failed.stderr).toMatch(/rows\.csv, line 3, column "age": "old" is not an integer/);
  expect(readdirSync(at())).toEqual(["rows.csv"]);
  const flags = ["--keep", "id", "--select", "prediction"];
  expect(jsonLines(score(...flags, "--on-invalid", "skip").stdout).map(({ id }) => id)).toEqual([
    "007",
    "009",
  ]);
  expect(jsonLines(score(...flags, ...MARK).stdout)[1]).toMatchObject({
    id: "008",
    $status: "invalid",
  });
});

test("a row that the model rejects is named by its line", () => {
  const { score } = withRows(HEADER + line(1) + line(2, ""));
  expect(score().stderr).toMatch(/Row 2 is invalid: .*rows\.csv, line 3: VectorAssembler/);
});

test("kept columns are unchanged", () => {
  const { at, score } = withRows(HEADER + line("1.50"));
  expect(score("--keep-all", "--output-format", "csv").stdout).toContain(
    `\n${line("1.50").trim()},`,
  );
  const [row] = readJsonLines(churn("input.jsonl"));
  const own = '"id":9007199254740993,"tags":{"a":[1,"x"]}';
  writeFileSync(at("rows.jsonl"), JSON.stringify(row).replace("{", `{${own},`));
  const kept = ["--keep", "id", "--keep", "tags"];
  expect(succeed(...SCORE, "-i", at("rows.jsonl"), ...kept)).toContain(`{${own},`);
  succeed(
    ...SCORE,
    "-i",
    at("rows.jsonl"),
    "--keep-all",
    "--select",
    "prediction",
    "-o",
    at("all.parquet"),
  );
  expect(succeed(...SCORE, "-i", at("all.parquet"), "--keep", "id")).toContain(
    '{"id":9007199254740993,',
  );
});

test.each(["pipeline", "onnx"])("a %s scores a near miss as unseen, and says so", (form) => {
  const { at } = withRows(HEADER + line(1) + line(2).replace("web", " Web"));
  succeed("convert", ...SCORE.slice(1), "-o", at("model.onnx"), "--no-check");
  const words = [...(form === "onnx" ? ["score", at("model.onnx")] : SCORE), "-i", at("rows.csv")];
  const { stdout, stderr } = pipeport(...words);
  expect(stderr).toMatch(/line 3, column "channel": " Web" is not the model's category "web"/);
  expect(new Set(stdout.trim().split("\n")).size).toBe(2);
  expect(
    new Set(
      succeed(...words, "--match-categories")
        .trim()
        .split("\n"),
    ).size,
  ).toBe(1);
});

test("threads give the same bytes, and the same first error", () => {
  const { at, score } = withRows(numbered(300_000) + line("last", "old"));
  const on = (threads: string) => {
    const { stderr } = score(
      "--keep",
      "id",
      ...MARK,
      "--threads",
      threads,
      "-o",
      at(`${threads}.csv`),
    );
    expect(stderr).toBe("Scored 300000 of 300001 rows: 0 skipped, 1 invalid.\n");
    return readFileSync(at(`${threads}.csv`));
  };
  expect(on("3").equals(on("1"))).toBe(true);
  expect(score("--threads", "3", "-o", at("x.csv")).stderr).toMatch(
    /Row 300001 is invalid: .*line 300002,/,
  );
});

test("a file with no rows gives a header, and no file replaces its own input", () => {
  const { at, score } = withRows(HEADER);
  expect(score("--select", "prediction", "--output-format", "csv")).toMatchObject({
    status: 0,
    stdout: "prediction\n",
  });
  expect(score("-o", at("rows.csv")).status).toBe(2);
  expect(readFileSync(at("rows.csv"), "utf8")).toBe(HEADER);
});

test.each(["1", "2"])("a pipe's row is answered before the next, by %s threads", async (count) => {
  const child = started(...SCORE, "-i", "-", "--keep", "id", "--threads", count);
  for (const [id, text] of [
    ["1", HEADER + line(1)],
    ["2", line(2)],
  ]) {
    child.stdin.write(text);
    expect(JSON.parse((await once(child.stdout, "data"))[0]).id).toBe(id);
  }
  child.stdin.end();
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("a bad row stops the run though its pipe stays open, on another thread too", async () => {
  const child = started(...SCORE, "-i", "-", "--threads", "2");
  child.stdin.write(HEADER + line(1) + line("last", "old"));
  expect(await once(child, "exit")).toEqual([1, null]);
});

describe("no partial file is left by", () => {
  test.each(["SIGINT", "SIGTERM"] as const)("%s", async (signal) => {
    const at = scratch();
    writeFileSync(at("scores.csv"), "earlier");
    const child = started(...SCORE, "-i", "-", "-o", at("scores.csv"));
    child.stdin.write(numbered(10));
    await until(() => readdirSync(at()).length === 2);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect(readdirSync(at()).map((name) => readFileSync(at(name), "utf8"))).toEqual(["earlier"]);
  });

  test("a write that fails midway", () => {
    const { at } = withRows(numbered(20_000));
    const words = [process.execPath, BIN, ...SCORE, "-i", at("rows.csv"), "-o", at("scores.csv")];
    const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 200; exec "$@"', "sh", ...words]);
    expect([status, String(stderr)]).toEqual([
      2,
      expect.stringMatching(/^Cannot write .*scores\.csv/),
    ]);
    expect(readdirSync(at())).toEqual(["rows.csv"]);
  });
});

test("a reader that leaves ends the run quietly", async () => {
  const { at } = withRows(numbered(50_000));
  const child = started(...SCORE, "-i", at("rows.csv"));
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await child.stderr.toArray()).toEqual([]);
});

describe("--watch", () => {
  function inbox() {
    const at = scratch();
    mkdirSync(at("in"));
    const words = [
      ...SCORE,
      "--watch",
      at("in"),
      "-o",
      at("out"),
      "--keep",
      "id",
      "--select",
      "prediction",
    ];
    const visible = () => readdirSync(at("out")).filter((name) => !name.startsWith("."));
    const ids = (name: string) =>
      readJsonLines(at("out", `${name}.jsonl`)).map(({ id }) => Number(id));
    const state = (...steps: string[]) => at("out", ".pipeport-watch", ...steps);
    return { at, words: [...words, "--settle", "0.1"], visible, ids, state };
  }

  test("loses and doubles no row when it is killed in the middle of a file", async () => {
    const { at, words, visible, ids, state } = inbox();
    writeFileSync(at("in", "a.csv"), numbered(3));
    const first = started(...words);
    await until(() => existsSync(at("out", "a.csv.jsonl")));
    // A consumer takes the first scores away, so scoring that file again would show.
    renameSync(at("out", "a.csv.jsonl"), at("taken"));
    writeFileSync(at("in", "b.csv"), numbered(400_000));
    await until(() =>
      readdirSync(state("drafts")).some((name) => statSync(state("drafts", name)).size > 0),
    );
    first.kill("SIGKILL");
    await once(first, "exit");
    expect(visible()).toEqual([]);

    succeed(...words, "--once");
    expect([visible(), readdirSync(state("drafts"))]).toEqual([["b.csv.jsonl"], []]);
    expect(ids("b.csv").join()).toBe(Array.from({ length: 400_000 }, (_, id) => id).join());
    expect(pipeport(...words, "--once")).toMatchObject({ status: 0, stderr: "" });
  });

  test("finishes a move that a kill cut short, and drops a torn entry", () => {
    const { at, words, ids, state } = inbox();
    writeFileSync(at("in", "a.csv"), numbered(2));
    succeed(...words, "--once");
    renameSync(at("out", "a.csv.jsonl"), state("drafts", "0.jsonl"));
    appendFileSync(state("journal.jsonl"), '{"input":"b.c');
    expect(pipeport(...words, "--once")).toMatchObject({ status: 0, stderr: "" });
    expect(ids("a.csv")).toEqual([0, 1]);
    writeFileSync(state("journal.jsonl"), '{"version":2}\n');
    expect(pipeport(...words, "--once")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/version 1/),
    });
  });

  test("waits for what is unfinished, outlives a bad file, and follows one that grows", async () => {
    const { at, words, visible, ids } = inbox();
    mkdirSync(at("in", "job"));
    for (const name of ["a.csv.part", "job/part-0.csv", "z.csv"])
      writeFileSync(at("in", name), numbered(1));
    writeFileSync(at("in", "bad.csv"), HEADER + line(0, "old"));
    const child = started(...words);
    await until(() => existsSync(at("out", "z.csv.jsonl")));
    expect(visible()).toEqual(["z.csv.jsonl"]);
    expect(pipeport(...words, "--once").stderr).toContain(`Process ${child.pid} is writing`);
    writeFileSync(at("in", "job", "_SUCCESS"), "");
    appendFileSync(at("in", "z.csv"), line(1));
    await until(() => visible().length === 3);
    expect([ids("job"), ids("z.csv"), ids("z.csv.2")]).toEqual([[0], [0], [0, 1]]);
  });
});
