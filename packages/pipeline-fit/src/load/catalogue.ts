import { type Blocker, InputError, nearestNames, quote, RefusalError } from "@pipeport/errors";
import type { AnyStageClass, Params } from "@pipeport/pipeline-model";
import { Transformer } from "@pipeport/pipeline-model";
import { SPARK_STAGES } from "@pipeport/spark";
import * as classes from "../classes.js";
import { FIT_WITH_SPARK } from "../define-estimator.js";
import type { PipelineStage } from "../estimator.js";
import { Estimator } from "../estimator.js";
import { Evaluator } from "../evaluation/evaluator.js";
import type { Tuner } from "../tuning/tuner.js";

/** What the readers need of a pipeline, whose own class loads them. */
export interface Holder extends Estimator {
  setStages(stages: readonly PipelineStage[]): this;
}

/** The classes that the catalogue cannot list. */
export interface Classes<Pipeline extends Holder = Holder> {
  /** The user's own. */
  readonly own: readonly AnyStageClass[];
  readonly Pipeline: new (uid: string) => Pipeline;
}

interface UnfittedClass {
  new (uid: string): Params;
  readonly definition: { readonly name: string; readonly refuses?: readonly string[] };
}

export const UNFITTED: ReadonlyMap<string, UnfittedClass> = new Map(Object.entries(classes));

export function unknownClass(uid: string, className: string): RefusalError {
  const names = [...UNFITTED.keys(), ...SPARK_STAGES.map(({ definition }) => definition.name)];
  const unfitted = names.filter((name) => !name.endsWith("Model"));
  const [near] = nearestNames(className, unfitted).filter(
    (name) => Math.abs(name.length - className.length) <= 1,
  );
  const cause = `has the class ${className}, which pipeport does not fit`;
  const remedy = near ? `Did you mean ${quote(near)}?` : FIT_WITH_SPARK;
  return new RefusalError("fit", [{ subject: uid, cause, remedy }]);
}

export function unfittableParams(uid: string, names: readonly string[]): RefusalError {
  const cause = `sets ${names.join(" and ")}, which pipeport does not fit with`;
  return new RefusalError("fit", [{ subject: uid, cause, remedy: FIT_WITH_SPARK }]);
}

/** Reads every stage, so that one refusal lists all that are in the way. */
export async function readStages<T>(
  sources: readonly T[],
  read: (source: T, at: number) => Promise<Params>,
): Promise<PipelineStage[]> {
  const stages: PipelineStage[] = [];
  const blockers: Blocker[] = [];
  for (const [at, source] of sources.entries()) {
    try {
      const stage = await read(source, at);
      stages.push(stage instanceof Transformer ? stage : asEstimator(stage));
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      blockers.push(...error.blockers);
    }
  }
  if (blockers.length > 0) throw new RefusalError("fit", blockers);
  return stages;
}

export function equip(tuner: Tuner, estimator: Params, evaluator: Params): Tuner {
  if (!(evaluator instanceof Evaluator))
    throw new InputError(`${evaluator.uid} is not an evaluator.`);
  return tuner.setEstimator(asEstimator(estimator)).setEvaluator(evaluator);
}

function asEstimator(given: Params): Estimator {
  if (given instanceof Estimator) return given;
  throw new InputError(`${given.uid} stands where an estimator is needed.`);
}
