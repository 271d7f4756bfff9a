import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Folder } from "@pipeport/files";
import { params } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { Bucketizer, defineStage, PipelineModel, StringIndexerModel, Table } from "pipeport";
import { expect, test } from "vitest";
import { fixture, scratch } from "../support/pipeport.js";

const indexer = () =>
  new StringIndexerModel("indexer", ["b", "a"]).setInputCol("text").setOutputCol("index");

function contents(folder: Folder, at = ""): [string, unknown][] {
  return folder.list().flatMap((name): [string, unknown][] => {
    if (folder.hasFolder(name)) return contents(folder.folder(name), `${at}/${name}`);
    if (name === "_SUCCESS") return [];
    const bytes = Buffer.from(folder.read(name));
    return [at.endsWith("/metadata") ? [at, String(bytes).trim()] : [`${at}/${name}`, bytes]];
  });
}

test.each(["spark-4.3/core-churn-forest/model", "spark-3.5/core-churn-forest/model.zip"])(
  "loading and saving %s keeps each stage's files and metadata, to the digit",
  async (path) => {
    const copy = scratch()("copy");
    await (await PipelineModel.load(fixture(path))).save(copy);
    const stages = (root: string) => contents(Folder.open(root).folder("stages"));
    expect(stages(copy)).toEqual(stages(fixture(path)));
  },
);

test("a loaded model can be saved once its folder is gone, with a param changed", async () => {
  const at = scratch();
  await indexer().save(at("first"));
  const [loaded] = (await PipelineModel.load(at("first"))).stages;
  rmSync(at("first"), { recursive: true });
  await loaded.set("handleInvalid", "keep").save(at("second"));
  const rows = Table.fromRows([{ text: "a" }, { text: "unseen" }]);
  const scored = (await PipelineModel.load(at("second"))).transform(rows);
  expect(scored.toRows().map(({ index }) => index)).toEqual([1, 2]);
});

test("doubles are spelled as Spark needs them", async () => {
  const path = scratch()("bucketizer");
  await new Bucketizer().setInputCol("x").setSplits([-Infinity, 0, 1e-7, 2]).save(path);
  expect(readFileSync(join(path, "metadata/part-00000"), "utf8")).toContain(
    '"splits":["-Inf",0.0,1.0E-7,2.0]',
  );
});

test("a save replaces only a saved model, and only when told to", async () => {
  const at = scratch();
  await indexer().save(at("model"));
  await expect(indexer().save(at("model"))).rejects.toThrow(/already exists.*--overwrite/);
  await PipelineModel.create([indexer()]).write().overwrite().save(at("model"));
  expect(readdirSync(at("model"))).toEqual(["metadata", "stages"]);

  mkdirSync(at("notes"));
  writeFileSync(at("notes", "mine.txt"), "");
  await expect(indexer().save(at("notes"), { overwrite: true })).rejects.toThrow(/not a saved/);
  expect(readdirSync(at())).toEqual(["model", "notes"]);
});

test("a stage that Spark could not load is refused, and nothing is written", async () => {
  const Doubler = defineStage({
    name: "Doubler",
    params: { inputCol: params.column("x") },
    lower: ({ inputCol }, _, columns) => ({ y: ops.multiply(columns.number(inputCol).value, 2) }),
  });
  const at = scratch();
  const model = PipelineModel.create([indexer(), new Doubler("mine")]);
  await expect(model.save(at("model"))).rejects.toThrow("mine is a Doubler of your own");
  expect(readdirSync(at())).toEqual([]);
});
