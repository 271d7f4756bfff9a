import { type Blocker, RefusalError } from "@pipeport/errors";
import { bodyOf } from "../functions.js";
import { toAttributes } from "../graph-builder.js";
import { inferNodeTypes } from "../inference/infer.js";
import type { Graph, GraphNode, Model, Opsets } from "../model.js";
import { nameMaker } from "../names.js";
import { describeNode, operatorOf, plainDomain } from "../node.js";
import { versionOf } from "../operators/signature.js";
import { mapSubgraphs } from "../walk.js";
import { type Rewriter, UPGRADES } from "./upgrade-rules.js";

/** Before it, operators broadcast by attributes, and ONNX Runtime runs none of them. */
const OLDEST_OPSET = 7;

/** For each domain, the newest version that any of the models uses. */
export function commonOpsets(models: readonly Model[]): Opsets {
  const newest = new Map<string, number>();
  for (const { opsets } of models.flatMap((model) => [model, ...(model.functions ?? [])])) {
    for (const [domain, version] of opsets) {
      newest.set(plainDomain(domain), Math.max(version, newest.get(plainDomain(domain)) ?? 0));
    }
  }
  return newest;
}

/** The model with the same answers, spelled as newer operator sets spell it. */
export function upgradeModel(model: Model, opsets: Opsets): Model {
  const types = inferNodeTypes(model);
  const blockers: Blocker[] = [];
  const remedy = `Export the network with opset ${opsets.get("")} and the newest of its other sets.`;
  const own = versionOf(model.opsets, "") ?? OLDEST_OPSET;
  if (own < OLDEST_OPSET) {
    const cause = `has opset ${own}, and the oldest that ONNX Runtime runs is ${OLDEST_OPSET}`;
    blockers.push({ subject: "the network", cause, remedy });
  }

  const upgradeGraph = (graph: Graph, from: Opsets, freshName = nameMaker(graph)): Graph => {
    const nodes: GraphNode[] = [];
    for (const original of graph.nodes) {
      const rewriter = rewriterFor(nodes, freshName, types.get(original)?.[0]);
      const [first, last] = [from, opsets].map((each) => versionOf(each, original.domain) ?? 0);
      let node = mapSubgraphs(original, (inner) => upgradeGraph(inner, from, freshName));
      for (const [operator, version, rule] of UPGRADES) {
        if (operator !== operatorOf(node) || version <= first || version > last) continue;
        // In a function's body, an attribute may be known only to the call.
        const isKnown = Object.values(node.attributes).every(({ kind }) => kind !== "reference");
        const upgraded = isKnown ? rule(node, rewriter) : undefined;
        const cause = `cannot be carried over to version ${version} of its operator`;
        if (!upgraded) blockers.push({ subject: describeNode(node), cause, remedy });
        node = upgraded ?? node;
      }
      nodes.push(node);
    }
    return { ...graph, nodes };
  };

  const graph = upgradeGraph(model.graph, model.opsets);
  const functions = model.functions?.map((callee) => ({
    ...callee,
    nodes: upgradeGraph(bodyOf(callee), callee.opsets).nodes,
    opsets,
  }));
  if (blockers.length > 0) throw new RefusalError("give both parts one opset", blockers);
  return { ...model, opsets, graph, functions };
}

function rewriterFor(
  nodes: GraphNode[],
  freshName: (stem: string) => string,
  type: Rewriter["type"],
): Rewriter {
  return {
    type,
    op(opType, inputs, attributes = {}) {
      const outputs = [freshName(opType)];
      nodes.push({ domain: "", opType, inputs, outputs, attributes: toAttributes(attributes) });
      return outputs[0];
    },
    with(node, changes) {
      const kept = Object.entries(node.attributes).filter(
        ([name]) => !Object.hasOwn(changes, name),
      );
      return { ...node, attributes: { ...Object.fromEntries(kept), ...toAttributes(changes) } };
    },
  };
}
