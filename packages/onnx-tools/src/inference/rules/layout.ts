import type { Dimension } from "../../model.js";
import { describeShape } from "../../value-type.js";
import { type Inferred, numbersOf, type ShapeRule, type Site } from "../site.js";
import {
  agree,
  axisIn,
  broadcast,
  InferenceError,
  isFixed,
  product,
  quotient,
  type Shape,
  sum,
  unknownShape,
} from "../sizes.js";
import { cutsOf, sizeAfter } from "../slices.js";

/** A rule that has nothing to say unless the first input's rank is known. */
export function ranked(
  rule: (shape: Shape, site: Site) => Inferred | readonly Inferred[],
): ShapeRule {
  return (site) => {
    const shape = site.shape(0);
    return shape ? rule(shape, site) : [];
  };
}

export function permutationOf(site: Site): readonly number[] | undefined {
  return site.numbers("perm") ?? site.shape(0)?.map((_, at, { length }) => length - 1 - at);
}

/** The part of a shape that a Shape node gives. */
export function shapePart(shape: Shape, site: Site): Shape {
  return shape.slice(site.number("start", 0), site.number("end", shape.length));
}

/** Reshape, with no trust that a computed size is above 0. */
export function provenReshape(site: Site): Inferred {
  return reshape(site, true);
}

/**
 * A computed size that turns out to be 0 copies the input's size instead. That changes nothing where
 * the input's is then 0 too, or where the run must then fail.
 */
function survivesZero(from: Shape | undefined, target: Shape, at: number): boolean {
  const size = target[at];
  if (!from || at >= from.length) return from !== undefined;
  const factors = (each: Dimension): string[] => (typeof each === "string" ? each.split("*") : []);
  const symbols = factors(size).filter((factor) => !/^\d+$/.test(factor));
  const isZeroWithIt = (sizes: Shape): boolean =>
    symbols.every((symbol) => sizes.flatMap(factors).includes(symbol));
  if (isZeroWithIt([from[at]])) return true;
  // An empty input cannot fill sizes that are all above 0.
  const others = target.filter((_, axis) => axis !== at);
  return isZeroWithIt(from) && others.every((other) => typeof other === "number" && other > 0);
}

function reshape(site: Site, isProof = false): Inferred {
  const [from, target] = [site.shape(0), site.numbers("shape") ?? site.sizes(1)];
  if (!target) return {};
  const refuse = (): InferenceError =>
    new InferenceError(
      `cannot reshape ${describeShape(from) || "its input"} to ${describeShape(target)}`,
    );
  const negative = target.filter((size) => typeof size === "number" && size < 0);
  if (negative.length > 1 || negative.some((size) => size !== -1)) throw refuse();
  const copies = site.number("allowzero", 0) === 0;
  if (copies && from && target.lastIndexOf(0) >= from.length) throw refuse();
  const sizes = target.map((size, at) => {
    if (size === 0 && copies) return from?.[at];
    const isInDoubt = isProof && copies && typeof size === "string";
    return isInDoubt && !survivesZero(from, target, at) ? undefined : size;
  });
  const [total, given] = [from && product(from), product(sizes.filter((size) => size !== -1))];
  if (typeof total === "number" && typeof given === "number") {
    if (negative.length > 0 ? given > 0 && total % given !== 0 : total !== given) throw refuse();
  }
  return { shape: sizes.map((size) => (size === -1 ? quotient(total, given) : size)) };
}

function concat(site: Site): Inferred {
  const shapes = site.shapes();
  const known = shapes.filter((shape) => shape !== undefined);
  if (known.length === 0) return {};
  const what = `cannot join ${[...new Set(known.map(describeShape))].join(" and ")}`;
  if (known.some(({ length }) => length !== known[0].length)) throw new InferenceError(what);
  const axis = axisIn(known[0].length, site.number("axis", 1));
  const sizeAt = (at: number): Dimension =>
    at === axis
      ? sum(shapes.map((shape) => shape?.[at]))
      : known.reduce<Dimension>((size, shape) => agree(size, shape[at], what), undefined);
  return { shape: known[0].map((_, at) => sizeAt(at)) };
}

