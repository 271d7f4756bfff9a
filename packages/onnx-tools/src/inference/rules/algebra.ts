import type { Dimension } from "../../model.js";
import { describeShape } from "../../value-type.js";
import type { Inferred, ShapeRule, Site } from "../site.js";
import { agree, axisIn, broadcast, InferenceError, type Shape, unknownShape } from "../sizes.js";
import { each, words } from "./elementwise.js";
import { ranked } from "./layout.js";

export const REDUCTIONS = words(`
  ReduceL1 ReduceL2 ReduceLogSum ReduceLogSumExp ReduceMax ReduceMean ReduceMin ReduceProd ReduceSum
  ReduceSumSquare`);

export function reducedAxes(shape: Shape, site: Site): readonly number[] | undefined {
  const axes = site.list("axes", 1, [])?.map((axis) => axisIn(shape.length, axis));
  return axes?.length === 0 && !site.number("noop_with_empty_axes", 0) ? [...shape.keys()] : axes;
}

function without(axes: readonly number[] | undefined, shape: Shape, site: Site): Inferred {
  if (site.number("keepdims", 1) !== 1)
    return { shape: axes && shape.filter((_, at) => !axes.includes(at)) };
  return {
    shape: axes
      ? shape.map((size, at) => (axes.includes(at) ? 1 : size))
      : unknownShape(shape.length),
  };
}

function matrixProduct(left: Shape | undefined, right: Shape | undefined): Inferred {
  if (!left || !right) return {};
  const what = `cannot multiply ${describeShape(left)} by ${describeShape(right)}`;
  if (left.length === 0 || right.length === 0) throw new InferenceError(what);
  agree(left.at(-1), right.at(right.length > 1 ? -2 : -1), what);
  const batch = broadcast([left.slice(0, -2), right.slice(0, -2)]) ?? [];
  return { shape: [...batch, ...left.slice(-2, -1), ...(right.length > 1 ? right.slice(-1) : [])] };
}

function gemm(site: Site): Inferred {
  const [left, right] = ["transA", "transB"].map((name, at) => {
    const shape = site.shape(at) ?? [undefined, undefined];
    agree(shape.length, 2, "needs matrices of rank 2");
    return site.number(name, 0) ? shape.toReversed() : shape;
  });
  return matrixProduct(left, right);
}

function einsum(site: Site): Inferred {
  const [given, result] = site.text("equation", "").replaceAll(" ", "").split("->");
  const terms = given.split(",");
  agree(terms.length, site.inputs.length, "needs a term for each input");
  if (given.includes(".")) return {};
  const sizes = new Map<string, Dimension[]>();
  for (const [at, term] of terms.entries()) {
    const shape = site.shape(at);
    agree(term.length, shape?.length, `needs a letter for each axis of input ${at}`);
    for (const [axis, letter] of [...term].entries())
      sizes.set(letter, [...(sizes.get(letter) ?? []), shape?.[axis]]);
  }
  const letters =
    result === undefined
      ? [...sizes.keys()].filter((letter) => sizes.get(letter)?.length === 1).sort()
      : [...result];
  return {
    shape: letters.map(
      (letter) => broadcast((sizes.get(letter) ?? [undefined]).map((size) => [size]))?.[0],
    ),
  };
}

export const ALGEBRA_RULES: Record<string, ShapeRule> = {
  ...each(
    REDUCTIONS,
    ranked((shape, site) => without(reducedAxes(shape, site), shape, site)),
  ),
  ...each(
    ["ArgMax", "ArgMin"],
    ranked((shape, site) => without([axisIn(shape.length, site.number("axis", 0))], shape, site)),
  ),
  ...each<ShapeRule>(["MatMul", "MatMulInteger"], (site) =>
    matrixProduct(site.shape(0), site.shape(1)),
  ),
  QLinearMatMul: (site) => matrixProduct(site.shape(0), site.shape(3)),
  Gemm: gemm,
  Einsum: einsum,
  Det: ranked((shape) => ({ shape: shape.slice(0, -2) })),
  TopK: ranked((shape, site) => {
    const axis = axisIn(shape.length, site.number("axis", -1));
    const [size, count] = [shape[axis], site.has(1) ? site.integers(1)?.[0] : site.number("k", 0)];
    if (typeof size === "number" && (count ?? 0) > size)
      throw new InferenceError(`takes the top ${count} of ${size}`);
    return site.node.outputs.map(() => ({ shape: shape.with(axis, count) }));
  }),
};
