import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  BIN,
  expectAnswers,
  fixture,
  pipeport,
  ROOT,
  readJsonLines,
  scratch,
  succeed,
} from "../support/pipeport.js";

const ownFile = (name: string, file = "model") => fixture("own-files", name, file);

test("a pickle is never opened, and the message has the line that exports it", () => {
  const at = scratch();
  writeFileSync(at("churn.pkl"), Buffer.from([0x80, 4, 0x4e, 0x2e]));
  const { status, stderr } = pipeport("convert", at("churn.pkl"), "-o", at("churn.onnx"));
  expect(status).toBe(2);
  expect(stderr).toContain(
    `pipeport.export(joblib.load(${JSON.stringify(at("churn.pkl"))}), X, "churn.onnx")`,
  );
  expect(existsSync(at("churn.onnx"))).toBe(false);
});

test("inspect names each step by its path, and only the columns that are read", () => {
  const { stages, inputs } = JSON.parse(
    succeed("inspect", fixture("sklearn-1.9/calibrated/model"), "--json"),
  );
  expect(stages.map(({ uid }) => uid)).toEqual([
    "columntransformer__pipeline__simpleimputer",
    "columntransformer__pipeline__standardscaler",
    "columntransformer",
    "calibratedclassifiercv",
  ]);
  expect(inputs.map(({ name }) => name)).toEqual(["size", "Price ($)", "level", "gappy size"]);
});

test.each([
  ["cut off", (at) => truncateSync(at("arrays.bin"), 64), 2, "is cut off"],
  ["of a later format", (at) => edit(at, '"format": 1', '"format": 2'), 2, "a later pipeport"],
  [
    "of another release",
    (at) => edit(at, '"sklearn": "1.9.1"', '"sklearn": "1.2.2"'),
    3,
    "reads 1.3 to 1.9",
  ],
  [
    "with an unknown class",
    (at) => edit(at, "RandomForestClassifier", "Grove"),
    3,
    "the class sklearn.Grove",
  ],
])("a dump that is %s says so", (_name, damage, code, words) => {
  const at = scratch();
  cpSync(fixture("sklearn-1.9/forest/model"), at(), { recursive: true });
  damage(at);
  expect(pipeport("convert", at(), "-o", at("model.onnx"))).toMatchObject({
    status: code,
    stderr: expect.stringContaining(words),
  });
});

function edit(at, from: string, to: string) {
  writeFileSync(
    at("estimator.json"),
    readFileSync(at("estimator.json"), "utf8").replaceAll(from, to),
  );
}

test.each(["xgboost-early-stopping", "lightgbm-early-stopping", "catboost-categories"])(
  "%s is converted with no schema, and its file scores named columns and categories",
  (name) => {
    const at = scratch();
    succeed("convert", ownFile(name), "-o", at("model.onnx"));
    const select = ["--select", "prediction", "--select", "probability"];
    succeed(
      "score",
      at("model.onnx"),
      "-i",
      ownFile(name, "input.jsonl"),
      "-o",
      at("scores.jsonl"),
      ...select,
    );
    expectAnswers(
      readJsonLines(at("scores.jsonl")),
      readJsonLines(ownFile(name, "expected.jsonl")),
      1e-6,
    );
  },
);

test("CatBoost's JSON is refused if it was saved without the names of its categories", () => {
  const at = scratch();
  const model = JSON.parse(readFileSync(ownFile("catboost-categories"), "utf8"));
  delete model.features_info.cat_features_hash;
  writeFileSync(at("model.json"), JSON.stringify(model));
  expect(pipeport("convert", at("model.json"), "-o", at("model.onnx"))).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("pool="),
  });
});

test("the commands of the example give the answers of scikit-learn and Keras", () => {
  const at = scratch();
  const isSource = (path: string) => !path.endsWith("/out");
  for (const name of ["churn", "sklearn-keras"])
    cpSync(join(ROOT, "examples", name), at(name), { recursive: true, filter: isSource });
  const [, lines] = /```sh\n(.*?)```/s.exec(readFileSync(at("sklearn-keras/README.md"), "utf8"));
  const printed = execFileSync("sh", ["-ec", `pipeport() { "$NODE" "$BIN" "$@"; }\n${lines}`], {
    cwd: at("sklearn-keras"),
    env: { ...process.env, NODE: process.execPath, BIN },
    encoding: "utf8",
    stdio: "pipe",
  });
  expect(printed).toContain("agrees with the recorded answers on 200 rows");
});
