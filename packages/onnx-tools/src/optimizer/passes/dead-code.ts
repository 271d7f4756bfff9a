import { calleeId, functionId, functionsById } from "../../functions.js";
import type { Graph, Model } from "../../model.js";
import { pruneGraph } from "../../prune.js";
import { allGraphs, allNodes, mapGraphs } from "../../walk.js";
import type { Pass } from "../pass.js";

/** Nodes, weights and functions that no output needs. */
export const removeDeadCode: Pass = {
  name: "remove-dead-code",
  run(model) {
    const graph = mapGraphs(model.graph, pruneGraph);
    const called = calledFunctions({ ...model, graph });
    const functions = model.functions?.filter((each) => called.has(functionId(each)));
    const isSame =
      partCount(graph) === partCount(model.graph) && functions?.length === model.functions?.length;
    return isSame ? model : { ...model, graph, functions };
  },
};

function partCount(graph: Graph): number {
  return allGraphs(graph).reduce(
    (sum, { nodes, initializers, sparseInitializers }) =>
      sum + nodes.length + initializers.size + (sparseInitializers?.size ?? 0),
    0,
  );
}

function calledFunctions(model: Model): Set<string> {
  const functions = functionsById(model);
  const called = new Set(allNodes(model.graph).map(calleeId));
  // A set's iteration reaches what is added to it meanwhile.
  for (const id of called) {
    for (const node of allNodes(functions.get(id) ?? { nodes: [] })) called.add(calleeId(node));
  }
  return called;
}
