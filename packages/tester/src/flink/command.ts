/** `npm run fuzz:flink -- --seed 1 --expressions 500 --stages 20` */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Random } from "../random.js";
import { FLAGS, Report } from "../report.js";
import { startFlink } from "./oracle.js";
import { flinkSqlTrials } from "./sql-trials.js";
import { flinkStageTrials } from "./stage-trials.js";

const OPTIONS = { ...FLAGS, stages: { type: "string", default: "0" } } as const;

/** Gives the exit code. */
export async function fuzzFlink(args: readonly string[]): Promise<number> {
  const { values: flags } = parseArgs({ args: [...args], options: OPTIONS });
  const [expressions, stages] = [flags.expressions, flags.stages].map(Number);
  const folder = mkdtempSync(join(tmpdir(), "pipeport-fuzz-"));
  const report = new Report(flags, `flink-${flags.seed}`);
  const random = new Random(Number(flags.seed));
  console.log(`Seed ${flags.seed}`);
  const flink = startFlink(stages > 0);
  try {
    await report.take(
      "Expressions",
      flinkSqlTrials(flink, random, join(folder, "sql")),
      expressions,
    );
    await report.take("Stages", flinkStageTrials(flink, random, join(folder, "stage")), stages);
  } finally {
    flink.stop();
    rmSync(folder, { recursive: true });
  }
  return Number(report.failures > 0);
}
