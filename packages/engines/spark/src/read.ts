import { RefusalError } from "@pipeport/errors";
import type { Folder } from "@pipeport/files";
import type { Transformer } from "@pipeport/pipeline-model";
import { instanceOf, PipelineModel, RefusedStage } from "@pipeport/pipeline-model";
import { SavedStage } from "./format/saved-stage.js";
import { releaseWarnings } from "./releases.js";
import { SPARK } from "./rules.js";
import { stageFolders } from "./save/draft.js";
import type { LoadableClass } from "./spark-stage.js";
import { SPARK_STAGES } from "./stages/spark-stages.js";

/** Classes of the same name in other packages are other classes. */
const KNOWN_PACKAGES =
  /^(org\.apache\.spark\.ml|pyspark\.ml|xgboost\.spark|ml\.dmlc\.xgboost4j|com\.microsoft\.(azure\.synapse\.ml|ml\.spark))\./;
const TUNING_MODELS = ["CrossValidatorModel", "TrainValidationSplitModel"];
const UNFITTED = ["Pipeline", "CrossValidator", "TrainValidationSplit"];

/** Opens the folder in which Spark saved a stage, fitted or not. */
export function openStage(folder: Folder, own: readonly LoadableClass[]): SavedStage {
  return new SavedStage(folder, (inner) => readSparkModel(inner, own));
}

export async function readSparkModel(
  folder: Folder,
  own: readonly LoadableClass[],
): Promise<Transformer> {
  const saved = openStage(folder, own);
  const simpleName = saved.className.slice(saved.className.lastIndexOf(".") + 1);
  const name = KNOWN_PACKAGES.test(saved.className) ? simpleName : saved.className;
  const stageClass =
    own.find(({ definition }) => [saved.className, simpleName].includes(definition.name)) ??
    SPARK_STAGES.find(({ definition }) => definition.name === name);
  if (saved.className.startsWith("org.apache.spark.mllib.")) {
    const cause = `holds a ${simpleName} of the RDD-based API, spark.mllib, which pipeport does not read`;
    throw new RefusalError("use this model", [
      { subject: folder.path, cause, remedy: "Fit it with spark.ml, and save that." },
    ]);
  }
  if (stageClass) {
    const fitted = await stageClass.definition.load?.(saved);
    const version = saved.metadata.has("sparkVersion") ? saved.version : undefined;
    const provenance = {
      version,
      warnings: releaseWarnings(saved.version),
      original: saved.original,
    };
    return instanceOf(stageClass, saved.uid, fitted).restore(saved, provenance);
  }
  if (name === "PipelineModel") return new PipelineModel(SPARK, saved.uid, await readStages(saved));
  if (TUNING_MODELS.includes(name)) return saved.model("bestModel");
  if (UNFITTED.includes(name) || isEstimator(name)) throw saved.unfitted();
  return new RefusedStage(SPARK, saved.uid, saved.className);
}

function isEstimator(name: string): boolean {
  const model = `${name.replace(/Classifier$/, "Classification").replace(/Regressor$/, "Regression")}Model`;
  return SPARK_STAGES.some(({ definition }) => definition.name === model);
}

async function readStages(saved: SavedStage): Promise<Transformer[]> {
  const folders = stageFolders(saved.metadata.record("paramMap").strings("stageUids"));
  const stages: Transformer[] = [];
  for (const folder of folders) stages.push(await saved.model("stages", folder));
  return stages;
}
