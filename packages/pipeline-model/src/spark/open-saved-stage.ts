import type { Folder } from "@pipeport/files";
import type { AnyStageClass } from "../stage.js";
import type { SavedStage } from "./saved-stage.js";

/** Opens a stage's folder. The reader is imported only now, as most runs need no Parquet. */
export async function openSavedStage(
  folder: Folder,
  own: readonly AnyStageClass[],
): Promise<SavedStage> {
  const [{ SavedStage }, { readSparkModel }] = await Promise.all([
    import("./saved-stage.js"),
    import("./read-model.js"),
  ]);
  return new SavedStage(folder, (inner) => readSparkModel(inner, own));
}
