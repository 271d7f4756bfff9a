import { statSync } from "node:fs";
import { InputError } from "@pipeport/errors";
import { decodeText, Folder, fileError, readBytes } from "@pipeport/files";
import type { Params } from "@pipeport/pipeline-model";
import type { Classes, Holder } from "./catalogue.js";
import { readStages } from "./catalogue.js";
import { readJsonPipeline } from "./json-pipeline.js";
import { readSparkPipeline } from "./spark-pipeline.js";

export async function loadPipeline<Pipeline extends Holder>(
  path: string,
  classes: Classes<Pipeline>,
): Promise<Pipeline> {
  const loaded = await read(path, classes);
  if (loaded instanceof classes.Pipeline) return loaded;
  return new classes.Pipeline(`Pipeline_${loaded.uid}`).setStages(
    await readStages([loaded], async () => loaded),
  );
}

function read(path: string, classes: Classes): Promise<Params> {
  const bytes = isFolder(path) ? undefined : readBytes(path);
  if (bytes && String.fromCharCode(bytes[0], bytes[1]) !== "PK")
    return readJsonPipeline(decodeText(bytes, path), path, classes);
  const folder = Folder.open(path).unwrapped((inner) => inner.has("metadata"));
  if (folder.hasFolder("metadata")) return readSparkPipeline(folder, classes);
  throw new InputError(`${path} is not a pipeline that Spark saved: it has no folder "metadata".`);
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw fileError("read", path, error);
  }
}
