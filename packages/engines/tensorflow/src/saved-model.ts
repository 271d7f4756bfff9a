import { basename, dirname } from "node:path";
import type { ModelFile } from "@pipeport/engine-api";
import { InputError, quote, suggestion } from "@pipeport/errors";
import { Folder, readBytes } from "@pipeport/files";
import { Message } from "@pipeport/onnx-tools";
import { Bundle } from "./format/bundle.js";
import { decoding } from "./format/damage.js";
import { readFrozenGraph } from "./format/frozen-graph.js";
import { type MetaGraph, readMetaGraph, type Signature } from "./format/meta-graph.js";
import { MODEL_FILE } from "./marks.js";

export interface SavedModel {
  /** What messages call the model, and the file that holds its graph. */
  readonly path: string;
  readonly file: string;
  readonly folder: Folder;
  /** Every graph in the file. */
  readonly graphs: readonly MetaGraph[];
  /** The one that has the tags which were asked for. */
  readonly graph: MetaGraph;
  /** Absent where the graph restores nothing. */
  readonly variables?: Bundle;
}

/** Reads a folder, a zip, or the `saved_model.pb` in a folder. The default tag is "serve". */
export function readSavedModel(given: ModelFile, tags?: readonly string[]): SavedModel {
  const { path } = given;
  const root = basename(path) === MODEL_FILE ? Folder.open(dirname(path)) : given.folder();
  const folder = root.unwrapped((each) => each.has(MODEL_FILE));
  if (!folder.has(MODEL_FILE) && folder.has(`${MODEL_FILE}txt`)) {
    throw new InputError(`${path} is a SavedModel in text form. Save it with as_text=False.`);
  }
  const file = folder.pathOf(MODEL_FILE);
  const graphs = decoding(file, () =>
    new Message(folder.read(MODEL_FILE)).blobs(2).map(readMetaGraph),
  );
  if (graphs.length === 0) throw new InputError(`${file} holds no graph.`);
  const graph = !tags && graphs.length === 1 ? graphs[0] : tagged(graphs, tags ?? ["serve"], file);
  const restores = [graph, ...graph.functions.values()].some(({ nodes }) =>
    [...nodes.values()].some(({ op }) => op === "RestoreV2"),
  );
  const variables = restores ? new Bundle(folder.folder("variables"), "variables") : undefined;
  return { path: folder.path, file, folder, graphs, graph, variables };
}

/** Reads a frozen graph, as a SavedModel that has no variables. */
export function readFrozenModel(path: string): SavedModel {
  const graph = decoding(path, () => readFrozenGraph(readBytes(path)));
  return { path, file: path, folder: Folder.open(dirname(path)), graphs: [graph], graph };
}

function tagged(graphs: readonly MetaGraph[], tags: readonly string[], file: string): MetaGraph {
  const spelled = (set: readonly string[]): string => set.toSorted().join(",");
  const known = graphs.map((graph) => spelled(graph.tags));
  const wanted = spelled(tags);
  if (known.includes(wanted)) return graphs[known.indexOf(wanted)];
  throw new InputError(
    `${file} has no graph with the tags ${quote(wanted)}. ${suggestion(wanted, known)}`,
  );
}

/** The named signature. With no name it is "serving_default", or the only one, if there is such. */
export function signatureOf(
  { graph: { signatures }, path }: SavedModel,
  name: string | undefined,
): Signature | undefined {
  if (name === undefined) {
    return signatures.size === 1 ? [...signatures.values()][0] : signatures.get("serving_default");
  }
  if (signatures.has(name)) return signatures.get(name);
  const hint = suggestion(name, signatures.keys());
  throw new InputError(`${path} has no signature ${quote(name)}. ${hint}`);
}
