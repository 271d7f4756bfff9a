import type { Graph, GraphNode } from "./model.js";

/** The graph with its nodes mapped, those of its subgraphs too. */
export function mapNodes(graph: Graph, change: (node: GraphNode) => GraphNode): Graph {
  const nodes = graph.nodes.map((node) => {
    const attributes = Object.entries(node.attributes).map(([name, attribute]) => [
      name,
      attribute.kind === "graph"
        ? { ...attribute, value: mapNodes(attribute.value, change) }
        : attribute,
    ]);
    return change({ ...node, attributes: Object.fromEntries(attributes) });
  });
  return { ...graph, nodes };
}

/** Every node of a graph and of its subgraphs. */
export function allNodes(graph: Graph): GraphNode[] {
  return graph.nodes.flatMap((node) => [
    node,
    ...Object.values(node.attributes).flatMap(({ kind, value }) =>
      kind === "graph" ? allNodes(value) : [],
    ),
  ]);
}

/** Renames values that nodes make, wherever nodes read them. */
export function renameValues(graph: Graph, names: ReadonlyMap<string, string>): Graph {
  const rename = (name: string): string => names.get(name) ?? name;
  return mapNodes(graph, (node) => ({
    ...node,
    inputs: node.inputs.map(rename),
    outputs: node.outputs.map(rename),
  }));
}
