import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import {
  convert,
  DecisionTreeRegressionModel,
  StringIndexerModel,
  VectorAssembler,
} from "pipeport";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { fixture, pipeport, scratch, writeLines } from "../support/pipeport.js";
import { saveClassifier } from "../support/two-models.js";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
afterAll(() => browser.close());

/** Opens the page that a command writes. It must throw nothing, log nothing and fetch nothing. */
async function open(status: number, ...words: string[]) {
  const path = scratch()("report.html");
  const done = pipeport(...words, "--html", path);
  expect(done.status, done.stderr).toBe(status);
  const page = await browser.newPage();
  const events: string[] = [];
  page.on("pageerror", ({ message }) => events.push(message));
  page.on("console", (message) => events.push(message.text()));
  page.on("request", (request) => events.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  onTestFinished(() => expect(events).toEqual([pathToFileURL(path).href]));
  return { page, text: (title: string) => page.innerText(`section[aria-label^="${title}"]`) };
}

test("the report of a case says what agreed, on which files, and draws it", async () => {
  const folder = fixture("spark-4.3/core-churn-forest");
  const { page, text } = await open(0, "verify", folder);
  expect(await page.innerText("h1")).toBe("The answers agree");
  expect(await text("What was compared")).toMatch(/onnx\s+the engine's answers\s+\d+.*agrees/);
  const hash = createHash("sha256")
    .update(readFileSync(`${folder}/input.jsonl`))
    .digest("hex");
  expect(await text("Versions")).toMatch(new RegExp(`spark 4\\.3.*input.jsonl\\s+${hash}`, "s"));
  expect(await page.locator(".plot").count()).toBe(3);
  expect(await page.locator(".diagram").textContent()).toContain("OneHotEncoderModel");
  expect(await page.content()).not.toContain(folder);
});

test("a failure shows its size and what was reached, and the model's text stays text", async () => {
  const at = scratch();
  const [name, out] = ['<img src=x onerror="alert(1)">', "</td><script>alert(1)</script>"];
  const leaf = (prediction: number) => ({ prediction, impurity: 0, stats: [1] });
  const fork = (threshold: number, left, right) => ({
    ...leaf(0),
    split: { gain: 1, featureIndex: 1, values: [threshold], numCategories: -1, left, right },
  });
  const roots = [fork(0.5, leaf(0), fork(2, leaf(10), leaf(11)))];
  const stages = [
    new StringIndexerModel(["a", "b", "c", "d"]).setInputCol(name).setOutputCol("index"),
    new VectorAssembler().setInputCols(["index", "x"]).setOutputCol("features"),
    new DecisionTreeRegressionModel({ numFeatures: 2, roots, weights: [1] }).setPredictionCol(out),
  ];
  await convert(stages, at("model.pmml"));
  // The tree gives 0, 10 or 11. These rows part at its root, and never reach 11.
  const lines = (file: string, all: object[]) => {
    writeFileSync(at(file), all.map((row) => JSON.stringify(row)).join("\n"));
    return at(file);
  };
  const input = lines("rows.jsonl", [
    { [name]: "a", x: 0 },
    { [name]: "a", x: 1.2 },
  ]);
  const expected = lines("spark.jsonl", [{ [out]: 0 }, { [out]: 8 }]);
  const { page, text } = await open(
    1,
    "verify",
    at("model.pmml"),
    "-i",
    input,
    "--expected",
    expected,
  );
  expect(await page.innerText("h1")).toBe("The answers differ");
  expect(await text("Largest difference")).toContain(`${out}\t2.5e-1`);
  expect(await text("What the rows")).toMatch(/both ways\s+1 of \d \(\d+%\)\s+Categories/);
  expect(await page.locator(".diagram").textContent()).toContain(name);
  expect(await page.locator("img, script").count()).toBe(0);
});

test("a diff shows what changed and plots the answers, and the models' text stays text", async () => {
  const at = scratch();
  const [column, plan] = ["<img src=x onerror=alert(1)>", "</td><script>alert(1)</script>"];
  const classes = ["no", "<b>yes</b>"];
  const before = await saveClassifier(at("old"), { column, classes });
  const after = await saveClassifier(at("new"), { column, classes, bias: 2, plans: ["a", plan] });
  const input = writeLines(
    at("rows.jsonl"),
    [-9, -1, 1].map((x) => ({ [column]: "a", x })),
  );
  const { page, text } = await open(1, "diff", before, after, "-i", input);
  expect(await page.innerText("h1")).toBe("The answers differ in 3 of 3 rows");
  expect(await text("Categories")).toContain(`${column}\t"b"\t"${plan}"`);
  expect(await text("Flips")).toContain("prediction\tno\t<b>yes</b>\t1 (33.3%)");
  expect(await text("Rows that move")).toMatch(/Input\n2\t.*0\.269 → 0\.731/);
  expect((await page.getAttribute(".plot .dots", "d")).match(/M/g)).toHaveLength(3);
  // Each row rose, so no bar is left of the middle.
  const [plot, bars] = [
    await page.locator(".histogram .axis").boundingBox(),
    await page.locator(".bar").all(),
  ];
  const boxes = await Promise.all(bars.map((bar) => bar.boundingBox()));
  expect(boxes.map(({ x, width }) => x + width > plot.x + plot.width / 2)).toEqual([
    true,
    true,
    true,
  ]);
  expect(await page.locator("img, script, b").count()).toBe(0);
  expect(await page.content()).not.toContain(at());

  const same = await open(0, "diff", before, before);
  expect(await same.page.innerText("h1")).toMatch(/^The answers agree on all \d+ probe rows$/);
});
