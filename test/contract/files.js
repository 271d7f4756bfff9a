// Writes the file of each set of test vectors: `node test/contract/files.js FOLDER`.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { convert, RefusalError } from "pipeport";

const FIXTURES = fileURLToPath(new URL("../../fixtures", import.meta.url));

export const VECTORS = JSON.parse(readFileSync(join(FIXTURES, "contract/vectors.json"), "utf8"));

/** Saves each stage as Spark would. */
export function savedModels({ name, model, stages }, folder) {
  if (model) return [join(FIXTURES, model)];
  return stages.flatMap(Object.entries).map(([kind, paramMap], at) => {
    const path = join(folder, "models", `${name}-${at}`);
    const stage = { class: `org.apache.spark.ml.feature.${kind}`, uid: `${kind}_${at}`, paramMap };
    mkdirSync(join(path, "metadata"), { recursive: true });
    const saved = { ...stage, timestamp: 0, sparkVersion: "4.3.0", defaultParamMap: {} };
    writeFileSync(join(path, "metadata", "part-00000"), JSON.stringify(saved));
    return path;
  });
}

/** Gives the paths: an ONNX file, and a PMML file where that format can hold the model. */
export async function writeFiles(set, folder) {
  const [onnx, pmml] = ["onnx", "pmml"].map((format) => join(folder, `${set.name}.${format}`));
  mkdirSync(folder, { recursive: true });
  if (set.file) {
    copyFileSync(join(FIXTURES, set.file), onnx);
    return [onnx];
  }
  const { schema, select, timeZone } = set;
  const [models, options] = [savedModels(set, folder), { schema, select, timeZone, ansi: true }];
  await convert(models, onnx, options);
  try {
    await convert(models, pmml, options);
    return [onnx, pmml];
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    return [onnx];
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const set of VECTORS) await writeFiles(set, process.argv[2]);
}
