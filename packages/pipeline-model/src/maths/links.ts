import type { Node } from "@pipeport/plan";
import { ops } from "@pipeport/plan";

/** A binary classifier's raw prediction. */
export function bothSides(margin: Node): Node {
  return ops.concat([ops.negate(margin), margin]);
}

/** Spark works out class 0 first, and takes class 1 from it. */
export function binaryProbability(marginOfFirst: Node): Node {
  const first = ops.math("sigmoid", marginOfFirst);
  return ops.concat([first, ops.subtract(1, first)]);
}

/** A binary booster gives the second class's margin and probability alone. */
export function classScores(margin: Node, probability: Node): { raw: Node; probability: Node } {
  if (margin.width !== undefined) return { raw: margin, probability };
  return {
    raw: bothSides(margin),
    probability: ops.concat([ops.subtract(1, probability), probability]),
  };
}
