import { InputError } from "@pipeport/errors";
import type { Graph, GraphNode } from "./model.js";
import { describeNode } from "./node.js";
import { mapGraphs, readsOf } from "./walk.js";

/** The graph with each node after those that it reads from. Sorted nodes keep their order. */
export function sortGraph(graph: Graph): Graph {
  return mapGraphs(graph, (each) => {
    const { sorted, cycle } = sortNodes(each.nodes);
    if (cycle) throw new InputError(`The graph has a cycle: ${describeCycle(cycle)}.`);
    return { ...each, nodes: sorted };
  });
}

export function describeCycle(cycle: readonly GraphNode[]): string {
  const [first, ...others] = cycle.map(describeNode);
  if (others.length === 0) return `${first} reads its own output`;
  return `${first} reads from ${[...others, "the first"].join(", which reads from ")}`;
}

/** Depth first, with a stack of its own, since a graph can be deeper than the call stack. */
export function sortNodes(nodes: readonly GraphNode[]): {
  sorted: GraphNode[];
  cycle?: GraphNode[];
} {
  const writers = new Map(nodes.flatMap((node) => node.outputs.map((name) => [name, node])));
  const [done, open] = [new Set<GraphNode>(), new Set<GraphNode>()];
  const path: { node: GraphNode; unread: string[] }[] = [];
  const enter = (node: GraphNode): void => {
    open.add(node);
    path.push({ node, unread: readsOf(node).reverse() });
  };
  for (const root of nodes) {
    if (!done.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const name = top.unread.pop();
      if (name === undefined) {
        open.delete(top.node);
        done.add(top.node);
        path.pop();
        continue;
      }
      const writer = writers.get(name);
      if (!writer || done.has(writer)) continue;
      if (open.has(writer))
        return { sorted: [], cycle: [...open].slice([...open].indexOf(writer)) };
      enter(writer);
    }
  }
  return { sorted: [...done] };
}
