/** How near a row is to each of some points. */

import { type Node, ops } from "@pipeport/plan";
import { total } from "../composites/members.js";
import { inRange, type Matrix } from "../data/matrix.js";
import type { Saved } from "../dump/values.js";
import { oneOf, type Scope } from "../scope.js";

export type Points = readonly Float64Array[];

export function squaredLength(point: Float64Array): number {
  return point.reduce((sum, value) => sum + value * value, 0);
}

/** A sparse row stays sparse, by |x|² - 2 x·p + |p|². */
export function squaredDistances(
  { x, isSparse }: Pick<Matrix, "x" | "isSparse">,
  points: Points,
): Node {
  if (!isSparse) return ops.distances(x, points);
  const products = ops.linear(
    x,
    points.map((point) => point.map((value) => -2 * value)),
    points.map(squaredLength),
  );
  return ops.clamp(ops.add(products, ops.sum(ops.multiply(x, x))), 0, Infinity);
}

/** 0 where either has no length. */
export function cosines({ x }: Matrix, points: Points): Node {
  const directions = points.map((point) => {
    const length = Math.sqrt(squaredLength(point)) || 1;
    return point.map((value) => value / length);
  });
  const length = ops.math("sqrt", ops.sum(ops.multiply(x, x)));
  return ops.divide(ops.linear(x, directions), ops.choose(ops.equal(length, 0), 1, length));
}

/** For each slot: its gap to every point. */
function gapsOf({ x }: Matrix, points: Points): Node[] {
  return ops
    .transposed(points)
    .map((own, slot) => ops.math("abs", ops.subtract(ops.slot(x, slot), own)));
}

type Metric = (matrix: Matrix, points: Points, p: number) => Node;

const euclidean: Metric = (matrix, points) => ops.math("sqrt", squaredDistances(matrix, points));
const manhattan: Metric = ({ x }, points) => ops.distances(x, points, "cityBlock");

export const METRICS: Readonly<Record<string, Metric>> = {
  euclidean,
  l2: euclidean,
  sqeuclidean: squaredDistances,
  manhattan,
  l1: manhattan,
  cityblock: manhattan,
  chebyshev: (matrix, points) =>
    gapsOf(matrix, points).reduce((most, gap) => ops.choose(ops.greater(gap, most), gap, most)),
  minkowski: (matrix, points, p) =>
    ops.power(total(gapsOf(matrix, points).map((gap) => ops.power(gap, p))), 1 / p),
  cosine: (matrix, points) => ops.clamp(ops.subtract(1, cosines(matrix, points)), 0, 2),
};

export interface KernelParams {
  readonly gamma: number;
  readonly degree: number;
  readonly coef0: number;
}

type Kernel = (matrix: Matrix, points: Points, params: KernelParams) => Node;

const affine: Kernel = ({ x }, points, { gamma, coef0 }) =>
  ops.add(ops.multiply(ops.linear(x, points), gamma), coef0);
const poly: Kernel = (matrix, points, params) =>
  ops.power(affine(matrix, points, params), params.degree);

const KERNELS: Readonly<Record<string, Kernel>> = {
  linear: ({ x }, points) => ops.linear(x, points),
  poly,
  polynomial: poly,
  rbf: (matrix, points, { gamma }) =>
    ops.math("exp", ops.multiply(squaredDistances(matrix, points), -gamma)),
  laplacian: (matrix, points, { gamma }) =>
    ops.math("exp", ops.multiply(manhattan(matrix, points, 1), -gamma)),
  sigmoid: (matrix, points, params) => ops.math("tanh", affine(matrix, points, params)),
  cosine: cosines,
};

/** By an estimator's `kernel`. A param that it leaves as None has the default of `pairwise_kernels`. */
export function kernelOf(saved: Saved, matrix: Matrix, points: Points, scope: Scope): Node {
  const param = (...names: string[]): number | undefined =>
    names
      .flatMap((name) => [saved.find(name), saved.find("kernel_params")?.find(name)])
      .find((held) => typeof held?.value === "number")
      ?.number();
  const kernel = oneOf(KERNELS, saved, "kernel", scope);
  const values = kernel(matrix, points, {
    gamma: param("_gamma", "gamma_", "gamma") ?? 1 / matrix.width,
    degree: param("degree") ?? 3,
    coef0: param("coef0") ?? 1,
  });
  return kernel === poly ? inRange(values, "power", [matrix], scope) : values;
}
