import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import {
  openScorer,
  PipelineModel,
  type ScoreOptions,
  StringIndexerModel,
  scoreRows,
} from "pipeport";
import { fixture, jsonLines, scratch } from "./pipeport.js";

/** Gives `y`, which is ten times `x`, and 20 for a null. */
export const TENFOLD = fixture("rows", "tenfold.pmml");

export function saved(files: Record<string, string | Uint8Array>) {
  const at = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  return at;
}

/** Saves a model that gives `i`, the position of `tier` among the labels. */
export async function indexer(labels: string[], handleInvalid: "keep" | "skip" = "keep") {
  const path = scratch()("model");
  const stage = new StringIndexerModel("s", labels).setInputCol("tier").setOutputCol("i");
  await PipelineModel.create([stage.setHandleInvalid(handleInvalid)]).save(path);
  return path;
}

type Options = ScoreOptions & { model?: string; to?: string };

/** Gives the path of the scores, which are JSON Lines unless `to` is another extension. */
export async function scoredFile(
  input: string,
  { model = TENFOLD, to = "jsonl", ...options }: Options = {},
) {
  const output = scratch()(`scores.${to}`);
  await scoreRows(await openScorer(model), input, output, options);
  return output;
}

export async function scoredText(input: string, options?: Options) {
  return readFileSync(await scoredFile(input, options), "utf8");
}

/** Each row's first value, or its status. */
export async function answers(input: string, options?: Options) {
  const rows = jsonLines(await scoredText(input, { onInvalid: "mark", ...options }));
  return rows.map((row) => row.$status ?? Object.values(row)[0]);
}

export function savedAs(name: string, content: string | Uint8Array) {
  return saved({ [name]: content })(name);
}
