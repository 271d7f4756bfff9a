import { RefusalError } from "@pipeport/errors";
import { parseJson } from "@pipeport/files";
import { jsonOf, type ParamSpecs } from "../params.js";
import type { Params } from "../params-holder.js";
import type { Stage, StageDefinition } from "../stage.js";
import { SPARK_STAGES } from "../stages/spark-stages.js";
import type { EngineVersion } from "../version.js";
import { type Draft, sparkClass } from "./draft.js";
import { type JsonTexts, membersOf } from "./json-text.js";
import { layoutOf } from "./layouts.js";
import type { Original } from "./original.js";
import { parquetOfRow } from "./write-parquet.js";

type Definition = Pick<StageDefinition<ParamSpecs, unknown>, "name" | "params" | "trainingOnly">;

interface Source {
  readonly version: EngineVersion;
  readonly original?: Original;
  readonly parent?: Params;
}

/** The params that are lists of numbers here, and vectors in Spark. */
const VECTOR_PARAMS = ["scalingVec"];

export function draftStage(stage: Stage, definition: Definition, source: Source): Draft {
  const { version, original, parent } = source;
  if (original) return redraft(stage, definition.params, original);
  const refusal = (cause: string): RefusalError =>
    new RefusalError("save this model", [{ subject: stage.uid, cause }]);
  if (version.engine !== "spark") {
    throw refusal(`came from ${version}, whose answers Spark would not give`);
  }
  if (!SPARK_STAGES.some((known) => known.definition === definition)) {
    throw refusal(`is a ${definition.name} of your own, which Spark could not load`);
  }
  const layout = layoutOf(definition, stage.fitted);
  if (!layout && stage.fitted !== undefined) {
    throw refusal(`is a ${definition.name} built by hand, which pipeport can read but not write`);
  }
  const [own, inherited] = [stage.paramsAsJson(), parent?.paramsAsJson()];
  const withTrainingOnly = (key: "params" | "defaults"): JsonTexts => {
    const kept = [...(inherited?.[key] ?? [])].filter(([name]) =>
      definition.trainingOnly?.includes(name),
    );
    return new Map([...kept, ...own[key]].map(([name, text]) => [name, respelled(name, text)]));
  };
  return {
    className: sparkClass(`${layout?.package ?? "feature"}.${definition.name}`),
    params: withTrainingOnly("params"),
    defaults: withTrainingOnly("defaults"),
    files: layout && new Map([["data/part-00000.snappy.parquet", parquetOfRow(layout.row)]]),
  };
}

/** A loaded stage is written as it was saved, version and all, but for params changed since. */
function redraft(stage: Stage, specs: ParamSpecs, { metadata, files }: Original): Draft {
  const saved = membersOf(metadata.get("paramMap"));
  const params = new Map(
    [...saved].filter(([name]) => stage.isSet(name) || !Object.hasOwn(specs, name)),
  );
  for (const [name, text] of stage.paramsAsJson().params) {
    const before = saved.get(name) ?? "null";
    const value = specs[name].parse(parseJson(before, stage.uid));
    params.set(
      name,
      value !== undefined && jsonOf(specs[name], value) === text ? before : respelled(name, text),
    );
  }
  const className: string = JSON.parse(metadata.get("class") ?? '""');
  const defaults = membersOf(metadata.get("defaultParamMap"));
  return { className, params, defaults, metadata, files };
}

function respelled(name: string, text: string): string {
  return VECTOR_PARAMS.includes(name) ? `{"type":1,"values":${text}}` : text;
}
