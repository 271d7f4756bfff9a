import type { JsonTexts } from "../format/json-text.js";

/** Anything that is saved in a folder of its own. */
export interface Saveable {
  readonly uid: string;
  draft?(): Promise<Draft>;
}

/** What one folder of a save is to hold. */
export interface Draft {
  /** With its package, as `sparkClass` gives it. */
  readonly className: string;
  readonly params: JsonTexts;
  readonly defaults: JsonTexts;
  /** More members of the metadata. */
  readonly metadata?: JsonTexts;
  /** By path inside the folder. */
  readonly files?: ReadonlyMap<string, Uint8Array>;
  /** What is saved in folders inside this one, by path. */
  readonly parts?: ReadonlyMap<string, Saveable>;
}

/** Gives the whole name of a class such as "feature.IDF". */
export function sparkClass(name: string): string {
  return `org.apache.spark.ml.${name}`;
}

export function draftPipeline(
  name: "Pipeline" | "PipelineModel",
  stages: readonly Saveable[],
): Draft {
  const uids = stages.map(({ uid }) => uid);
  const folders = stageFolders(uids);
  return {
    className: sparkClass(name),
    params: new Map([["stageUids", JSON.stringify(uids)]]),
    defaults: new Map(),
    parts: new Map(stages.map((stage, at) => [`stages/${folders[at]}`, stage])),
  };
}

/** The name of each stage's folder inside `stages`. */
export function stageFolders(uids: readonly string[]): string[] {
  const digits = String(uids.length).length;
  return uids.map((uid, at) => `${String(at).padStart(digits, "0")}_${uid}`);
}
