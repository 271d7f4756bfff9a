import { basename } from "node:path";
import { type Engine, type ModelFile, pipelineModelOf } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import type { Folder } from "@pipeport/files";
import { SKLEARN } from "./rules.js";

/** The readers are loaded only for a dump. */
export const sklearn: Engine = {
  name: SKLEARN.name,
  reads: "the model of a case that pipeport.export kept from scikit-learn",
  recognises: (file) => isPickle(file) || dumpIn(file) !== undefined,
  async open(file) {
    const folder = isPickle(file) ? undefined : dumpIn(file);
    if (!folder) throw neverUnpickled(file.path);
    const { readPipeline } = await import("./pipeline.js");
    return pipelineModelOf(readPipeline(folder));
  },
};

function dumpIn(file: ModelFile): Folder | undefined {
  return file.find((folder) => folder.has("estimator.json"));
}

/** joblib may compress its pickle, and then only the name tells. */
function isPickle({ head: [opcode, protocol], path, place }: ModelFile): boolean {
  const isNamedSo = /\.(pkl|pickle|joblib)(\.\w+)?$/i.test(path);
  return place === "file" && ((opcode === 0x80 && protocol >= 2 && protocol <= 5) || isNamedSo);
}

function neverUnpickled(path: string): InputError {
  const name = basename(path).replace(/\..*/, "") || "model";
  const [from, to] = [path, `${name}.onnx`].map((text) => JSON.stringify(text));
  return new InputError(
    `${path} is a pickle, which can run any code, so pipeport does not open it. ` +
      "If you trust it, export it in Python, with some rows X that it can score:\n" +
      `  pipeport.export(joblib.load(${from}), X, ${to})`,
  );
}
