/** How a SavedModel is told from TensorFlow's and Keras's other files. */

import { basename } from "node:path";
import type { ModelFile } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";

export const MODEL_FILE = "saved_model.pb";
const KERAS_WEIGHTS = "model.weights.h5";

/** Its folder, a folder or an archive around that, or its graph's file. */
export function isSavedModel(file: ModelFile): boolean {
  const folder = file.find((each) => each.list().some((name) => name.startsWith(MODEL_FILE)));
  return folder !== undefined || basename(file.path) === MODEL_FILE;
}

/** A GraphDef starts with a node: its length, its name, and then its operation. */
export function isFrozenGraph({ start }: ModelFile): boolean {
  const [head, length] = /^\n[\x80-\xff]*[^\x80-\xff]\n([^\x80-\xff])/.exec(start) ?? [];
  return head !== undefined && start[head.length + length.charCodeAt(0)] === "\x12";
}

/** For a file that holds a network, but no graph that can be run: how to make one. */
export function unreadableForm(file: ModelFile): InputError | undefined {
  const { path, start } = file;
  if (/^\s*node\s*\{\s*name:/.test(start)) {
    return new InputError(
      `${path} is a TensorFlow graph in text form. Write it with as_text=False.`,
    );
  }
  const isHdf5 = start.startsWith("\x89HDF\r\n");
  if (!isHdf5 && !file.find((folder) => folder.has(KERAS_WEIGHTS))) return undefined;
  const isWeights = /\.weights\.h5$/i.test(path);
  const kind = isHdf5 ? "an HDF5 (.h5) file" : "a .keras file";
  const name = JSON.stringify(path);
  const load = isWeights
    ? `model.load_weights(${name})`
    : `model = keras.models.load_model(${name})`;
  return new InputError(
    `${path} is ${isWeights ? "the weights of a" : "a"} Keras model, as ${kind}, which holds no graph. ` +
      `Export it in Python, and give that folder:\n  ${load}\n  model.export("saved_model")`,
  );
}
