import type { Node } from "../nodes/node.js";
import { nodesOf, type Plan, type PlanColumn, withOutputs } from "../nodes/plan.js";
import { mapTarget } from "../nodes/target.js";
import { make } from "../ops/fold.js";
import * as ops from "../ops/index.js";

/** The same operation on other inputs, simplified afresh. */
export function rebuilt(node: Node, inputs: readonly Node[]): Node {
  const [a, b, c] = inputs;
  switch (node.kind) {
    case "test":
      if (node.test === "nan") return ops.isNotANumber(a);
      if (node.test === "sparse") return ops.isSparse(a);
      return node.test === "null" ? ops.isNull(a) : ops.isSizeMismatch(a);
    case "math":
      return ops.math(node.name, a);
    case "arithmetic":
      return ops.arithmetic(node.operator, a, b);
    case "compare":
      return ops.compare(node.operator, a, b);
    case "logic":
      if (node.operator === "not") return ops.not(a);
      return node.operator === "and" ? ops.and(...inputs) : ops.anyOf(inputs);
    case "choose":
      return ops.choose(a, b, c);
    case "concat":
      return ops.concat(inputs);
    case "pick":
      return node.width === undefined ? ops.slot(a, node.slots[0]) : ops.pick(a, node.slots);
    case "list":
      if (node.name === "choose") return ops.chooseList(a, b, c);
      return { ...node, inputs };
    default:
      return make(node, node.type, node.width, inputs);
  }
}

/** What each node under the roots becomes when `replace` has had its say, from the inputs up. */
export function rewrite(
  roots: readonly Node[],
  replace: (node: Node, original: Node) => Node | undefined,
): ReadonlyMap<Node, Node> {
  const results = new Map<Node, Node>();
  for (const node of nodesOf(roots)) {
    const inputs = node.inputs.map((input) => results.get(input) ?? input);
    const isSame = inputs.every((input, at) => input === node.inputs[at]);
    const current = isSame ? node : rebuilt(node, inputs);
    results.set(node, replace(current, node) ?? current);
  }
  return results;
}

/** The plan with the nodes that `rewrite` gave. */
export function withNodes(plan: Plan, moved: ReadonlyMap<Node, Node>): Plan {
  const to = (node: Node): Node => moved.get(node) ?? node;
  const column = (old: PlanColumn): PlanColumn => ({
    ...old,
    value: to(old.value),
    missing: to(old.missing),
  });
  const origins = new Map(plan.origins);
  for (const [node, stage] of plan.origins)
    if (!origins.has(to(node))) origins.set(to(node), stage);
  const seen = new Set<Node>();
  const guards = plan.guards
    .map((guard) => ({ ...guard, when: to(guard.when), shows: guard.shows?.map(column) }))
    .filter(({ when }) => !ops.is(when, 0) && !seen.has(when) && seen.add(when));
  const rewritten: Plan = {
    ...plan,
    guards,
    columns: plan.columns.map(column),
    origins,
    targets: plan.targets.map((target) => mapTarget(target, to)),
  };
  return withOutputs(rewritten, plan.outputs.map(column));
}
