import { InputError } from "@pipeport/errors";
import type { Graph, Model } from "../model.js";
import { versionOf } from "../operators/signature.js";
import { sortGraph } from "../order.js";
import { dataflowFaults, describeFinding } from "../validate/dataflow.js";
import {
  allGraphs,
  allNodes,
  definedNames,
  mapGraphs,
  mapSubgraphs,
  renameValues,
  requiredInputs,
} from "../walk.js";

/** Gives names that nothing in a model has yet. */
export function nameMaker({ graph }: Model): (stem: string) => string {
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

/** The model as passes need it: sorted, with each name used once, and free to gain weights. */
export function prepare(model: Model, freshName: (stem: string) => string): Model {
  const sorted = sortGraph(model.graph);
  const faults = dataflowFaults(sorted).map(describeFinding);
  if (faults.length > 0)
    throw new InputError(["Cannot optimize a graph that is not valid:", ...faults].join("\n  "));
  const graph = withUniqueNames(sorted, new Set(), freshName);
  // A function's body needs its operator sets once it is inlined.
  const imported = (model.functions ?? []).flatMap(({ opsets }) => [...opsets]);
  const opsets = new Map([
    ...model.opsets,
    ...imported.filter(([domain]) => versionOf(model.opsets, domain) === undefined),
  ]);
  // Before IR version 4, each weight had to be listed as an input, though none could be fed.
  if (model.irVersion !== 3) return { ...model, opsets, graph };
  return {
    ...model,
    opsets,
    irVersion: 4,
    graph: mapGraphs(graph, (each) => ({ ...each, inputs: requiredInputs(each) })),
  };
}

/** Two branches may each define one name, and a body's input may hide an outer value. */
function withUniqueNames(
  graph: Graph,
  seen: Set<string>,
  freshName: (stem: string) => string,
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
      mapSubgraphs(node, (inner) => withUniqueNames(inner, seen, freshName)),
    ),
  };
}
