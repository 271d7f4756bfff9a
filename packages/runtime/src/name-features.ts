import type { StageMakers } from "@pipeport/engine-api";
import { InputError, quote } from "@pipeport/errors";
import type { Transformer } from "@pipeport/pipeline-model";
import { PipelineModel } from "@pipeport/pipeline-model";
import { soleTarget } from "@pipeport/plan";
import { toSchema, types } from "@pipeport/table";
import type { ScorerOptions } from "./scorers.js";
import { type Source, withPipeline } from "./source.js";

export interface FeatureNames {
  /** A column for each slot of the model's vector. */
  readonly featureNames?: readonly string[];
  /** The label's column and, for a classifier, the name of each class in the order of its index. */
  readonly label?: { readonly name: string; readonly classes: readonly string[] };
}

/** A model under the names that the options give, and the options with which to compile it. */
export async function named(
  source: Source,
  options: ScorerOptions & FeatureNames,
): Promise<{ source: Source; options: ScorerOptions }> {
  const { featureNames, label } = options;
  if (!featureNames && !label) return { source, options };
  const [{ pipeline }, makers] = [source.model, await source.engine?.stageMakers?.()];
  if (!pipeline || !makers) {
    throw new InputError(
      `--feature-names and --label are for a saved model, not for ${source.path}.`,
    );
  }
  // A schema that was written for the bare model says nothing of the new columns.
  const declared = options.schema === undefined ? undefined : toSchema(options.schema);
  const added = (featureNames ?? [])
    .filter((name) => !declared?.some((field) => field.name === name))
    .map((name) => ({ name, type: types.double }));
  return {
    source: withPipeline(source, withFeatureNames(pipeline, options, makers)),
    options: { ...options, schema: declared && [...declared, ...added] },
  };
}

/** Puts stages that only give names in front of a model that knows `features` and `label` alone. */
function withFeatureNames(
  model: PipelineModel,
  { featureNames: features, label, harmlessParams }: FeatureNames & ScorerOptions,
  makers: StageMakers,
): PipelineModel {
  const { plan } = model.compile({ harmlessParams, hasDefaults: true });
  const [{ inputs }, target] = [plan, soleTarget(plan)];
  const front: Transformer[] = [];
  if (label) {
    if (!target) throw new InputError("A label is named, but the pipeline has no model.");
    const count = target.classes?.length ?? 0;
    if (label.classes.length > 0 && label.classes.length !== count) {
      throw new InputError(
        `${label.classes.length} classes are named, but the model has ${count}.`,
      );
    }
    front.push(makers.indexer("label", label.name, target.name, label.classes));
  }
  if (features) {
    const [vector, ...others] = inputs.filter(({ type }) => type.kind === "vector");
    if (vector?.type.kind !== "vector" || others.length > 0) {
      throw new InputError("Features are named, but the model does not read exactly one vector.");
    }
    if (features.length !== vector.type.size) {
      const takes = `the model's ${quote(vector.name)} has ${vector.type.size}`;
      throw new InputError(`${features.length} features are named, but ${takes}.`);
    }
    const twice = features.find((name, at) => features.indexOf(name) !== at);
    if (twice !== undefined) throw new InputError(`Two features are named ${quote(twice)}.`);
    front.push(makers.assembler("features", features, vector.name));
  }
  return PipelineModel.create(model.uid, [...front, model]);
}
