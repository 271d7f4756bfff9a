import { readdirSync } from "node:fs";
import { join } from "node:path";
import { openScorer, readWholeTable } from "pipeport";

export function modelIn(folder: string) {
  return join(folder, readdirSync(folder).find((name) => name.startsWith("model")) ?? "model");
}

export async function scoresOf(model: string, input: string, options = {}) {
  const scorer = await openScorer(model, options);
  return (await scorer.score(await readWholeTable(input, scorer.inputs))).toRows();
}
