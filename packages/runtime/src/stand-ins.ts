import { InputError, suggestion } from "@pipeport/errors";
import type { PipelineModel } from "@pipeport/pipeline-model";
import { ENGINES } from "./engines.js";

export interface StandInOptions {
  /** By a stage's uid: SQL over `__THIS__` that takes the stage's place. */
  readonly standIns?: Readonly<Record<string, string>>;
}

/** Each statement is read as the release that saved its pipeline would read it. */
export async function withStandIns(
  pipelines: readonly PipelineModel[],
  { standIns = {} }: StandInOptions,
): Promise<readonly PipelineModel[]> {
  const statements = new Map(Object.entries(standIns));
  if (statements.size === 0) return pipelines;
  const uids = pipelines.flatMap((pipeline) => pipeline.steps().map(({ uid }) => uid));
  const stranger = [...statements.keys()].find((uid) => !uids.includes(uid));
  if (stranger !== undefined)
    throw new InputError(`The model has no stage ${stranger}. ${suggestion(stranger, uids)}`);
  return Promise.all(pipelines.map((pipeline) => replaced(pipeline, statements)));
}

async function replaced(
  pipeline: PipelineModel,
  statements: ReadonlyMap<string, string>,
): Promise<PipelineModel> {
  const engine = ENGINES.find(({ name }) => name === pipeline.rules.name);
  const makers = await engine?.stageMakers?.();
  return pipeline.mapStages((stage) => {
    const statement = statements.get(stage.uid);
    if (statement === undefined) return stage;
    if (makers?.sql) return makers.sql(stage.uid, statement, pipeline.record.version);
    throw new InputError(
      `${stage.uid} is a stage of ${stage.rules.name}, which takes no stand-in.`,
    );
  });
}
