import type { Graph, Model, ValueInfo } from "../model.js";
import { nameMaker } from "../names.js";
import { prepare } from "../optimizer/prepare.js";
import { allGraphs, allNodes, definedNames, mapNodes, renameValues } from "../walk.js";
import { commonOpsets, upgradeModel } from "./upgrade.js";

/**
 * One model that runs the given ones in turn. An input is fed by the earlier input or output that
 * has its name. The outputs are the last model's, and the metadata is the first one's.
 */
export function chainModels(models: readonly Model[]): Model {
  const opsets = commonOpsets(models);
  const parts = models.map((model) => upgradeModel(prepare(model, nameMaker(model.graph)), opsets));
  const ports = new Set(parts.flatMap(({ graph }) => portNames(graph)));
  const functions = parts.flatMap((part) => part.functions ?? []);
  return {
    ...parts[0],
    irVersion: Math.max(...parts.map(({ irVersion }) => irVersion)),
    graph: parts
      .map(({ graph }) => graph)
      .reduce((first, next) => append(first, next, ports), EMPTY),
    functions,
  };
}

const EMPTY: Graph = {
  name: "composed",
  inputs: [],
  outputs: [],
  nodes: [],
  initializers: new Map(),
};

function portNames({ inputs, outputs }: Graph): string[] {
  return [...inputs, ...outputs].map(({ name }) => name);
}

function append(first: Graph, given: Graph, ports: ReadonlySet<string>): Graph {
  const second = withNamesApart(given, first, ports);
  const known = new Set(definedNames(first));
  const isNew = ({ name }: ValueInfo): boolean => !known.has(name);
  return {
    ...first,
    inputs: [...first.inputs, ...second.inputs.filter(isNew)],
    outputs: second.outputs,
    nodes: [...first.nodes, ...second.nodes],
    initializers: new Map([...first.initializers, ...second.initializers]),
    sparseInitializers: new Map([
      ...(first.sparseInitializers ?? []),
      ...(second.sparseInitializers ?? []),
    ]),
    // What a part declares of its values may hold only for the batch size that it was made for.
    valueInfo: [],
  };
}

/** Renames what is private to a graph, wherever the other graph or any port has the name. */
function withNamesApart(graph: Graph, other: Graph, ports: ReadonlySet<string>): Graph {
  const namesIn = (each: Graph): string[] => [
    ...allGraphs(each).flatMap(definedNames),
    ...allNodes(each).flatMap(({ name }) => name ?? []),
  ];
  const [own, taken] = [new Set(namesIn(graph)), new Set([...namesIn(other), ...ports])];
  const inputs = [...own, ...taken].map((name) => ({ name }));
  const freshName = nameMaker({ ...EMPTY, inputs });
  const clashes = [...own].filter((name) => name !== "" && taken.has(name));
  const names = new Map(clashes.map((name) => [name, freshName(name)]));
  const named = mapNodes(graph, (node) => ({
    ...node,
    name: names.get(node.name ?? "") ?? node.name,
  }));
  for (const port of portNames(graph)) names.delete(port);
  return renameValues(named, names);
}
