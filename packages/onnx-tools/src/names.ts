import type { Graph } from "./model.js";
import { allGraphs, allNodes, definedNames, mapSubgraphs, renameValues } from "./walk.js";

/** Gives names that nothing in a graph has yet. */
export function nameMaker(graph: Graph): (stem: string) => string {
  const taken = new Set([
    ...allGraphs(graph).flatMap(definedNames),
    ...allNodes(graph).map(({ name }) => name),
  ]);
  const counts = new Map<string, number>();
  return (stem) => {
    let [name, count] = [stem, counts.get(stem) ?? 0];
    while (taken.has(name)) name = `${stem}_${++count}`;
    counts.set(stem, count);
    taken.add(name);
    return name;
  };
}

/** Two branches may each define one name, and a body's input may hide an outer value. */
export function withUniqueNames(
  graph: Graph,
  freshName: (stem: string) => string,
  seen = new Set<string>(),
): Graph {
  const own = [...new Set(definedNames(graph))];
  const clashes = new Map(
    own.filter((name) => seen.has(name)).map((name) => [name, freshName(name)]),
  );
  const renamed = clashes.size > 0 ? renameValues(graph, clashes) : graph;
  for (const name of own) seen.add(clashes.get(name) ?? name);
  return {
    ...renamed,
    nodes: renamed.nodes.map((node) =>
      mapSubgraphs(node, (inner) => withUniqueNames(inner, freshName, seen)),
    ),
  };
}
