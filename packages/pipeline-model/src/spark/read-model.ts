import type { Folder } from "@pipeport/files";
import { PipelineModel } from "../pipeline-model.js";
import { RefusedStage } from "../refused-stage.js";
import { type AnyStageClass, instanceOf } from "../stage.js";
import { SPARK_STAGES } from "../stages/spark-stages.js";
import type { Transformer } from "../transformer.js";
import { SavedStage } from "./saved-stage.js";

export function isSparkModel(folder: Folder): boolean {
  return folder.hasFolder("metadata");
}

/** Classes of the same name in other packages are other classes. */
const KNOWN_PACKAGES =
  /^(org\.apache\.spark\.ml|pyspark\.ml|xgboost\.spark|ml\.dmlc\.xgboost4j|com\.microsoft\.(azure\.synapse\.ml|ml\.spark))\./;
const TUNING_MODELS = ["CrossValidatorModel", "TrainValidationSplitModel"];
const UNFITTED = ["Pipeline", "CrossValidator", "TrainValidationSplit"];

export async function readSparkModel(
  folder: Folder,
  own: readonly AnyStageClass[],
): Promise<Transformer> {
  const saved = new SavedStage(folder, (inner) => readSparkModel(inner, own));
  const simpleName = saved.className.slice(saved.className.lastIndexOf(".") + 1);
  const name = KNOWN_PACKAGES.test(saved.className) ? simpleName : saved.className;
  const stageClass =
    own.find(({ definition }) => [saved.className, simpleName].includes(definition.name)) ??
    SPARK_STAGES.find(({ definition }) => definition.name === name);
  if (stageClass) {
    const fitted = await stageClass.definition.load?.(saved);
    return instanceOf(stageClass, saved.uid, fitted).restore(saved);
  }
  if (name === "PipelineModel") return readPipeline(saved);
  if (TUNING_MODELS.includes(name)) return saved.model("bestModel");
  if (UNFITTED.includes(name) || isEstimator(name)) throw saved.unfitted();
  return new RefusedStage(saved.uid, saved.className);
}

function isEstimator(name: string): boolean {
  const model = `${name.replace(/Classifier$/, "Classification").replace(/Regressor$/, "Regression")}Model`;
  return SPARK_STAGES.some(({ definition }) => definition.name === model);
}

async function readPipeline(saved: SavedStage): Promise<PipelineModel> {
  const uids = saved.metadata.record("paramMap").strings("stageUids");
  const digits = String(uids.length).length;
  const stages: Transformer[] = [];
  for (const [at, uid] of uids.entries()) {
    stages.push(await saved.model("stages", `${String(at).padStart(digits, "0")}_${uid}`));
  }
  return PipelineModel.create(saved.uid, stages);
}