function split(shape: Shape, site: Site): Inferred[] {
  const axis = axisIn(shape.length, site.number("axis", 0));
  const [size, { outputs }] = [shape[axis], site.node];
  if (site.version >= 18 && site.has(1) === !!site.node.attributes.num_outputs)
    throw new InferenceError("needs either split or num_outputs");
  const sizes = site.list("split", 1, []);
  if (sizes?.length) {
    agree(sizes.length, outputs.length, "needs an output for each part");
    agree(sum(sizes), size, "has parts that do not add up to the axis");
    return sizes.map((part) => ({ shape: shape.with(axis, part) }));
  }
  if (!sizes || typeof size !== "number")
    return outputs.map(() => ({ shape: shape.with(axis, undefined) }));
  if (site.version < 18 && size % outputs.length !== 0)
    throw new InferenceError(`cannot split ${size} into ${outputs.length} equal parts`);
  const part = Math.ceil(size / outputs.length);
  return outputs.map((_, at) => ({
    shape: shape.with(axis, Math.max(Math.min(part, size - at * part), 0)),
  }));
}

function squeeze(shape: Shape, site: Site): Inferred {
  const axes = site.list("axes", 1, [])?.map((axis) => axisIn(shape.length, axis));
  if (!axes) return {};
  if (axes.length === 0) {
    // The standard and ONNX Runtime differ on a list of axes that is given and empty.
    return isFixed(shape) && !site.has(1) ? { shape: shape.filter((size) => size !== 1) } : {};
  }
  for (const axis of axes) agree(shape[axis], 1, `cannot squeeze axis ${axis}`);
  return { shape: shape.filter((_, at) => !axes.includes(at)) };
}

function unsqueeze(shape: Shape, site: Site): Inferred {
  const axes = site.list("axes", 1)?.map((axis, _, all) => axisIn(shape.length + all.length, axis));
  if (!axes) return {};
  if (new Set(axes).size < axes.length) throw new InferenceError("names one axis twice");
  return {
    shape: axes
      .toSorted((a, b) => a - b)
      .reduce((sizes, axis) => sizes.toSpliced(axis, 0, 1), shape),
  };
}

function pad(shape: Shape, site: Site): Inferred {
  const pads = site.list("pads", 1);
  const axes = site.list("axes", 3, [...shape.keys()])?.map((axis) => axisIn(shape.length, axis));
  if (!pads || !axes) return { shape: unknownShape(shape.length) };
  agree(pads.length, 2 * axes.length, "needs two pads for each axis");
  const added = (at: number): number => (at < 0 ? 0 : pads[at] + pads[at + axes.length]);
  return { shape: shape.map((size, axis) => sum([size, added(axes.indexOf(axis))])) };
}

function gatherND(shape: Shape, site: Site): Inferred {
  const indices = site.shape(1);
  const depth = indices?.at(-1);
  if (!indices || typeof depth !== "number") return {};
  const taken = depth + site.number("batch_dims", 0);
  if (taken > shape.length)
    throw new InferenceError(`has indices for ${taken} axes, and the rank is ${shape.length}`);
  return { shape: [...indices.slice(0, -1), ...shape.slice(taken)] };
}

function range(site: Site): Inferred {
  const [start, limit, delta] = [0, 1, 2].map((at) => site.inputs[at]?.items?.[0]);
  if (
    typeof start === "number" &&
    typeof limit === "number" &&
    typeof delta === "number" &&
    delta !== 0
  ) {
    return { shape: [Math.max(Math.ceil((limit - start) / delta), 0)] };
  }
  // A symbol is a size, so it is never negative; its product with a negative number is.
  return {
    shape: [start === 0 && delta === 1 && !String(limit).startsWith("-") ? limit : undefined],
  };
}

function resize(shape: Shape, site: Site): Inferred {
  const unknown = { shape: unknownShape(shape.length) };
  const isPlain =
    site.text("keep_aspect_ratio_policy", "stretch") === "stretch" && !site.numbers("axes");
  const sizes = site.sizes(3);
  if (site.version >= 11 && !site.has(2) && !site.has(3))
    throw new InferenceError("needs scales or sizes");
  if (!isPlain) return unknown;
  if (sizes?.length) return { shape: sizes };
  const scales = site.constant(site.version < 11 ? 1 : 2);
  const crops = site.text("coordinate_transformation_mode", "") === "tf_crop_and_resize";
  if (scales?.dims[0] !== shape.length || crops) return unknown;
  // A fraction's product is rounded in float by some and in double by others.
  return {
    shape: numbersOf(scales).map((scale, at) =>
      Number.isInteger(scale) ? product([shape[at], scale]) : undefined,
    ),
  };
}

