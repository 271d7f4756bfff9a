// node explain-in-memory.js FOLDER
import { openScorer, readWholeTable } from "pipeport";

const [SHOWN, RUNS] = [100, 3];
const [folder] = process.argv.slice(2);
const scorer = await openScorer(`${folder}/model.ubj`, { explain: true });
const rows = await readWholeTable(`${folder}/rows.jsonl`, scorer.inputs);

let least = Infinity;
for (let run = 0; run < RUNS; run++) {
  const start = process.cpuUsage();
  await scorer.score(rows);
  const { user, system } = process.cpuUsage(start);
  least = Math.min(least, (user + system) / 1e6);
}
const shown = (await scorer.score(rows)).toRows().slice(0, SHOWN);
const values = shown.flatMap((row) => [row["contribution(X)"], row.baseValue].flat());
console.log(JSON.stringify({ rate: rows.rowCount / least, values }));
