import { RefusalError } from "@pipeport/errors";
import { parseJson } from "@pipeport/files";
import type { SavedFiles, Stage } from "@pipeport/pipeline-model";
import { jsonOf, type ParamSpecs } from "@pipeport/pipeline-model";
import { type JsonTexts, membersOf } from "../format/json-text.js";
import { type Draft, sparkClass } from "./draft.js";
import type { SavedRow } from "./write-parquet.js";

/** Where a class lives in Spark, and how what was fitted is saved. */
export interface Layout<Fitted> {
  /** The last step of the class's package. The default is "feature". */
  readonly package: string;
  /** The one row that Spark 3.0 and later keep in `data`, for a class that pipeport can fit. */
  save?(fitted: Fitted): SavedRow;
}

function hasLayout(definition: object): definition is Layout<unknown> {
  return "package" in definition;
}

export async function draftStage(stage: Stage): Promise<Draft> {
  const { definition } = stage;
  const { version, original, parent } = stage.provenance;
  if (original) return redraft(stage, definition.params, original);
  const refusal = (cause: string): RefusalError =>
    new RefusalError("save this model", [{ subject: stage.uid, cause }]);
  const { name: engine } = version?.rules ?? stage.rules;
  if (engine !== "spark") throw refusal(`came from ${engine}, whose answers Spark would not give`);
  if (!hasLayout(definition)) {
    throw refusal(`is a ${definition.name} of your own, which Spark could not load`);
  }
  const row = definition.save?.(stage.fitted);
  if (!row && stage.fitted !== undefined) {
    throw refusal(`is a ${definition.name} built by hand, which pipeport can read but not write`);
  }
  const [own, inherited] = [stage.paramsAsJson(), parent?.paramsAsJson()];
  const withTrainingOnly = (key: "params" | "defaults"): JsonTexts => {
    const kept = [...(inherited?.[key] ?? [])].filter(([name]) =>
      definition.trainingOnly?.includes(name),
    );
    return new Map([...kept, ...own[key]]);
  };
  // Most runs write no Parquet, and its library is slow to load.
  const { parquetOfRow } = await import("./write-parquet.js");
  return {
    className: sparkClass(`${definition.package}.${definition.name}`),
    params: withTrainingOnly("params"),
    defaults: withTrainingOnly("defaults"),
    files: row && new Map([["data/part-00000.snappy.parquet", parquetOfRow(row)]]),
  };
}

/** A loaded stage is written as it was saved, version and all, but for params changed since. */
function redraft(stage: Stage, specs: ParamSpecs, { metadata: text, files }: SavedFiles): Draft {
  const metadata = membersOf(text);
  const saved = membersOf(metadata.get("paramMap"));
  const params = new Map(
    [...saved].filter(([name]) => stage.isSet(name) || !Object.hasOwn(specs, name)),
  );
  for (const [name, text] of stage.paramsAsJson().params) {
    const before = saved.get(name) ?? "null";
    const value = specs[name].parse(parseJson(before, stage.uid));
    params.set(name, value !== undefined && jsonOf(specs[name], value) === text ? before : text);
  }
  const className: string = JSON.parse(metadata.get("class") ?? '""');
  const defaults = membersOf(metadata.get("defaultParamMap"));
  return { className, params, defaults, metadata, files };
}
