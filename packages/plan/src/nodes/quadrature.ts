import type { Branch } from "./branches.js";
import { upTo } from "./facts.js";

export interface QuadraturePoint {
  /** Between 0 and 1. */
  readonly at: number;
  readonly weight: number;
}

/**
 * Let each other feature be known with the probability t. What a feature then adds, integrated over
 * t, is its Shapley value. For a path of n features that is a polynomial of the degree n - 1, which
 * Gauss and Legendre's rule integrates exactly with half as many points.
 */
export function quadratureFor(branches: readonly Branch[]): QuadraturePoint[] {
  const features = branches.reduce((most, { featureCount }) => Math.max(most, featureCount), 0);
  const count = Math.ceil(features / 2);
  return upTo(count).map((index) => {
    let root = Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, slope } = legendre(count, root);
      root -= value / slope;
    }
    const { slope } = legendre(count, root);
    return { at: (1 - root) / 2, weight: 1 / ((1 - root * root) * slope * slope) };
  });
}

/** The first guess has two digits, and each step doubles them. */
const NEWTON_STEPS = 5;

function legendre(degree: number, x: number): { value: number; slope: number } {
  let [value, before] = [x, 1];
  for (let n = 2; n <= degree; n++)
    [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
  return { value, slope: (degree * (x * value - before)) / (x * x - 1) };
}
