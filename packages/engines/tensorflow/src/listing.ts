import { type Node, tensorName } from "./format/graph.js";
import { type MetaGraph, outputsOf } from "./format/meta-graph.js";
import { describeTensorType } from "./format/tensors.js";

export interface OperationListing {
  /** The function that it is in, unless it is in the main graph. */
  readonly graph?: string;
  readonly name: string;
  readonly operator: string;
  readonly inputs: readonly string[];
  /** Empty where the save does not define the operation. */
  readonly outputs: readonly { readonly name: string; readonly type: string }[];
}

/** Every operation of the main graph, and then of each function. */
export function listOperations(meta: MetaGraph): OperationListing[] {
  const listed = (node: Node, graph?: string): OperationListing => ({
    graph,
    name: node.name,
    operator: node.op,
    inputs: [...node.inputs.map(tensorName), ...node.controls.map((name) => `^${name}`)],
    outputs: outputsOf(meta, node).map(({ name, type, shape }) => ({
      name,
      type: describeTensorType(type, shape),
    })),
  });
  return [[undefined, meta] as const, ...meta.functions].flatMap(([name, { nodes }]) =>
    Array.from(nodes.values(), (node) => listed(node, name)),
  );
}
