import { type Node, ops } from "@pipeport/plan";

export function normalDensity(z: Node): Node {
  return ops.divide(
    ops.math("exp", ops.multiply(ops.multiply(z, z), -0.5)),
    Math.sqrt(2 * Math.PI),
  );
}

/** Hastings' estimate is good to three digits, and each of Halley's steps triples them. */
export function normalQuantile(p: Node): Node {
  const isUpper = ops.greater(p, 0.5);
  const tail = ops.choose(isUpper, ops.subtract(1, p), p);
  const t = ops.math("sqrt", ops.multiply(ops.math("log", tail), -2));
  const polynomial = (...coefficients: number[]): Node =>
    coefficients.reduce((sum, each) => ops.add(ops.multiply(sum, t), each), ops.constant(0));
  const above = polynomial(0.010328, 0.802853, 2.515517);
  let z = ops.subtract(ops.divide(above, polynomial(0.001308, 0.189269, 1.432788, 1)), t);
  for (let step = 0; step < 2; step++) {
    const miss = ops.divide(ops.subtract(ops.math("normalCdf", z), tail), normalDensity(z));
    z = ops.subtract(z, ops.divide(miss, ops.add(ops.multiply(ops.multiply(z, miss), 0.5), 1)));
  }
  const lower = ops.choose(ops.equal(tail, 0), -Infinity, z);
  return ops.choose(isUpper, ops.negate(lower), lower);
}

export function errorFunction(x: Node): Node {
  return ops.subtract(ops.multiply(ops.math("normalCdf", ops.multiply(x, Math.SQRT2)), 2), 1);
}
