import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { LogisticRegression, Table } from "pipeport";
import { expect, test } from "vitest";
import {
  BIN,
  fixture,
  ROOT,
  readJsonLines,
  scratch,
  succeed,
  unpack,
} from "../support/pipeport.js";

const PAGES = [
  "README.md",
  "CHANGELOG.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const CHURN = fixture("spark-4.3", "core-churn-forest");
const SPLIT = fixture("split", "libsvm-forest");
const MNIST = fixture("tensorflow", "tf1-mnist-mlp");

/** The first rows of the churn case, all of which score, with Spark's answers. */
function churn(at, folder = "model") {
  cpSync(`${CHURN}/model`, at(folder), { recursive: true });
  cpSync(`${CHURN}/schema.json`, at("schema.json"));
  const [header, ...rows] = readFileSync(`${CHURN}/input.csv`, "utf8").split("\n").slice(0, 11);
  writeFileSync(
    at("rows.csv"),
    [`id,${header}`, ...rows.map((row, id) => `${id},${row}`)].join("\n"),
  );
  writeFileSync(
    at("spark.jsonl"),
    readJsonLines(`${CHURN}/expected.jsonl`)
      .slice(0, 10)
      .map((row) => JSON.stringify(row))
      .join("\n"),
  );
}

function churnAsOnnx(at) {
  churn(at);
  succeed("convert", at("model"), "-o", at("model.onnx"));
  cpSync(at("rows.csv"), at("inbox", "rows.csv"));
}

/** The user's own files that each page speaks of. */
const GIVEN = {
  "README.md": (at) => churn(at, "my-model"),
  "docs/spark.md": churn,
  "docs/pmml.md": churn,
  "docs/scoring.md": churnAsOnnx,
  "docs/data-files.md": churn,
  "docs/explaining.md": churn,
  "docs/diff.md"(at) {
    churn(at, "may");
    cpSync(fixture("spark-3.5", "core-churn-forest", "model.zip"), at("june"));
  },
  "docs/watching.md": churnAsOnnx,
  "docs/onnx-tools.md": (at) =>
    cpSync(fixture("onnx", "tf2onnx-convnet", "model.onnx"), at("model.onnx")),
  "docs/fitting.md": (at) => writeFileSync(at("train.csv"), "text,label\na b,1\nc d,0\n"),
  async "docs/libsvm.md"(at) {
    cpSync(`${SPLIT}/model.zip`, at("libsvm-model"));
    cpSync(`${SPLIT}/features.zip`, at("features"));
    cpSync(`${SPLIT}/train.libsvm`, at("rows.libsvm"));
    const rows = [0, 1, 2].map((label) => ({ label, features: [5 + label, 3, 1 + label, label] }));
    await new LogisticRegression()
      .setRegParam(0.1)
      .fit(Table.fromRows(rows))
      .save(at("iris-model"));
  },
  "docs/tensorflow.md"(at) {
    const own = (name: string) => fixture("tensorflow", "tf1-convnet", name);
    unpack(own("model.zip"), at("model"));
    cpSync(own("input.tfrecord"), at("rows.tfrecord"));
    cpSync(own("input.jsonl"), at("rows.jsonl"));
    cpSync(own("expected.jsonl"), at("tensorflow.jsonl"));
    cpSync(`${MNIST}/labelled.tfrecord`, at("mnist", "test", "part-00000"));
    symlinkSync(`${MNIST}/checkpoint`, at("mnist_model"));
    succeed(
      "export",
      "--model_dir",
      at("mnist_model"),
      "--export_dir",
      at("mnist_saved"),
      "--signatures",
      `${MNIST}/signatures.json`,
    );
  },
  "docs/compose.md"(at) {
    for (const name of ["features", "network.onnx"])
      symlinkSync(join(ROOT, "examples/churn", name), at(name));
  },
};

/** The samples that call pipeport, from a shell or from JavaScript. */
function samplesOf(page: string) {
  const blocks = readFileSync(join(ROOT, page), "utf8").matchAll(
    /^```(sh|js|ts)(?: file=(\S+))?\n(.*?)^```/gms,
  );
  return [...blocks]
    .map(([, language, file, code]) => ({ language, file, code }))
    .filter(({ file, code }) => file || /^pipeport |from "pipeport"/m.test(code));
}

test.each(PAGES.filter((page) => samplesOf(page).length > 0))(
  "the samples of %s run",
  async (page) => {
    const at = scratch();
    mkdirSync(at("node_modules"));
    symlinkSync(ROOT, at("node_modules", "pipeport"));
    for (const name of ["fixtures", "examples"]) symlinkSync(join(ROOT, name), at(name));
    await GIVEN[page]?.(at);
    for (const { language, file, code } of samplesOf(page)) {
      writeFileSync(at(file ?? "sample.mjs"), code);
      if (file) continue;
      const script = `set -e; pipeport() { node "${BIN}" "$@"; }\n${code.replace("--watch", "--once --watch")}`;
      const [command, ...words] =
        language === "sh" ? ["bash", "-c", script] : [process.execPath, "sample.mjs"];
      const { status, stderr } = spawnSync(command, words, { cwd: at(), encoding: "utf8" });
      expect(status, `${code}\n${stderr}`).toBe(0);
    }
  },
  600_000,
);

test("the sample that scores one row passes strict tsc in a fresh project, with no cast", () => {
  const at = scratch();
  mkdirSync(at("node_modules"));
  symlinkSync(ROOT, at("node_modules", "pipeport"));
  const { code } = samplesOf("docs/scoring.md").find(({ language }) => language === "ts");
  const typed = `interface Customer { age: number | null }
    const typed: Customer = { age: null };
    Table.fromRows([typed]);`;
  writeFileSync(at("sample.mts"), code + typed);
  const flags = "--strict --noEmit --module nodenext sample.mts".split(" ");
  const tsc = join(ROOT, "node_modules", ".bin", "tsc");
  const { status, stdout } = spawnSync(tsc, flags, { cwd: at(), encoding: "utf8" });
  expect({ status, stdout, casts: code.match(/\bas\b/) }).toEqual({
    status: 0,
    stdout: "",
    casts: null,
  });
});

test.each(PAGES)("each link of %s leads somewhere", (page) => {
  const links = readFileSync(join(ROOT, page), "utf8").matchAll(/\]\((?!https?:|#)([^)#]+)/g);
  const broken = [...links]
    .map(([, path]) => path)
    .filter((path) => !existsSync(join(ROOT, dirname(page), path)));
  expect(broken).toEqual([]);
});

test("each command's help has an example", () => {
  const commands = [...succeed("--help").matchAll(/^ {2}pipeport (\w+)/gm)].map(([, name]) => name);
  expect(commands).toContain("convert");
  expect(commands.filter((name) => !succeed(name, "--help").includes("Examples:"))).toEqual([]);
});
