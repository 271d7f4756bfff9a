import type { Call, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, range, rankOf, refined } from "../convert/values.js";
import { padAxes, padsOf } from "./layout.js";

const [TO_NCHW, TO_NHWC] = [
  [0, 3, 1, 2],
  [0, 2, 3, 1],
];

export const IMAGES: Operations = {
  ResizeBilinear(call, g) {
    const x = g.op("Transpose", [g.cast(call.tensor(0), "float")], { perm: TO_NCHW });
    const sizes = g.vector([g.size(x, 0), g.size(x, 1), call.tensor(1)]);
    const resized = g.op("Resize", [x, undefined, undefined, sizes], {
      mode: "linear",
      coordinate_transformation_mode: gridOf(call),
    });
    return g.op("Transpose", [resized], { perm: TO_NHWC });
  },
  // ONNX's Resize rounds otherwise, so the pixels are picked as TensorFlow picks them.
  ResizeNearestNeighbor: (call, g) =>
    [1, 2].reduce((x, axis) => {
      const pixels = nearestPixels(call, g, g.size(x, axis), g.pick(call.tensor(1), axis - 1));
      return g.op("Gather", [x, pixels], { axis });
    }, call.tensor(0)),
  DepthToSpace: (call, g) => byBlocks(call, g, "DepthToSpace"),
  SpaceToDepth: (call, g) => byBlocks(call, g, "SpaceToDepth"),

  SpaceToBatchND(call, g) {
    const blocks = call.integers(1);
    const axes = range(1, blocks.length + 1);
    const pads = padsOf(g, call.tensor(2));
    const x = padAxes(g, call.tensor(0), 1, pads);
    const outer = blocks.map((block, at) => g.op("Div", [g.size(x, at + 1), block]));
    const rest = sizesFrom(g, x, blocks.length + 1);
    const paired = blocks.flatMap((block, at) => [outer[at], block]);
    const split = g.reshape(x, g.vector([g.size(x, 0), ...paired, ...rest]));
    const perm = [
      ...axes.map((axis) => 2 * axis),
      0,
      ...axes.map((axis) => 2 * axis - 1),
      ...range(2 * blocks.length + 1, rankOf(split)),
    ];
    return g.reshape(g.op("Transpose", [split], { perm }), g.vector([-1, ...outer, ...rest]));
  },
  BatchToSpaceND(call, g) {
    const [x, blocks] = [call.tensor(0), call.integers(1)];
    const { length } = blocks;
    const split = g.reshape(x, g.vector([...blocks, -1, ...sizesFrom(g, x, 1)]));
    const perm = [
      length,
      ...blocks.flatMap((_, at) => [length + 1 + at, at]),
      ...range(2 * length + 1, rankOf(split)),
    ];
    const sizes = blocks.map((block, at) => g.op("Mul", [g.size(x, at + 1), block]));
    const shape = g.vector([-1, ...sizes, ...sizesFrom(g, x, length + 1)]);
    const joined = g.reshape(g.op("Transpose", [split], { perm }), shape);
    const crops = padsOf(g, call.tensor(2));
    return padAxes(g, joined, 1, g.op("Neg", [crops]));
  },
};

function sizesFrom(g: Emitter, x: Dense, first: number): Dense[] {
  return range(first, rankOf(x)).map((axis) => g.size(x, axis));
}

/** ONNX's name for where a new pixel lies among the old. */
function gridOf({ attributes }: Call): "align_corners" | "half_pixel" | "asymmetric" {
  if (attributes.flag("align_corners")) return "align_corners";
  return attributes.flag("half_pixel_centers") ? "half_pixel" : "asymmetric";
}

function nearestPixels(call: Call, g: Emitter, oldSize: Dense, newSize: Dense): Dense {
  const grid = gridOf(call);
  const isAligned = grid === "align_corners";
  const length = (size: Dense): Dense => g.op("Sub", [g.cast(size, "float"), Number(isAligned)]);
  const scale = g.op("Div", [length(oldSize), g.op("Max", [length(newSize), 1])]);
  const centres = g.op("Add", [g.cast(g.count(newSize), "float"), grid === "half_pixel" ? 0.5 : 0]);
  const places = g.op("Add", [g.op("Mul", [centres, scale]), isAligned ? 0.5 : 0]);
  return g.op("Min", [g.long(places), g.op("Sub", [oldSize, 1])]);
}

function byBlocks(call: Call, g: Emitter, operator: string): Dense {
  const attributes = { blocksize: call.attributes.integer("block_size") };
  const x = refined(call.tensor(0), new Array<undefined>(4).fill(undefined));
  if (call.choice("data_format", ["NHWC", "NCHW"]) === "NCHW")
    return g.op(operator, [x], attributes);
  const moved = g.op(operator, [g.op("Transpose", [x], { perm: TO_NCHW })], attributes);
  return g.op("Transpose", [moved], { perm: TO_NHWC });
}
