/**
 * A bin's edge is often the very value of many training rows. Where that value came of a logarithm or
 * a sum, each library gives it other last bits, so what is that near an edge counts as being on it.
 */

import { isConstant, isPower, type Node, ops, perNode, slotAsScalar } from "@pipeport/plan";

const MARGIN = 1e-12;
const EXACT = ["abs", "sqrt"];
const ROUNDING = ["floor", "rint", "float32"];

export const isInexact: (x: Node) => boolean = perNode((x) => {
  const [first, ...others] = x.inputs;
  switch (x.kind) {
    case "math":
      return EXACT.includes(x.name) ? isInexact(first) : !ROUNDING.includes(x.name);
    case "arithmetic":
      // A ratio of polynomials stands for a function that scikit-learn computes otherwise.
      if (x.operator === "divide" && !isConstant(others[0])) return true;
      return isPower(x.operator) || x.inputs.some(isInexact);
    case "choose": {
      const varying = others.filter((branch) => !isConstant(branch));
      return varying.length > 0 && varying.every(isInexact);
    }
    case "pick": {
      const scalar = slotAsScalar(first, x.slots[0]);
      return isInexact(scalar.kind === "pick" && scalar.inputs[0] === first ? first : scalar);
    }
    default:
      return x.kind === "linear" || x.kind === "reduce" || x.kind === "distances";
  }
});

/** How near a scalar must be to one of these edges to be on it. */
export function marginOf(x: Node, edges: Iterable<number>): number {
  const sizes = [...edges].filter(Number.isFinite).map(Math.abs);
  return isInexact(x) ? MARGIN * sizes.reduce((a, b) => Math.max(a, b), 0) : 0;
}

/** The scalar, or the one of these points that it is on. */
export function snapped(x: Node, points: readonly number[], margin: number): Node {
  const isOn = (point: number): Node => ops.atMost(ops.math("abs", ops.subtract(x, point)), margin);
  return margin > 0 ? points.reduce((own, point) => ops.choose(isOn(point), point, own), x) : x;
}
