import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { InputError, openScorer, PipelineModel, RefusalError, Table } from "pipeport";
import { expect, test } from "vitest";
import { fixture, readJsonLines, scratch } from "../support/pipeport.js";

const TAR = readFileSync(fixture("spark-wanted", "tar-gz", "model", "model.tar.gz"));

function saved(files: Record<string, string | Uint8Array>): string {
  const at = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at("model", name)), { recursive: true });
    writeFileSync(at("model", name), content);
  }
  return at("model");
}

const stage = (name: string, paramMap: object) =>
  saved({
    "metadata/part-00000": JSON.stringify({ class: name, uid: name.split(".").at(-1), paramMap }),
  });

test("a tar reads the same packed and plain", async () => {
  const folder = saved({ "a.tgz": TAR, "b.tar": gunzipSync(TAR) });
  for (const name of ["a.tgz", "b.tar"])
    expect((await PipelineModel.load(`${folder}/${name}`)).stages).toHaveLength(4);
});

test.each([
  ["is cut off", TAR.subarray(0, TAR.length / 2), /cut off/],
  [
    "was cut off before it was packed",
    gzipSync(gunzipSync(TAR).subarray(0, 6000)),
    /cut off|missing|no part/,
  ],
  ["holds no tar", gzipSync("<PMML/>"), /holds no tar/],
  ["grows 1,000 times", gzipSync(Buffer.alloc(2 ** 28 + 1024)), /200/],
])("a .tar.gz that %s is a clear error", async (_, bytes, message) => {
  const loading = PipelineModel.load(saved({ "model.tar.gz": bytes }));
  await expect(loading).rejects.toThrow(InputError);
  await expect(loading).rejects.toThrow(message);
});

test.each([
  [() => saved({ "bundle.json": "{}", "root/model.json": "{}" }), /MLeap/],
  [
    () => stage("org.apache.spark.mllib.clustering.KMeansModel", {}),
    /KMeansModel of the RDD-based API/,
  ],
])("what is not spark.ml's is refused by its name", async (make, message) => {
  const loading = PipelineModel.load(make());
  await expect(loading).rejects.toThrow(RefusalError);
  await expect(loading).rejects.toThrow(message);
});

test("an MLflow signature gives the types", async () => {
  const model = await PipelineModel.load(fixture("spark-wanted", "mlflow-folder", "model"));
  const { plan } = model.compile();
  expect(plan.inputs.map(({ type }) => type.kind)).toEqual(["double", "integer", "string"]);
});

test("SynapseML's stages rename and select columns", async () => {
  const load = (name: string, params: object) =>
    PipelineModel.load(stage(`com.microsoft.azure.synapse.ml.stages.${name}`, params));
  const model = PipelineModel.create([
    await load("RenameColumn", { inputCol: "a", outputCol: "c" }),
    await load("SelectColumns", { cols: ["c"] }),
  ]);
  expect(model.transform(Table.fromRows([{ a: 1, b: 2 }], "a int, b int")).toRows()).toEqual([
    { c: 1 },
  ]);
});

test("a stand-in works in an MLflow folder", async () => {
  const path = fixture("spark-wanted", "mlflow-folder", "model");
  const { uid } = (await PipelineModel.load(path)).stages.at(-1);
  const standIns = { [uid]: "SELECT *, 7 AS seven FROM __THIS__" };
  const scorer = await openScorer(path, { standIns, select: ["seven"] });
  const [row] = readJsonLines(fixture("spark-wanted", "mlflow-folder", "input.jsonl"));
  const rows = Table.fromRows([row], scorer.inputs);
  expect((await scorer.score(rows)).toRows()).toEqual([{ seven: 7 }]);
});
