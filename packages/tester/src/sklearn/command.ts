/** `npm run fuzz:sklearn -- --seed 1 --pipelines 100` */
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { upTo } from "@pipeport/plan";
import { SklearnOracle } from "./oracle.js";
import { type Outcome, trial } from "./trial.js";

const OPTIONS = {
  seed: { type: "string", default: String(Date.now() % 1e9) },
  pipelines: { type: "string", default: "100" },
  sklearn: { type: "string", default: "1.3,1.9" },
  only: { type: "string", default: "" },
  output: { type: "string", default: "out/fuzz" },
  refusals: { type: "boolean", default: false },
} as const;

/** Gives the exit code. Each pipeline has a seed of its own, counted up from the first. */
export async function fuzzSklearn(
  args: readonly string[],
  environmentOf: (release: string) => NodeJS.ProcessEnv | undefined,
): Promise<number> {
  const { values: flags } = parseArgs({ args: [...args], options: OPTIONS });
  const releases = flags.sklearn.split(",");
  const seeds = upTo(Math.ceil(Number(flags.pipelines) / releases.length)).map(
    (at) => Number(flags.seed) + at,
  );
  console.log(`Seed ${flags.seed}`);
  let isRight = true;
  for (const release of releases) {
    const env = environmentOf(release);
    if (!env) throw new Error(`Cannot install scikit-learn ${release}.`);
    const [oracle, outcomes]: [SklearnOracle, Outcome[]] = [new SklearnOracle(env), []];
    for (const seed of seeds) {
      const folder = join(flags.output, `sklearn-${release}-${seed}`);
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      const outcome = await trial(oracle, seed, flags.only, folder);
      outcomes.push(outcome);
      for (const refusal of flags.refusals ? Object.values(outcome.refusals) : [])
        console.log(`${folder}: ${refusal.replace(/\s+/g, " ")}`);
      if (!outcome.difference) rmSync(folder, { recursive: true });
      else
        console.log(
          `\n${outcome.isCaught ? "STOPPED" : "WRONG"} ${folder}\n${outcome.about}\n${outcome.difference}`,
        );
    }
    oracle.stop();
    console.log(`scikit-learn ${release}: ${summary(outcomes)}`);
    isRight &&=
      outcomes.every(({ difference }) => !difference) && outcomes.some(({ rows }) => rows > 0);
  }
  return Number(!isRight);
}

function summary(outcomes: readonly Outcome[]): string {
  const total = (size: (outcome: Outcome) => number | boolean): number =>
    outcomes.reduce((sum, outcome) => sum + Number(size(outcome)), 0);
  const refused = (subject: string): number => total(({ refusals }) => subject in refusals);
  return (
    `${outcomes.length} pipelines, ${total(({ difference, isCaught }) => !!difference && !isCaught)} are wrong, ` +
    `and the proof would stop ${total(({ isCaught }) => !!isCaught)}. ` +
    `${refused("pipeline")} are refused, and of the rest ${refused("onnx")} as ONNX and ${refused("pmml")} as PMML. ` +
    `${total(({ rows }) => rows)} rows were compared, and ${total(({ marked }) => marked)} marked as having no answer.`
  );
}
