import { type Engine, type ModelFile, pipelineModelOf } from "@pipeport/engine-api";
import { RefusalError } from "@pipeport/errors";
import type { Folder } from "@pipeport/files";
import type { AnyStageClass } from "@pipeport/pipeline-model";
import { PipelineModel } from "@pipeport/pipeline-model";
import type { SampledField } from "@pipeport/plan";
import { openStage, readSparkModel } from "./read.js";
import { SPARK } from "./rules.js";
import { recordIn } from "./save/fit-record.js";
import { SQLTransformer } from "./stages/feature/sql-transformer.js";
import { StringIndexerModel } from "./stages/feature/string-indexer.js";
import { VectorAssembler } from "./stages/feature/vector-assembler.js";

/** What MLflow, SparkR and MLeap put around a save, or in its place. */
const WRAPPERS = ["MLmodel", "rMetadata", "bundle.json"];

export const spark: Engine = {
  name: SPARK.name,
  reads: "a Spark ML save",
  recognises: (file) => saveIn(file) !== undefined,
  async open(file, { stages = [] }) {
    return pipelineModelOf(await readSave(saveIn(file) ?? file.folder(), file.path, stages));
  },
  stageMakers: async () => ({
    assembler: (uid, inputs, output) =>
      new VectorAssembler(uid).setInputCols(inputs).setOutputCol(output),
    indexer: (uid, input, output, labels) =>
      new StringIndexerModel(uid, labels).setInputCol(input).setOutputCol(output),
    sql: (uid, statement, version) =>
      new SQLTransformer(uid).restore({ params: { statement } }, { version }),
  }),
};

function saveIn(file: ModelFile): Folder | undefined {
  return file.find(
    (folder) => folder.hasFolder("metadata") || WRAPPERS.some((name) => folder.has(name)),
  );
}

async function readSave(
  outer: Folder,
  path: string,
  own: readonly AnyStageClass[],
): Promise<PipelineModel> {
  if (outer.has("bundle.json")) {
    const cause = "is an MLeap bundle, which pipeport does not read";
    throw new RefusalError("use this model", [
      { subject: path, cause, remedy: "Give the folder that PipelineModel.save writes." },
    ]);
  }
  const { saved, signature } = await unwrapped(outer);
  const { version, metadata } = openStage(saved, own);
  const record = { version, signature, ...recordIn(metadata) };
  return PipelineModel.around(await readSparkModel(saved, own), record);
}

async function unwrapped(folder: Folder): Promise<{ saved: Folder; signature?: SampledField[] }> {
  if (folder.has("MLmodel")) return (await import("./mlflow.js")).openMlflow(folder);
  if (!folder.has("rMetadata")) return { saved: folder };
  return { saved: folder.folder(folder.has("model") ? "model" : "pipeline") };
}
