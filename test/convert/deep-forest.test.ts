import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { deepForest } from "../../bench/generated.js";
import { expectInEveryForm } from "../support/forms.js";

const depthOf = ({ split }) =>
  split ? 1 + Math.max(depthOf(split.left), depthOf(split.right)) : 0;

test("a forest of 500 deep trees converts, and scores alike in every form", async () => {
  const { model, rows, predictions } = deepForest(500);
  expect(Math.min(...model.stages[0].fitted.roots.map(depthOf))).toBeGreaterThanOrEqual(30);
  const expected = predictions.map((prediction) => ({ prediction }));
  await expectInEveryForm(model, {}, rows, expected);
}, 600_000);

test("trees that would fill the heap as PMML are refused at once, with the size to give it", () => {
  const program = `import { PMMLBuilder, RandomForestRegressionModel } from "pipeport";
    import { deepForest } from "./bench/generated.js";
    const { numFeatures, roots } = deepForest(1).model.stages[0].fitted;
    const weights = Array(Number(process.argv[1])).fill(1);
    const model = new RandomForestRegressionModel({ numFeatures, roots: weights.map(() => roots[0]), weights });
    new PMMLBuilder(undefined, model).buildByteArray();`;
  const flags = ["--max-old-space-size=100", "--max-semi-space-size=1", "--input-type=module"];
  const run = (count: number) =>
    spawnSync(process.execPath, [...flags, "-e", program, String(count)], { encoding: "utf8" });
  expect(run(400).status).toBe(0);
  expect(run(500).stderr).toMatch(
    /has 249500 nodes, which as PMML .*\n.*--max-old-space-size=119\./,
  );
});