function blocks(direction: "toSpace" | "toDepth"): ShapeRule {
  return ranked((shape, site) => {
    agree(shape.length, 4, "needs an input of rank 4");
    const [[batch, channels, ...space], block] = [shape, site.number("blocksize", 1)];
    const times = (size: Dimension, by: number): Dimension => product([size, by]);
    const [depth, side] = direction === "toSpace" ? [quotient, times] : [times, quotient];
    return {
      shape: [batch, depth(channels, block * block), ...space.map((size) => side(size, block))],
    };
  });
}

export const LAYOUT_RULES: Record<string, ShapeRule> = {
  Reshape: reshape,
  Concat: concat,
  Split: ranked(split),
  Squeeze: ranked(squeeze),
  Unsqueeze: ranked(unsqueeze),
  Pad: ranked(pad),
  GatherND: ranked(gatherND),
  Range: range,
  Resize: ranked(resize),
  Upsample: ranked(resize),
  DepthToSpace: blocks("toSpace"),
  SpaceToDepth: blocks("toDepth"),
  Size: () => ({ shape: [] }),
  Shape: (site) => {
    const shape = site.shape(0);
    return { shape: [shape && shapePart(shape, site).length] };
  },
  Flatten: (site) => {
    const [shape, given] = [site.shape(0), site.number("axis", 1)];
    if (!shape) return { shape: unknownShape(2) };
    const axis = given === shape.length ? given : axisIn(shape.length, given);
    return { shape: [product(shape.slice(0, axis)), product(shape.slice(axis))] };
  },
  Transpose: ranked((shape, site) => {
    const order = permutationOf(site) ?? [];
    if (order.length !== shape.length || shape.some((_, at) => !order.includes(at))) {
      throw new InferenceError(
        `has the perm [${order.join(", ")}], and the rank is ${shape.length}`,
      );
    }
    return { shape: order.map((axis) => shape[axis]) };
  }),
  Slice: ranked((shape, site) => {
    const cut = cutsOf(site)?.reduce(
      (sizes, each) => sizes.with(each.axis, sizeAfter(each, sizes[each.axis])),
      shape,
    );
    return { shape: cut ?? unknownShape(shape.length) };
  }),
  Gather: ranked((shape, site) => {
    const [axis, indices] = [axisIn(shape.length, site.number("axis", 0)), site.shape(1)];
    return { shape: indices && shape.toSpliced(axis, 1, ...indices) };
  }),
  GatherElements: (site) => ({ shape: site.shape(1) }),
  Expand: (site) => ({ shape: broadcast([site.shape(0), site.sizes(1)]) }),
  Tile: ranked((shape, site) => {
    if (site.version < 6) return {};
    const repeats = site.sizes(1);
    agree(repeats?.length, shape.length, "needs a repeat for each axis");
    return { shape: shape.map((size, at) => product([size, repeats?.[at]])) };
  }),
  OneHot: ranked((shape, site) => ({
    shape: shape.toSpliced(
      axisIn(shape.length + 1, site.number("axis", -1)),
      0,
      site.integers(1)?.[0],
    ),
  })),
  NonZero: (site) => ({ shape: [site.shape(0)?.length || undefined, undefined] }),
  Compress: ranked((shape, site) => ({
    shape: site.node.attributes.axis
      ? shape.with(axisIn(shape.length, site.number("axis", 0)), undefined)
      : [undefined],
  })),
  Unique: (site) => {
    const values = site.node.attributes.axis ? unknownShape(site.shape(0)?.length) : [undefined];
    return site.node.outputs.map((_, at) => ({ shape: at === 0 ? values : [undefined] }));
  },
  StringSplit: ranked((shape) => [{ shape: [...shape, undefined] }, { shape }]),
  StringNormalizer: ranked((shape) => ({ shape: unknownShape(shape.length) })),
};
