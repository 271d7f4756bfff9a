import {
  type Guard,
  isAlwaysFinite,
  type Node,
  type NodeOf,
  nodesOf,
  ops,
  type Plan,
  rootsOf,
  slotsAsScalars,
  unsupportedRows,
} from "@pipeport/plan";
import { weightedParts } from "./models/regression.js";
import { ScoredRows } from "./scored-rows.js";

/** Beside a margin of +Infinity the engine has NaN, and PMML's softmax 0. So such a row is invalid. */
export function withFiniteMargins(plan: Plan): Plan {
  const added = nodesOf(rootsOf(plan)).flatMap((node): Guard[] => {
    const [margins] = node.inputs;
    if (node.kind !== "softmax" || !node.multipliesRest || margins.kind !== "linear") return [];
    const when = isInfinite(margins, new ScoredRows(plan.guards));
    const stage = plan.origins.get(node);
    return ops.is(when, 0) ? [] : [unsupportedRows(when, "a feature is infinite", stage)];
  });
  return { ...plan, guards: [...plan.guards, ...added] };
}

/** Whether a feature is infinite, among those that can then make a margin +Infinity. */
function isInfinite(margins: NodeOf<"linear">, rows: ScoredRows): Node {
  const largest = margins.weights.reduce((a, b) => a.map((weight, at) => Math.max(weight, b[at])));
  const features = weightedParts(margins, largest).flatMap(([part, weights]) =>
    isAlwaysFinite(part) || (part.kind === "math" && part.name === "sigmoid")
      ? []
      : slotsAsScalars(part).filter((x, slot) => rows.mayBeNegative(x) || weights[slot] > 0),
  );
  if (features.length === 0) return ops.FALSE;
  const known = features.map((x) => (rows.mayLack(x) ? ops.choose(ops.isNotANumber(x), 0, x) : x));
  // Only a finite number times 0 is 0.
  return ops.not(ops.equal(ops.multiply(ops.sum(ops.concat(known)), 0), 0));
}
