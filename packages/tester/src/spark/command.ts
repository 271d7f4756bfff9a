/** `npm run fuzz:spark -- --seed 1 --expressions 500 --pipelines 50` */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { parseConf } from "@pipeport/plan";
import { Random } from "../random.js";
import { FLAGS, Report } from "../report.js";
import { Expressions, NAMES } from "./expressions.js";
import { startSpark } from "./oracle.js";
import { pipelineTrials } from "./pipeline-trials.js";
import { sqlTrials } from "./sql-trials.js";

const OPTIONS = {
  ...FLAGS,
  spark: { type: "string", default: "3.5,4.3" },
  pipelines: { type: "string", default: "50" },
  only: { type: "string" },
  conf: { type: "string", multiple: true },
  ansi: { type: "string" },
} as const;

/** Gives the exit code. `environmentOf` gives the variables under which `python` has a release. */
export async function fuzzSpark(
  args: readonly string[],
  environmentOf: (release: string) => NodeJS.ProcessEnv | undefined,
): Promise<number> {
  const { values: flags } = parseArgs({ args: [...args], options: OPTIONS });
  const [releases, only] = [flags.spark.split(","), flags.only?.split(",")];
  const share = (count: string): number => Math.ceil(Number(count) / releases.length);
  const folder = mkdtempSync(join(tmpdir(), "pipeport-fuzz-"));
  const report = new Report(flags, flags.seed);
  const covered = new Set<string>();
  console.log(`Seed ${flags.seed}`);
  for (const [at, release] of releases.entries()) {
    const env = environmentOf(release);
    if (!env) throw new Error(`Cannot install Spark ${release}.`);
    const spark = startSpark(env);
    const random = new Random(Number(flags.seed) * releases.length + at);
    const expressions = new Expressions(random, only);
    try {
      const ansi = flags.ansi === undefined ? release >= "4" : flags.ansi === "true";
      const settings = { ansi, conf: parseConf(flags.conf ?? []) };
      await spark.ask({ settings: { ...settings.conf, "spark.sql.ansi.enabled": ansi } });
      const statements = sqlTrials(spark, expressions, join(folder, "sql"), settings);
      await report.take(`Spark ${release} expressions`, statements, share(flags.expressions));
      const pipelines = pipelineTrials(spark, random, join(folder, "pipeline"), settings, only);
      await report.take(`Spark ${release} pipelines`, pipelines, share(flags.pipelines));
    } finally {
      spark.stop();
    }
    for (const name of expressions.learnt()) covered.add(name);
  }
  rmSync(folder, { recursive: true });
  const left = NAMES.filter((name) => !covered.has(name));
  const named = left.length < 40 ? `, and not: ${left.join(" ") || "none"}` : "";
  console.log(`${covered.size} of ${NAMES.length} functions were tried${named}.`);
  return Number(report.failures > 0);
}
