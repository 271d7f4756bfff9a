import { InputError } from "@pipeport/errors";
import { Folder } from "@pipeport/files";
import type { LoadOptions } from "./pipeline-model.js";
import { isSparkModel, readSparkModel } from "./spark/read-model.js";
import type { Transformer } from "./transformer.js";

/** Recognises the engine that saved a folder or a zip, and reads it. */
export async function loadModel(path: string, options: LoadOptions): Promise<Transformer> {
  const folder = Folder.open(path).unwrapped((inner) => inner.has("metadata"));
  if (isSparkModel(folder)) return readSparkModel(folder, options.stages ?? []);
  if (folder.has("metadata")) {
    const { readFlinkModel } = await import("./flink/read-model.js");
    return readFlinkModel(folder, options.stages ?? []);
  }
  const inner = folder.list().find((name) => {
    return folder.hasFolder(name) && folder.folder(name).has("metadata");
  });
  const hint = inner ? ` Did you mean ${folder.pathOf(inner)}?` : "";
  throw new InputError(`${path} is not a saved model: it holds no "metadata".${hint}`);
}
