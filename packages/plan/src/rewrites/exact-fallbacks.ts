import type { Node, NodeOf } from "../nodes/node.js";
import { allRootsOf, type Guard, nodesOf, type Plan, rootsOf } from "../nodes/plan.js";
import * as ops from "../ops/index.js";
import { holdsAnywhere, isFold, withBodyRewritten } from "./folds.js";
import { rewrite, withNodes } from "./rewrite.js";

/** The plan with its exact fallbacks closed. A row that needs one is invalid, before any guard reads it. */
export function withoutExactFallbacks(plan: Plan): Plan {
  const roots = allRootsOf(plan);
  if (!nodesOf(roots).some((node) => holdsAnywhere(node, isExactFallback))) return plan;
  const seen = new Set<Node>();
  const guardsUnder = (tops: readonly Node[]): Guard[] => {
    const fresh = nodesOf(tops, (node) => seen.has(node));
    for (const node of fresh) seen.add(node);
    return fresh.filter(isExactFallback).map((node) => ({
      when: node.inputs[1],
      status: "invalid",
      reason: node.exactFallback ?? "",
      isUnsupported: true,
      stage: plan.origins.get(node),
    }));
  };
  const guards = [
    ...plan.guards.flatMap((guard) => [...guardsUnder([guard.when]), guard]),
    ...guardsUnder(rootsOf(plan)),
  ];
  return withNodes({ ...plan, guards }, rewrite(roots, closed));
}

/** No guard can be made of one in a fold's body, so whoever makes the fold marks those rows. */
function closed(node: Node): Node | undefined {
  if (isExactFallback(node)) return ops.FALSE;
  const hasOne = isFold(node) && holdsAnywhere(node, isExactFallback);
  return hasOne ? withBodyRewritten(node, closed) : undefined;
}

function isExactFallback(node: Node): node is NodeOf<"call"> {
  return node.kind === "call" && node.exactFallback !== undefined;
}

/** Why a file cannot hold a call: a cause and a remedy. */
export function callRefusal({ name }: NodeOf<"call">, format: string): [string, string] {
  return [
    `${name}, which ${format} does not support`,
    "Compute that column before the pipeline, or score the saved model itself.",
  ];
}
