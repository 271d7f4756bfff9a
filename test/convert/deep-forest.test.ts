import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { deepForest } from "../../bench/generated.js";
import { expectInEveryForm } from "../support/forms.js";
import { scratch } from "../support/pipeport.js";

const depthOf = ({ split }) =>
  split ? 1 + Math.max(depthOf(split.left), depthOf(split.right)) : 0;

test("a forest of 500 deep trees converts, and scores alike in every form", async () => {
  const { model, rows, predictions } = deepForest(500);
  expect(Math.min(...model.stages[0].fitted.roots.map(depthOf))).toBeGreaterThanOrEqual(30);
  const expected = predictions.map((prediction) => ({ prediction }));
  await expectInEveryForm(model, {}, rows, expected);
}, 600_000);

test("trees that would fill the heap as PMML are refused at once, with the size to give it", () => {
  const job = fileURLToPath(new URL("../../bench/jobs/convert-generated.js", import.meta.url));
  const small = ["--max-old-space-size=100", "--max-semi-space-size=1"];
  const run = (count: number) =>
    spawnSync(process.execPath, [...small, job, "trees", String(count), scratch()("forest")], {
      encoding: "utf8",
    });
  expect(run(500).stderr).toMatch(
    /has 249500 nodes, which as PMML .*\n.*--max-old-space-size=119\./,
  );
  expect(run(100).status).toBe(0);
});
