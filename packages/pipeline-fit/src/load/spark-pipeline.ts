import { InputError } from "@pipeport/errors";
import { type Folder, parseJson } from "@pipeport/files";
import type { Params } from "@pipeport/pipeline-model";
import { ParamMap } from "@pipeport/pipeline-model";
import type { SavedStage } from "@pipeport/spark";
import { membersOf, openStage, SPARK_STAGES, savedMetadata, stageFolders } from "@pipeport/spark";
import { everythingIn } from "../estimator.js";
import { Tuner } from "../tuning/tuner.js";
import type { Classes } from "./catalogue.js";
import { equip, readStages, UNFITTED, unfittableParams, unknownClass } from "./catalogue.js";

const SPARK_PACKAGE = /^(org\.apache\.spark|pyspark)\.ml\.(\w+\.)?/;

/** Reads what Spark's `save` writes for a pipeline, an estimator or a tuner. */
export async function readSparkPipeline(folder: Folder, classes: Classes): Promise<Params> {
  const { className } = openStage(folder, classes.own);
  if (className.endsWith("Model")) {
    throw new InputError(`${folder.path} is already fitted. Save the pipeline before its fit().`);
  }
  return readPart(folder, classes);
}

async function readPart(folder: Folder, classes: Classes): Promise<Params> {
  const saved = openStage(folder, classes.own);
  const name = nameOf(saved);
  if (name === "Pipeline") {
    const folders = stageFolders(saved.metadata.record("paramMap").strings("stageUids"));
    const read = (inner: string): Promise<Params> =>
      readPart(folder.folder("stages").folder(inner), classes);
    return new classes.Pipeline(saved.uid).setStages(await readStages(folders, read));
  }
  const Unfitted = UNFITTED.get(name);
  if (!Unfitted) {
    const names = [...classes.own, ...SPARK_STAGES].map(({ definition }) => definition.name);
    const isKnown = [name, name.split(".").at(-1)].some((known) => names.includes(known ?? ""));
    if (isKnown || name.endsWith("Model")) return saved.model();
    throw unknownClass(saved.uid, name);
  }

  const part = new Unfitted(saved.uid);
  const { estimatorParamMaps: _, ...params } = withExactSeed(saved, "paramMap");
  const unknown = part.restoreParams({ params, defaults: withExactSeed(saved, "defaultParamMap") });
  if (unknown.length > 0) throw unfittableParams(saved.uid, unknown);
  if (!(part instanceof Tuner)) return part;
  const estimator = await readPart(folder.folder("estimator"), classes);
  const tuner = equip(part, estimator, await readPart(folder.folder("evaluator"), classes));
  return tuner.setEstimatorParamMaps(readParamMaps(saved, everythingIn(estimator)));
}

function nameOf({ className, version }: SavedStage): string {
  const name = className.replace(SPARK_PACKAGE, "");
  // Before Spark 3.0 this name was a transformer's, and the estimator had another.
  if (name === "OneHotEncoder" && version.isBefore(3)) return className;
  return name === "OneHotEncoderEstimator" ? "OneHotEncoder" : name;
}

function withExactSeed(
  saved: SavedStage,
  map: "paramMap" | "defaultParamMap",
): Record<string, unknown> {
  const values = map === "paramMap" ? saved.params : saved.defaults;
  const digits = membersOf(savedMetadata(saved.folder).get(map)).get("seed") ?? "";
  return /^-?\d{16,}$/.test(digits) ? { ...values, seed: BigInt(digits) } : values;
}

function readParamMaps(saved: SavedStage, parts: readonly Params[]): ParamMap[] {
  const maps = saved.params.estimatorParamMaps;
  if (!Array.isArray(maps)) throw saved.damage("it has no estimatorParamMaps");
  return maps.map((entries: unknown) => {
    const map = new ParamMap();
    for (const entry of Array.isArray(entries) ? entries : [entries]) {
      const { parent, name, value, isJson } = Object(entry);
      const part = parts.find(({ uid }) => uid === parent);
      if (!part) throw saved.damage(`its grid varies ${parent}, which is no part of its estimator`);
      if (String(isJson) === "false") throw unfittableParams(saved.uid, [`a grid over ${name}`]);
      // Scala writes each value as a string of JSON, and Python as it is.
      const isText = !saved.className.startsWith("pyspark.");
      map.put(
        part.getParam(String(name)),
        isText ? parseJson(String(value), saved.folder.path) : value,
      );
    }
    return map;
  });
}
