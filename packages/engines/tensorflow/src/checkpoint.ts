import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError, quote } from "@pipeport/errors";
import { Folder, isJsonObject, writeWhole } from "@pipeport/files";
import { Message, MessageWriter } from "@pipeport/onnx-tools";
import { Bundle } from "./format/bundle.js";
import { decoding } from "./format/damage.js";
import {
  findTensor,
  MAIN_OP,
  type MetaGraph,
  readMetaGraph,
  type Signature,
  type TensorInfo,
} from "./format/meta-graph.js";
import { MODEL_FILE } from "./marks.js";

/** What TensorFlow 1's Saver wrote at one step. */
export interface Checkpoint {
  readonly folder: Folder;
  /** "model.ckpt-60" */
  readonly prefix: string;
  readonly graph: MetaGraph;
}

const TABLES_NODE = "pipeport_init_all_tables";

/** The checkpoint that the folder's `checkpoint` file calls the newest. */
export function readCheckpoint(path: string): Checkpoint {
  const folder = Folder.open(path).unwrapped((each) => each.has("checkpoint"));
  const state = folder.readText("checkpoint");
  const [, newest] = /^model_checkpoint_path:\s*"(.+)"/m.exec(state) ?? [];
  if (!newest) throw new InputError(`${folder.pathOf("checkpoint")} names no checkpoint.`);
  // The path may be where the folder once was, on any system.
  const prefix = basename(newest.replaceAll("\\\\", "/"));
  if (!folder.has(`${prefix}.meta`)) {
    throw new InputError(
      `The file ${folder.pathOf(`${prefix}.meta`)} is missing. ` +
        "TensorFlow 2 saves no graph with a checkpoint: use tf.saved_model.save there.",
    );
  }
  const meta = `${prefix}.meta`;
  const graph = decoding(folder.pathOf(meta), () => readMetaGraph(folder.read(meta)));
  return { folder, prefix, graph };
}

/**
 * Writes a SavedModel tagged "serve". `signatures` has, under each signature's name, `inputs` and
 * `outputs` from alias to tensor, and perhaps a `method_name`.
 */
export function exportCheckpoint(checkpoint: Checkpoint, signatures: unknown, path: string): void {
  const { folder, prefix } = checkpoint;
  const parsed = parseSignatures(signatures, checkpoint);
  const { shards } = new Bundle(folder, prefix);
  if (existsSync(path) && !(statSync(path).isDirectory() && readdirSync(path).length === 0)) {
    throw new InputError(`${path} is already there. Name a new or empty folder.`);
  }
  const model = MessageWriter.encode(undefined, (message) => {
    message.integers(1, [1]);
    message.blob(2, servingGraph(checkpoint, parsed));
  });
  const variables = [`${prefix}.index`, ...shards].map(
    (name) =>
      [
        join(path, "variables", `variables${name.slice(prefix.length)}`),
        folder.read(name),
      ] as const,
  );
  writeWhole(...variables, [join(path, MODEL_FILE), model]);
}

function parseSignatures(given: unknown, checkpoint: Checkpoint): Map<string, Signature> {
  if (!isJsonObject(given) || Object.keys(given).length === 0) {
    throw new InputError('Expected signatures such as {"serving_default": {"inputs": ...}}.');
  }
  const { folder, prefix, graph } = checkpoint;
  const entries = Object.entries(given).map(([key, signature]): [string, Signature] => {
    const parts = isJsonObject(signature) ? signature : {};
    const tensors = (side: "inputs" | "outputs"): Map<string, TensorInfo> => {
      const names = parts[side];
      if (!isJsonObject(names)) {
        throw new InputError(`The signature ${quote(key)} needs "${side}", from alias to tensor.`);
      }
      const find = (name: unknown): TensorInfo =>
        findTensor(graph, String(name), folder.pathOf(prefix));
      return new Map(Object.entries(names).map(([alias, name]) => [alias, find(name)]));
    };
    const method = String(parts.method_name ?? key);
    return [key, { inputs: tensors("inputs"), outputs: tensors("outputs"), method }];
  });
  return new Map(entries);
}

/** The MetaGraphDef as it was saved, but tagged, signed, and tied to no device. */
function servingGraph(
  { folder, prefix, graph: { tableInitializers } }: Checkpoint,
  signatures: ReadonlyMap<string, Signature>,
): Uint8Array {
  const saved = new Message(folder.read(`${prefix}.meta`));
  const [about, graph] = [1, 2].map((id) => new Message(saved.joined(id)));
  const nodes = graph.messages(1);
  // Taking a field leaves it out of `rest`: here the tags, the signatures and the devices.
  about.blobs(4);
  saved.blobs(5);
  for (const node of nodes) node.blobs(4);
  const hasTables = tableInitializers.length > 0;
  return MessageWriter.encode(saved.rest().rest, (meta) => {
    meta.message(1, about.rest().rest, (info) => info.text(4, "serve"));
    meta.message(2, graph.rest().rest, (body) => {
      for (const node of nodes) body.message(1, node.rest().rest, () => {});
      if (!hasTables) return;
      body.message(1, undefined, (node) => {
        node.text(1, TABLES_NODE);
        node.text(2, "NoOp");
        node.texts(
          3,
          tableInitializers.map((name) => `^${name}`),
        );
      });
    });
    writeMap(meta, 4, new Map(hasTables ? [[MAIN_OP, TABLES_NODE]] : []), (collection, name) =>
      collection.message(1, undefined, (list) => list.text(1, name)),
    );
    writeMap(meta, 5, signatures, (signature, { inputs, outputs, method }) => {
      writeMap(signature, 1, inputs, writeTensorInfo);
      writeMap(signature, 2, outputs, writeTensorInfo);
      signature.text(3, method);
    });
  });
}

function writeMap<Value>(
  message: MessageWriter,
  id: number,
  map: ReadonlyMap<string, Value>,
  write: (message: MessageWriter, value: Value) => void,
): void {
  for (const [key, value] of map) {
    message.message(id, undefined, (entry) => {
      entry.text(1, key);
      entry.message(2, undefined, (inner) => write(inner, value));
    });
  }
}

function writeTensorInfo(message: MessageWriter, { name, type, shape }: TensorInfo): void {
  message.text(1, name);
  message.integers(2, [type]);
  message.message(3, undefined, (sizes) => {
    for (const size of shape ?? []) {
      sizes.message(2, undefined, (dimension) => dimension.integers(1, [size ?? -1]));
    }
    if (!shape) sizes.integers(3, [1]);
  });
}
