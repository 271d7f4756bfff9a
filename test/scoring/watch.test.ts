import {
  chmodSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { expect, test } from "vitest";
import { pipeport } from "../support/pipeport.js";
import { indexer, saved, TENFOLD } from "../support/rows.js";

function inbox(text: string) {
  const at = saved({ "in/daily.csv": text });
  const watch = (...words: string[]) =>
    pipeport("score", ...words, "--watch", at("in"), "--once", "--settle", "0", "-o", at("out"));
  const scores = () =>
    Object.fromEntries(
      readdirSync(at("out"))
        .filter((name) => !name.startsWith("."))
        .map((name) => [name, readFileSync(at("out", name), "utf8").trim()]),
    );
  return { at, watch, scores };
}

test("a file that comes again gets new scores beside the old, and as private", () => {
  const { at, watch, scores } = inbox("x\n1\n");
  utimesSync(at("in", "daily.csv"), 1e9, 1e9);
  watch(TENFOLD);
  chmodSync(at("out", "daily.csv.jsonl"), 0o600);
  // Its size and its time are Monday's.
  writeFileSync(at("in", "daily.csv"), "x\n3\n");
  utimesSync(at("in", "daily.csv"), 1e9, 1e9);
  watch(TENFOLD);
  expect(scores()).toEqual({ "daily.csv.jsonl": '{"y":10}', "daily.csv.2.jsonl": '{"y":30}' });
  expect(statSync(at("out", "daily.csv.2.jsonl")).mode & 0o777).toBe(0o600);
  chmodSync(at("in", "daily.csv"), 0o640);
  expect(watch(TENFOLD)).toMatchObject({ status: 0, stderr: "" });
});

test("scores that the journal does not know are not replaced", () => {
  const { at, watch, scores } = inbox("x\n1\n");
  watch(TENFOLD);
  rmSync(at("out", ".pipeport-watch"), { recursive: true });
  writeFileSync(at("in", "daily.csv"), "x\n3\n");
  expect(watch(TENFOLD)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is there already"),
  });
  expect(scores()).toEqual({ "daily.csv.jsonl": '{"y":10}' });
});

test("a folder takes the scores of one model, wherever that is moved", async () => {
  const { at, watch, scores } = inbox("tier\na\n");
  const [first, second] = [await indexer(["a", "b"]), await indexer(["b", "a"])];
  cpSync(first, at("copy"), { recursive: true });
  expect([watch(first).status, watch(at("copy")).status]).toEqual([0, 0]);
  writeFileSync(at("in", "next.csv"), "tier\na\n");
  for (const _start of [1, 2])
    expect(watch(second)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("another model"),
    });
  expect(watch(first, "--select", "tier").stderr).toContain("other flags");
  expect(scores()).toEqual({ "daily.csv.jsonl": '{"i":0}' });
});

test("a schema may be added to a watch, and not changed", async () => {
  const { watch } = inbox("tier\n1\n");
  const model = await indexer(["1", "1.0"]);
  expect([watch(model).status, watch(model, "--schema", "tier int").status]).toEqual([0, 0]);
  expect(watch(model, "--schema", "tier double").stderr).toContain("another --schema");
});
