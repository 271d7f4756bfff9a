/**
 * TreeSHAP, by the quadrature that the evaluator uses. Each leaf's path is written out, and a Loop
 * takes a few paths at a time, so that memory does not grow with the ensemble. In the comments, a
 * turn has C paths of D steps, the quadrature Q points, and the batch N rows.
 */
import { type Branch, branchesOf, type NodeOf, ops, quadratureFor, upTo } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import { UnsupportedError } from "../unsupported.js";
import { type Features, featuresOf } from "./features.js";

/** The leaves times the greatest depth. A step takes about 30 bytes of the file. */
const MOST_STEPS = 500_000;
const STEPS_IN_TURN = 256;
/** Stands for a share of 0, which has no logarithm. */
const LEAST_SHARE = 1e-40;

type Path = readonly Branch[];

export function contributions(node: NodeOf<"contributions">, emitter: Emitter): string {
  const paths = pathsOf(node);
  const zeros = emitter.batched(ops.constant(new Float64Array(ops.widthOf(node))));
  if (paths.length === 0) return zeros;
  const features = featuresOf(node, emitter);
  const columns = emitter.transposed(features.matrix);
  const { turns, tables } = tablesOf(paths, features, emitter);
  const points = quadratureFor(paths.flatMap((path) => path.slice(-1)));
  const depth = depthOf(paths);

  const start = [[emitter.transposed(zeros), "double"]] as const;
  const [sums] = emitter.loop(emitter.ints(turns), start, (inner, turn, [soFar]) => {
    const op = (operator: string, ...inputs: string[]): string => inner.op(operator, inputs);
    const own = (name: keyof typeof tables): string => op("Gather", tables[name], turn);
    const range = (count: number): string => inner.graph.constant("int32", upTo(count), [count, 1]);
    const asNumber = (flags: string): string => inner.cast(flags, "double");
    const one = inner.doubles(1);

    // [C, D, N]: whether the row follows every branch on the feature that a step is the last on.
    const values = op("Gather", columns, own("column"));
    const takesNaN = op("And", inner.isNaN(values), own("nanGoesLeft"));
    const goesLeft = op("Or", op("LessOrEqual", values, own("threshold")), takesNaN);
    const strays = asNumber(op("Xor", goesLeft, own("isLeft")));
    const isOwn = asNumber(op("Equal", range(depth), own("last")));
    const follows = asNumber(op("Less", op("MatMul", isOwn, strays), inner.doubles(0.5)));

    // Each feature's factor where the row strays, and where it follows.
    const ats = points.map(({ at }) => at);
    const factors = (share: string, at: string): string[] => {
      const low = op("Mul", share, op("Sub", one, at));
      return [low, op("Add", low, at)];
    };
    // [C, Q, N]: the product of a path's factors. ONNX Runtime 1.17 would fuse a Transpose of them
    // into the MatMul, and then have no kernel for doubles.
    const [share, at] = [own("share"), inner.doubles(ats)];
    const across = op("Reshape", share, inner.ints([-1, 1, depth]));
    const [lows, highs] = factors(across, inner.doubles(ats, [ats.length, 1]));
    const rise = op("MatMul", op("Log", op("Div", highs, lows)), follows);
    const products = op("Exp", op("Add", rise, inner.sum(op("Log", lows), 2)));

    // [C, D, N]: what each feature gains, summed over the points.
    const [, high] = factors(share, at);
    const weights = op("Mul", own("value"), inner.doubles(points.map(({ weight }) => weight)));
    const losses = op("Div", weights, op("Sub", one, at));
    const swings = op("Add", op("Div", op("Mul", weights, op("Sub", one, share)), high), losses);
    const gains = op(
      "Sub",
      op("Mul", follows, op("MatMul", swings, products)),
      op("MatMul", losses, products),
    );

    const owners = asNumber(op("Equal", range(ops.widthOf(node)), own("slot")));
    const byStep = inner.op("Flatten", [gains], { axis: 2 });
    return { next: [op("Add", soFar, op("MatMul", owners, byStep))] };
  });
  return emitter.op("Reshape", [emitter.transposed(sums), emitter.op("Shape", [zeros])]);
}

function pathsOf(node: NodeOf<"contributions">): Path[] {
  const paths: Path[] = [];
  let depth = 0;
  for (const tree of node.trees) {
    const path: Branch[] = [];
    for (const branch of branchesOf(node, tree)) {
      path.splice(branch.depth, path.length, branch);
      if (!branch.value) continue;
      depth = Math.max(depth, path.length);
      if (paths.push([...path]) * depth <= MOST_STEPS) continue;
      throw new UnsupportedError(
        `has too many leaves to explain in a file: their number times the depth is over ${MOST_STEPS}`,
        "Convert without --explain, and explain with pipeport score --explain.",
      );
    }
  }
  return paths;
}

function depthOf(paths: readonly Path[]): number {
  return paths.reduce((most, { length }) => Math.max(most, length), 0);
}

/** Each has a part for each turn. A step that is not the last on its feature has the factor 1. */
function tablesOf(paths: readonly Path[], { columnOf, thresholdOf }: Features, emitter: Emitter) {
  const depth = depthOf(paths);
  const count = Math.min(Math.ceil(STEPS_IN_TURN / depth), paths.length);
  const turns = Math.ceil(paths.length / count);
  const table = (
    element: "double" | "int32" | "bool",
    dims: readonly number[],
    padding: number,
    of: (branch: Branch, last: Branch) => number | boolean,
  ): string => {
    const values = new Float64Array(turns * count * depth).fill(padding);
    paths.forEach((path, at) => {
      for (const branch of path)
        values[at * depth + branch.depth] = +of(branch, lastOn(branch, path));
    });
    return emitter.graph.constant(element, values, [turns, ...dims]);
  };
  const byStep = [count, depth, 1];
  const values = upTo(turns * count).map((at) => paths[at]?.at(-1)?.value ?? 0);
  const tables = {
    column: table("int32", [count, depth], 0, ({ split }) => columnOf(split)),
    threshold: table("double", byStep, 0, ({ split }) => thresholdOf(split)),
    nanGoesLeft: table(
      "bool",
      byStep,
      0,
      ({ split }) => "nanGoesLeft" in split && split.nanGoesLeft,
    ),
    isLeft: table("bool", byStep, 0, ({ isLeft }) => isLeft),
    last: table("int32", [count, 1, depth], -1, (_, last) => last.depth),
    share: table("double", byStep, 1, (branch, last) =>
      branch === last ? Math.max(last.featureShare, LEAST_SHARE) : 1,
    ),
    slot: table("int32", [count * depth], -1, (branch, last) => (branch === last ? last.slot : -1)),
    value: emitter.doubles(values, [turns, count, 1, 1]),
  };
  return { turns, tables };
}

function lastOn(branch: Branch, path: Path): Branch {
  return path.reduce((last, each) => (each.earlier === last ? each : last), branch);
}
