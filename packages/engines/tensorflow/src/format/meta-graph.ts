import { InputError, quote, suggestion } from "@pipeport/errors";
import { Message } from "@pipeport/onnx-tools";
import { type Graph, type Node, parseReference, readGraph, readMap, tensorName } from "./graph.js";
import { readShape, type StaticShape } from "./tensors.js";

export interface TensorInfo {
  /** "node:0". Empty for a sparse or ragged tensor, which is several. */
  readonly name: string;
  readonly type: number;
  readonly shape?: StaticShape;
}

export interface Signature {
  readonly inputs: ReadonlyMap<string, TensorInfo>;
  readonly outputs: ReadonlyMap<string, TensorInfo>;
  readonly method: string;
}

/** A graph, with what it takes to load it and to call it. */
export interface MetaGraph extends Graph {
  readonly tags: readonly string[];
  /** Of the TensorFlow that saved it. */
  readonly version: string;
  readonly signatures: ReadonlyMap<string, Signature>;
  /** The nodes that a loader runs, in order: they restore the variables and fill the tables. */
  readonly loaders: readonly string[];
  readonly tableInitializers: readonly string[];
  /** The file under `assets` that each tensor is fed the path of. */
  readonly assets: ReadonlyMap<string, string>;
  /** The OpDef of each operation in the main graph. */
  readonly definitions: ReadonlyMap<string, Uint8Array>;
}

export const MAIN_OP = "saved_model_main_op";
const BOOL = 10;
const INIT_SIGNATURE = "__saved_model_init_op";

export function readMetaGraph(bytes: Uint8Array): MetaGraph {
  const message = new Message(bytes);
  const about = new Message(message.joined(1));
  const collections = readMap(message.messages(4), (each) => new Message(each));
  const listed = (key: string): string[] => collections.get(key)?.message(1)?.texts(1) ?? [];
  const signatures = readMap(message.messages(5), readSignature);
  const [initializer] = [
    ...Array.from(signatures.get(INIT_SIGNATURE)?.outputs.values() ?? [], ({ name }) => name),
    ...listed(MAIN_OP),
    ...listed("legacy_init_op"),
  ];
  const restorer = message.message(3)?.text(3);
  const packedAssets = collections.get("saved_model_assets")?.message(5)?.messages(1) ?? [];
  const assets = [...message.messages(6), ...packedAssets.map((any) => new Message(any.joined(2)))];
  const definitions = about.message(2)?.blobs(1) ?? [];
  return {
    ...readGraph(new Message(message.joined(2))),
    tags: about.texts(4),
    version: about.text(5),
    signatures: new Map([...signatures].filter(([key]) => !key.startsWith("__saved_model_"))),
    loaders: [restorer, initializer].flatMap((name) => (name ? parseReference(name).node : [])),
    tableInitializers: listed("table_initializer"),
    assets: new Map(assets.map((each) => [readTensorInfo(each.joined(1)).name, each.text(2)])),
    definitions: new Map(definitions.map((each) => [new Message(each).text(1), each])),
  };
}

function readSignature(bytes: Uint8Array): Signature {
  const message = new Message(bytes);
  return {
    inputs: readMap(message.messages(1), readTensorInfo),
    outputs: readMap(message.messages(2), readTensorInfo),
    method: message.text(3),
  };
}

function readTensorInfo(bytes: Uint8Array): TensorInfo {
  const message = new Message(bytes);
  const name = message.text(1);
  return {
    name: name && tensorName(parseReference(name)),
    type: message.integer(2) ?? 0,
    shape: readShape(message.message(3)),
  };
}

/** A node's outputs, as far as the save defines its operation. */
export function outputsOf({ definitions }: MetaGraph, node: Node): TensorInfo[] {
  if (definitions.size === 0) return undefinedOutputs(node);
  const definition = new Message(definitions.get(node.op) ?? new Uint8Array());
  const defaults = definition.messages(4).map((each) => [each.text(1), each.joined(3)] as const);
  const attributes = node.attributes.withDefaults(new Map(defaults));
  const types = definition.messages(3).flatMap((group) => {
    const [typeName, countName, listName] = [4, 5, 6].map((id) => group.text(id));
    if (listName) return attributes.types(listName);
    const type = group.integer(3) ?? attributes.type(typeName);
    return new Array<number>(countName ? attributes.integer(countName) : 1).fill(type);
  });
  const shapes = attributes.shapes("_output_shapes");
  return types.map((type, at) => ({ name: `${node.name}:${at}`, type, shape: shapes[at] }));
}

const TESTS = /^(Less|Greater|Equal|NotEqual|Logical|Is[A-Z]|All$|Any$)/;
const TYPE_ATTRIBUTES = ["out_type", "output_type", "DstT", "dtype", "T"];

/** A frozen graph defines no operation, so a node's outputs are what its attributes suggest. */
function undefinedOutputs({ name, op, attributes }: Node): TensorInfo[] {
  const given = TYPE_ATTRIBUTES.map((key) => attributes.type(key)).find((code) => code > 0);
  const type = TESTS.test(op) ? BOOL : (given ?? 0);
  const shapes =
    op === "Placeholder" ? [attributes.shape("shape")] : attributes.shapes("_output_shapes");
  const counts = [1, shapes.length, attributes.integer("num_split"), attributes.integer("num")];
  return Array.from(
    { length: op === "TopKV2" ? 2 : Math.min(Math.max(...counts), 1024) },
    (_, at) => ({
      name: `${name}:${at}`,
      type,
      shape: shapes[at],
    }),
  );
}

/** The tensor "node:1", or the first of "node". `aliases` are only suggested. */
export function findTensor(
  graph: MetaGraph,
  name: string,
  source: string,
  aliases: Iterable<string> = [],
): TensorInfo {
  const reference = parseReference(name);
  const node = graph.nodes.get(reference.node);
  const outputs = node ? outputsOf(graph, node) : [];
  if (outputs[reference.index]) return outputs[reference.index];
  const hint = node
    ? `The operation ${quote(node.name)} has ${outputs.length} outputs.`
    : suggestion(reference.node, new Set([...aliases, ...graph.nodes.keys()]));
  throw new InputError(`${source} has no tensor ${quote(name)}. ${hint}`);
}
