import type { Graph, GraphNode } from "./model.js";
import { readsOf } from "./walk.js";

/** A sorted graph without the nodes and weights that no output needs. Its inputs all stay. */
export function pruneGraph(graph: Graph): Graph {
  const needed = new Set([...graph.outputs, ...graph.inputs].map(({ name }) => name));
  const nodes: GraphNode[] = [];
  for (const node of graph.nodes.toReversed()) {
    if (!node.outputs.some((name) => needed.has(name))) continue;
    nodes.push(node);
    for (const name of readsOf(node)) needed.add(name);
  }
  const kept = <Value>(values: ReadonlyMap<string, Value> = new Map()): Map<string, Value> =>
    new Map([...values].filter(([name]) => needed.has(name)));
  return {
    ...graph,
    nodes: nodes.reverse(),
    initializers: kept(graph.initializers),
    sparseInitializers: kept(graph.sparseInitializers),
    valueInfo: graph.valueInfo?.filter(({ name }) => needed.has(name)),
  };
}
