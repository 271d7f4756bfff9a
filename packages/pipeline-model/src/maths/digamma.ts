import { type Node, ops, upTo } from "@pipeport/plan";

/** Steps up by ten, from where the asymptotic series is good to rounding. */
export function digamma(x: Node): Node {
  const steps = upTo(10).map((step) => ops.divide(1, ops.add(x, step)));
  const far = ops.add(x, steps.length);
  const inverseSquare = ops.divide(1, ops.multiply(far, far));
  const series = [-691 / 32_760, 1 / 132, -1 / 240, 1 / 252, -1 / 120, 1 / 12].reduce(
    (sum, coefficient) => ops.multiply(ops.add(sum, coefficient), inverseSquare),
    ops.constant(0),
  );
  const atFar = ops.subtract(ops.subtract(ops.math("log", far), ops.divide(0.5, far)), series);
  return steps.reduce((value, step) => ops.subtract(value, step), atFar);
}
