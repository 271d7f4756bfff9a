/** Has Spark fit and save drawn pipelines, and shrinks those on which pipeport differs. */
import type { Settings } from "@pipeport/plan";
import { type Schema, schemaToJson } from "@pipeport/table";
import { answerIn, type Oracle } from "../oracle.js";
import type { Random } from "../random.js";
import type { Result } from "../report.js";
import { type Trial, tryAllLegs } from "../trial.js";
import { type DrawnPipeline, drawPipeline } from "./pipelines.js";

/** Spark turns down many a drawn pipeline, but not so many in a row. */
const MOST_FAILURES = 50;
const DOUBLE_PARAM =
  /^(threshold|splits|missingValue|min|max|p|scalingVec|varianceThreshold|minTF|regParam)$/;

/** `model` is a folder to save in, and `only` names the stages to end on. */
export async function* pipelineTrials(
  spark: Oracle,
  random: Random,
  model: string,
  session: Settings,
  only?: readonly string[],
): AsyncGenerator<Result> {
  let failures = 0;
  const tried = async (pipeline: DrawnPipeline): Promise<Result | undefined> => {
    const reply = await spark.ask({ ...requestFor(pipeline), path: model });
    const answer = answerIn(reply);
    failures = answer ? 0 : failures + 1;
    if (failures > MOST_FAILURES) throw new Error(`Spark fits nothing: ${reply.error}`);
    if (!answer) return undefined;
    const { stages, schema, rows } = pipeline;
    const [about, settings] = [JSON.stringify(stages), { ...session, timeZone: "UTC" }];
    const trial: Trial = { about, engine: "Spark", model, schema, rows, settings, answer };
    return { trial, outcome: await tryAllLegs(trial) };
  };
  for (;;) {
    let pipeline = drawPipeline(random, only);
    let result = await tried(pipeline);
    // A stage that the outputs do not need is left out, where the difference stays without it.
    for (let at = differs(result) ? pipeline.stages.length - 2 : -1; at >= 0; at--) {
      const fewer = { ...pipeline, stages: pipeline.stages.toSpliced(at, 1) };
      if (differs(await tried(fewer))) pipeline = fewer;
      if (at === 0) result = await tried(pipeline);
    }
    if (result) yield result;
  }
}

function differs(result: Result | undefined): boolean {
  return !!(result?.outcome.difference ?? result?.outcome.throwsAlone);
}

function requestFor({ schema, rows, training, stages, outputs }: DrawnPipeline): object {
  const described = stages.map((stage) => {
    const texts = Object.entries(stage.params).map(([name, value]) => [
      name,
      paramText(name, value),
    ]);
    return { ...stage, params: Object.fromEntries(texts) };
  });
  return { schema: forSpark(schema), rows, training, stages: described, outputs };
}

/** Spark reads a double only with its point. */
function paramText(name: string, value: unknown): string {
  const text = JSON.stringify(value);
  return DOUBLE_PARAM.test(name) ? text.replace(/(?<!"type":|[.\d])(\d+)(?![.\d])/g, "$1.0") : text;
}

/** Spark wants two more keys in a vector's type, and reads neither. */
export function forSpark(schema: Schema): unknown {
  return JSON.parse(JSON.stringify(schemaToJson(schema)), (_, value) =>
    value?.type === "udt" ? { pyClass: "", sqlType: "", ...value } : value,
  );
}
