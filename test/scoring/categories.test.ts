import { writeFileSync } from "node:fs";
import { openScorer, PipelineModel, StringIndexerModel, scoreRows } from "pipeport";
import { expect, test } from "vitest";
import { readJsonLines, scratch } from "../support/pipeport.js";

async function indexer(path: string, labels: string[]) {
  const stage = new StringIndexerModel("s", labels).setInputCol("tier").setOutputCol("i");
  await PipelineModel.create([stage.setHandleInvalid("keep")]).save(path);
  return path;
}

test.each([
  [
    ["1", "2"],
    ["2.0", "1.0", ""],
  ],
  [
    ["false", "true"],
    ["True", "False", ""],
  ],
])("with no schema, the labels %j match %j, as pandas writes them", async (labels, texts) => {
  const at = scratch();
  const model = await indexer(at("model"), labels);
  writeFileSync(at("rows.csv"), ["id,tier", ...texts.map((text) => `0,${text}`)].join("\n"));
  const scored = async (schema?: string) => {
    const warnings: string[] = [];
    const scorer = await openScorer(model, { schema });
    await scoreRows(scorer, at("rows.csv"), at("out.jsonl"), {
      warn: (text) => warnings.push(text),
    });
    return [readJsonLines(at("out.jsonl")).map(({ i }) => i), warnings];
  };
  expect(await scored()).toEqual([[1, 0, 2], []]);
  expect(await scored("tier string")).toEqual([[2, 2, 2], [expect.stringContaining("unseen")]]);
});
