import { Message } from "@pipeport/onnx-tools";
import { type Node, readGraph } from "./graph.js";
import { type MetaGraph, outputsOf, type TensorInfo } from "./meta-graph.js";

/** Nodes that nothing reads, and that are yet no answers: what is left of training and saving. */
const NO_ANSWER = /^(Placeholder|Assert|Print|Assign|Save|Apply|Resource|Switch|Exit)|Summary$/;
const FILLS_TABLE = /^(InitializeTable|LookupTableImport)/;

/**
 * A bare GraphDef whose weights are constants. It has no signature, so one is made: from its
 * placeholders to the nodes that no other reads.
 */
export function readFrozenGraph(bytes: Uint8Array): MetaGraph {
  const graph = readGraph(new Message(bytes));
  const nodes = [...graph.nodes.values()];
  const fillers = nodes.filter(({ op }) => FILLS_TABLE.test(op)).map(({ name }) => name);
  const bare: MetaGraph = {
    ...graph,
    tags: [],
    version: "",
    signatures: new Map(),
    loaders: fillers,
    tableInitializers: fillers,
    assets: new Map(),
    definitions: new Map(),
  };
  const read = new Set(
    nodes.flatMap(({ inputs, controls }) => [...inputs.map(({ node }) => node), ...controls]),
  );
  const tensors = (chosen: readonly Node[]): Map<string, TensorInfo> =>
    new Map(chosen.map((node) => [node.name, outputsOf(bare, node)[0]]));
  const placeholders = nodes.filter(({ op }) => op === "Placeholder");
  const isFed = reachedFrom(placeholders, nodes);
  const ends = nodes.filter(
    ({ name, op }) => !read.has(name) && isFed.has(name) && !NO_ANSWER.test(op),
  );
  const signature = { inputs: tensors(placeholders), outputs: tensors(ends), method: "" };
  return { ...bare, signatures: new Map([["serving_default", signature]]) };
}

function reachedFrom(sources: readonly Node[], nodes: readonly Node[]): Set<string> {
  const readers = new Map<string, string[]>();
  for (const { name, inputs } of nodes) {
    for (const { node } of inputs) readers.set(node, [...(readers.get(node) ?? []), name]);
  }
  const reached = new Set(sources.map(({ name }) => name));
  for (const name of reached) for (const reader of readers.get(name) ?? []) reached.add(reader);
  return reached;
}
