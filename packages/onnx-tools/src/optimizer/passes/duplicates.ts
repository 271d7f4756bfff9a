import type { Site } from "../../inference/site.js";
import type { Graph, GraphNode } from "../../model.js";
import type { Tensor } from "../../tensor.js";
import { mapNodes, mapSubgraphs, subgraphsOf } from "../../walk.js";
import { glance, sameAttribute, sameTensor } from "../equality.js";
import type { Pass } from "../pass.js";

/** Two runs of one of these give two answers. */
const RANDOM = /^(Random|Bernoulli|Multinomial|Dropout)/;

function isRepeatable({ operator, node }: Site): boolean {
  return operator !== "" && !RANDOM.test(operator) && subgraphsOf(node).length === 0;
}

function sameAttributes({ attributes: a }: GraphNode, { attributes: b }: GraphNode): boolean {
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([name, each]) => sameAttribute(each, b[name]))
  );
}

/** A node that repeats an earlier one, or that works out a shape which is already at hand. */
export const mergeSubexpressions: Pass = {
  name: "merge-subexpressions",
  rule: () => {
    const earlier = new Map<string, GraphNode[]>();
    const shapes = new Map<string, string>();
    return (site, edit) => {
      const { node, operator } = site;
      // Runtimes fuse each DequantizeLinear into its one reader.
      if (!isRepeatable(site) || operator === "Identity" || operator === "DequantizeLinear")
        return undefined;
      const key = JSON.stringify([operator, node.inputs, node.outputs.map(Boolean)]);
      const twin = earlier.get(key)?.find((each) => sameAttributes(each, node));
      if (twin) return twin.outputs;
      const [{ items, type }] = edit.outputs;
      const isKnown = type?.kind === "tensor" && items?.every((item) => item !== undefined);
      const content = isKnown ? JSON.stringify([type.element, type.shape, items]) : "";
      if (shapes.has(content)) return shapes.get(content);
      if (content) shapes.set(content, node.outputs[0]);
      if (!earlier.get(key)?.push(node)) earlier.set(key, [node]);
      return undefined;
    };
  },
};

interface Weight {
  readonly name: string;
  readonly value: Tensor;
}

/** Weights that hold the same bits are stored once. */
export const mergeWeights: Pass = {
  name: "merge-weights",
  run(model) {
    const aliases = new Map<string, string>();
    const merge = (graph: Graph, outer: ReadonlyMap<string, readonly Weight[]>): Graph => {
      const first = new Map(outer);
      const ports = new Set([...graph.inputs, ...graph.outputs].map(({ name }) => name));
      for (const [name, value] of graph.initializers) {
        if (ports.has(name)) continue;
        const key = glance(value);
        const alike = first.get(key) ?? [];
        const twin = alike.find((each) => sameTensor(each.value, value));
        if (twin) aliases.set(name, twin.name);
        else first.set(key, [...alike, { name, value }]);
      }
      return {
        ...graph,
        initializers: new Map([...graph.initializers].filter(([name]) => !aliases.has(name))),
        valueInfo: graph.valueInfo?.filter(({ name }) => !aliases.has(name)),
        nodes: graph.nodes.map((node) => mapSubgraphs(node, (inner) => merge(inner, first))),
      };
    };
    const merged = merge(model.graph, new Map());
    if (aliases.size === 0) return model;
    return {
      ...model,
      graph: mapNodes(merged, (node) => ({
        ...node,
        inputs: node.inputs.map((name) => aliases.get(name) ?? name),
      })),
    };
  },
};
