import { dot, norm, plus } from "../statistics/vectors.js";
import { backtrack, type Line, strongWolfe } from "./line-search.js";

/** A smooth function's value and gradient at a point. */
export type Objective = (x: Float64Array) => { value: number; gradient: Float64Array };

export interface Problem {
  readonly objective: Objective;
  readonly start: Float64Array;
  /** The weight of each coordinate's absolute value, which is added to the objective. */
  readonly l1?: Float64Array;
  readonly maxIter: number;
  readonly tol: number;
  onIteration?(iteration: number, value: number): void;
}

export interface Solution {
  readonly x: Float64Array;
  readonly iterations: number;
  readonly outcome: "converged" | "out of iterations" | "stuck";
}

interface Point {
  readonly x: Float64Array;
  readonly smooth: ReturnType<Objective>;
  /** With the L1 term. */
  readonly value: number;
  /** With the L1 term: of its subgradients, the one nearest to 0. */
  readonly gradient: Float64Array;
}

/** One step, and the change that it made in the smooth gradient. */
interface Correction {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

const CORRECTIONS = 10;
const RECENT_VALUES = 20;
/** Below this gradient, a line search fails only because doubles cannot tell its values apart. */
const FLAT = 1e-6;

/**
 * L-BFGS, or with an L1 term Andrew and Gao's OWL-QN. The steps and the stopping rules are those of
 * Breeze, which Spark uses, so that a fit that `maxIter` cuts short ends where Spark's does.
 */
export function minimize(problem: Problem): Solution {
  const { maxIter, tol } = problem;
  let point = pointAt(problem, problem.start);
  const scale = Math.abs(point.value);
  let history: Correction[] = [];
  let recent = [Infinity];
  for (let iterations = 0; ; ) {
    const steepness = norm(point.gradient);
    const isLevel = Math.abs(point.value - Math.max(...recent)) <= tol * scale;
    if (isLevel || steepness <= Math.max(tol * Math.abs(point.value), 1e-8)) {
      return { x: point.x, iterations, outcome: "converged" };
    }
    if (iterations >= maxIter) return { x: point.x, iterations, outcome: "out of iterations" };

    const next = advance(problem, point, history, iterations === 0);
    if (!next && history.length === 0) {
      return { x: point.x, iterations, outcome: steepness <= FLAT ? "converged" : "stuck" };
    }
    if (!next) {
      history = [];
      continue;
    }
    const step = plus(next.x, -1, point.x);
    const change = plus(next.smooth.gradient, -1, point.smooth.gradient);
    history = [{ step, change }, ...history].slice(0, CORRECTIONS);
    recent = [...recent, next.value].slice(-RECENT_VALUES);
    point = next;
    iterations++;
    problem.onIteration?.(iterations, point.value);
  }
}

function pointAt({ objective, l1 }: Problem, x: Float64Array): Point {
  const smooth = objective(x);
  if (!l1) return { x, smooth, ...smooth };
  const gradient = smooth.gradient.map((slope, at) =>
    x[at] === 0
      ? Math.sign(slope) * Math.max(Math.abs(slope) - l1[at], 0)
      : slope + Math.sign(x[at]) * l1[at],
  );
  return { x, smooth, gradient, value: smooth.value + dot(l1, x.map(Math.abs)) };
}

/** The next point, unless no step along the quasi-Newton direction will do. */
function advance(
  problem: Problem,
  from: Point,
  history: readonly Correction[],
  isFirst: boolean,
): Point | undefined {
  const { l1 } = problem;
  const newton = descent(from.gradient, history);
  if (!newton) return undefined;
  const direction = l1
    ? newton.map((part, at) => (part * from.gradient[at] < 0 ? part : 0))
    : newton;
  const visited = new Map([[0, from]]);
  const visit = (length: number): Point => {
    const moved = plus(from.x, length, direction);
    const point = visited.get(length) ?? pointAt(problem, l1 ? inOrthant(moved, from) : moved);
    visited.set(length, point);
    return point;
  };
  const line: Line = (length) => {
    const { value, gradient } = visit(length);
    return { length, value, slope: dot(gradient, direction) };
  };
  if (l1) {
    const first = isFirst ? 0.5 / norm(from.smooth.gradient) : 1;
    const length = backtrack(line, first, from.smooth.value, isFirst ? 0.1 : 0.5);
    return length === undefined ? undefined : visit(length);
  }
  const length = strongWolfe(line, isFirst ? 1 / norm(direction) : 1);
  return length === undefined || length * norm(from.gradient) < 1e-10 ? undefined : visit(length);
}

/** A coordinate that would change its sign stops at 0. */
function inOrthant(moved: Float64Array, { x, gradient }: Point): Float64Array {
  return moved.map((part, at) =>
    Math.sign(part) === Math.sign(x[at] || -gradient[at]) ? part : 0,
  );
}

/** Nocedal's two loops, over a history that starts with the newest. */
function descent(gradient: Float64Array, history: readonly Correction[]): Float64Array | undefined {
  const curvatures = history.map(({ step, change }) => dot(step, change));
  let direction = gradient;
  const shares = history.map(({ step, change }, at) => {
    const share = dot(step, direction) / curvatures[at];
    direction = plus(direction, -share, change);
    return share;
  });
  if (curvatures[0] < 0 || shares.some(Number.isNaN)) return undefined;
  const scale = history.length > 0 ? curvatures[0] / dot(history[0].change, history[0].change) : 1;
  direction = direction.map((part) => part * scale);
  for (let at = history.length - 1; at >= 0; at--) {
    const { step, change } = history[at];
    direction = plus(direction, shares[at] - dot(change, direction) / curvatures[at], step);
  }
  return direction.every(Number.isFinite) ? direction.map((part) => -part) : undefined;
}
