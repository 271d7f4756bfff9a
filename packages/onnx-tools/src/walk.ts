import type { Attribute, Graph, GraphNode, ValueInfo } from "./model.js";

export function subgraphsOf({ attributes }: GraphNode): Graph[] {
  const graphs: Graph[] = [];
  for (const { kind, value } of Object.values(attributes)) {
    if (kind === "graph") graphs.push(value);
    if (kind === "graphs") graphs.push(...value);
  }
  return graphs;
}

/** The node with its subgraphs mapped. It is the same object if it has none. */
export function mapSubgraphs(node: GraphNode, change: (graph: Graph) => Graph): GraphNode {
  if (subgraphsOf(node).length === 0) return node;
  return mapAttributes(node, (attribute) => {
    if (attribute.kind === "graph") return { ...attribute, value: change(attribute.value) };
    if (attribute.kind === "graphs") return { ...attribute, value: attribute.value.map(change) };
    return attribute;
  });
}

export function mapAttributes(
  node: GraphNode,
  change: (attribute: Attribute) => Attribute,
): GraphNode {
  const entries = Object.entries(node.attributes).map(([name, each]) => [name, change(each)]);
  return { ...node, attributes: Object.fromEntries(entries) };
}

/** The graph and each of its subgraphs mapped, the innermost first. */
export function mapGraphs(graph: Graph, change: (graph: Graph) => Graph): Graph {
  const nodes = graph.nodes.map((node) => mapSubgraphs(node, (inner) => mapGraphs(inner, change)));
  return change({ ...graph, nodes });
}

/** The graph with its nodes mapped, those of its subgraphs too. */
export function mapNodes(graph: Graph, change: (node: GraphNode) => GraphNode): Graph {
  return mapGraphs(graph, (each) => ({ ...each, nodes: each.nodes.map((node) => change(node)) }));
}

export function allGraphs(graph: Graph): Graph[] {
  return [graph, ...graph.nodes.flatMap(subgraphsOf).flatMap(allGraphs)];
}

/** Every node of a graph and of its subgraphs. */
export function allNodes(graph: Pick<Graph, "nodes">): GraphNode[] {
  return graph.nodes.flatMap((node) => [node, ...subgraphsOf(node).flatMap(allNodes)]);
}

/** The names that a graph has before its first node runs. */
export function givenNames({ inputs, initializers, sparseInitializers }: Graph): string[] {
  return [
    ...inputs.map(({ name }) => name),
    ...initializers.keys(),
    ...(sparseInitializers?.keys() ?? []),
  ];
}

/** The names that a graph defines, apart from those of its subgraphs. */
export function definedNames(graph: Graph): string[] {
  return [...givenNames(graph), ...graph.nodes.flatMap(({ outputs }) => outputs)].filter(Boolean);
}

/** The values that a node reads: its inputs, and what its subgraphs take from outside. */
export function readsOf(node: GraphNode): string[] {
  const captured = subgraphsOf(node).flatMap((graph) => {
    const own = new Set(definedNames(graph));
    const read = [...graph.nodes.flatMap(readsOf), ...graph.outputs.map(({ name }) => name)];
    return read.filter((name) => !own.has(name));
  });
  return [...node.inputs.filter(Boolean), ...captured];
}

/** The inputs that a caller must feed. */
export function requiredInputs({ inputs, initializers, sparseInitializers }: Graph): ValueInfo[] {
  return inputs.filter(({ name }) => !initializers.has(name) && !sparseInitializers?.has(name));
}

/** Renames values wherever they are defined, declared or read. */
export function renameValues(graph: Graph, names: ReadonlyMap<string, string>): Graph {
  const rename = (name: string): string => names.get(name) ?? name;
  const renameInfo = (info: ValueInfo): ValueInfo => ({ ...info, name: rename(info.name) });
  const renameKeys = <Value>(values: ReadonlyMap<string, Value> = new Map()): Map<string, Value> =>
    new Map([...values].map(([name, value]) => [rename(name), value]));
  return mapGraphs(graph, (each) => ({
    ...each,
    inputs: each.inputs.map(renameInfo),
    outputs: each.outputs.map(renameInfo),
    valueInfo: each.valueInfo?.map(renameInfo),
    initializers: renameKeys(each.initializers),
    sparseInitializers: renameKeys(each.sparseInitializers),
    nodes: each.nodes.map((node) => ({
      ...node,
      inputs: node.inputs.map(rename),
      outputs: node.outputs.map(rename),
    })),
  }));
}
