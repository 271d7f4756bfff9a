import type { Item } from "@pipeport/onnx-tools";
import type { Call, Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { axisOf, type Dense, fixedSize, range, rankOf } from "../convert/values.js";
import { INT32 } from "../format/tensors.js";
import { formula } from "./arithmetic.js";

/** What Slice takes for "to the very end", and going backwards for "to the very start". */
export const [PAST_END, BEFORE_START] = [2n ** 63n - 1n, -(2n ** 63n)];

export const LAYOUT: Operations = {
  Shape: (call, g) => shapeOf(call, g, call.tensor(0)),
  ShapeN: (call, g) => call.tensors().map((x) => shapeOf(call, g, x)),
  VariableShape: (call, g) => shapeOf(call, g, call.tensor(0)),
  Size: (call, g) => g.cast(g.op("Size", [call.tensor(0)]), call.element("out_type", INT32)),
  Rank: formula((g, x) => g.cast(g.op("Size", [g.op("Shape", [x])]), "int32")),
  BroadcastArgs: formula((g, a, b) => {
    const both = g.op("Expand", [g.fill("bool", 0, g.long(a)), g.long(b)]);
    return g.cast(g.op("Shape", [both]), a.element);
  }),

  Fill: formula((g, shape, item) => g.op("Expand", [item, g.vector([shape])])),
  ZerosLike: filledLike(0),
  OnesLike: filledLike(1),
  BroadcastTo: formula((g, x, shape) => g.op("Expand", [x, g.long(shape)])),
  Range: formula((g, start, limit, step) => {
    if (!["float", "double"].includes(start.element)) return g.op("Range", [start, limit, step]);
    // ONNX Runtime adds the steps up, where TensorFlow multiplies.
    const count = g.op("Ceil", [g.op("Div", [g.op("Sub", [limit, start]), step])]);
    return g.op("Add", [start, g.op("Mul", [g.cast(g.count(count), start.element), step])]);
  }),
  Tile: formula((g, x, copies) => g.op("Tile", [x, g.long(copies)])),

  Reshape: formula((g, x, shape) => g.reshape(x, g.vector([shape]))),
  ExpandDims: (call, g) => g.op("Unsqueeze", [call.tensor(0), call.integers(1)]),
  Squeeze(call, g) {
    const axes = call.attributes.integers("squeeze_dims");
    return g.op("Squeeze", axes.length > 0 ? [call.tensor(0), axes] : [call.tensor(0)]);
  },
  Transpose(call, g) {
    const given = call.integers(1);
    const perm = given.map((axis) => (axis < 0 ? axis + given.length : axis));
    return perm.length < 2 ? call.tensor(0) : g.op("Transpose", [call.tensor(0)], { perm });
  },

  Concat: (call, g) => g.op("Concat", call.tensors(1), { axis: call.integer(0) }),
  ConcatV2: (call, g) => g.op("Concat", call.tensors(0, -1), { axis: call.integer(-1) }),
  Pack(call, g) {
    const axis = call.attributes.integer("axis");
    const slices = call.tensors().map((x) => g.op("Unsqueeze", [x, [axis]]));
    return g.op("Concat", slices, { axis });
  },
  Unpack: (call, g) =>
    range(0, call.attributes.integer("num")).map((at) =>
      g.pick(call.tensor(0), at, call.attributes.integer("axis")),
    ),
  Split(call, g) {
    const count = call.attributes.integer("num_split");
    return g.ops(count, "Split", [call.tensor(1)], { axis: call.integer(0), num_outputs: count });
  },
  SplitV(call, g) {
    const [x, given, axis] = [call.tensor(0), g.long(call.tensor(1)), call.integer(2)];
    // One size may be -1, for all that the others leave.
    const taken = g.op("ReduceSum", [g.op("Max", [given, 0])]);
    const sizes = g.where(g.op("Less", [given, 0]), g.op("Sub", [g.size(x, axis), taken]), given);
    const isOpen = !given.constant || call.integers(1).includes(-1);
    const count = call.attributes.integer("num_split");
    return g.ops(count, "Split", [x, isOpen ? sizes : given], { axis });
  },

  Pad: formula((g, x, amounts) => g.op("Pad", [x, padsOf(g, amounts)])),
  PadV2: formula((g, x, amounts, filler) => g.op("Pad", [x, padsOf(g, amounts), filler])),
  MirrorPad(call, g) {
    const [given, amounts] = call.tensors();
    if (call.choice("mode", ["REFLECT", "SYMMETRIC"]) === "REFLECT") {
      return g.op("Pad", [given, padsOf(g, amounts)], { mode: "reflect" });
    }
    const pairs = call.integers(1);
    return range(0, pairs.length / 2).reduce((x, axis) => {
      const [before, after] = pairs.slice(2 * axis);
      if (before + after === 0) return x;
      const cut = (start: number, end: number | bigint): Dense =>
        g.op("Slice", [x, [start], [end], [axis], [-1]]);
      const lead = before > 0 ? [cut(before - 1, BEFORE_START)] : [];
      return g.op("Concat", [...lead, x, cut(-1, -1 - after)], { axis });
    }, given);
  },

  ReverseV2(call, g) {
    const [x, axes] = [call.tensor(0), call.integers(1)];
    const [last, first] = [axes.map(() => -1), axes.map(() => BEFORE_START)];
    return axes.length === 0 ? x : g.op("Slice", [x, last, first, axes, last]);
  },
  ReverseSequence(call, g) {
    const [x, lengths] = call.tensors();
    const lead = ["batch_dim", "seq_dim"].map((name) => axisOf(x, call.attributes.integer(name)));
    const perm = [...lead, ...range(0, rankOf(x)).filter((axis) => !lead.includes(axis))];
    const moved = g.op("Transpose", [x], { perm });
    const axes = { batch_axis: 0, time_axis: 1 };
    const reversed = g.op("ReverseSequence", [moved, g.long(lengths)], axes);
    return g.op("Transpose", [reversed], { perm: perm.map((_, axis) => perm.indexOf(axis)) });
  },
  Roll(call, g) {
    const [shifts, axes] = [g.vector([call.tensor(1)]), call.integers(2)];
    return range(0, fixedSize(shifts, 0)).reduce((x, at) => {
      const size = g.size(x, axes[at]);
      const sources = g.op("Mod", [g.op("Sub", [g.count(size), g.pick(shifts, at)]), size]);
      return g.op("Gather", [x, sources], { axis: axes[at] });
    }, call.tensor(0));
  },
};

function shapeOf(call: Call, g: Emitter, x: Dense): Dense {
  return g.cast(g.op("Shape", [x]), call.element("out_type", INT32));
}

export function zeroOf({ element }: Pick<Dense, "element">): Item {
  return element === "string" ? "" : 0;
}

function filledLike(item: 0 | 1): Operation {
  return formula((g, x) => g.fill(x.element, item || zeroOf(x), g.op("Shape", [x])));
}

/**
 * Pads the axes from `first` on, by amounts in ONNX's order. Pad's own `axes` is not used: ONNX
 * Runtime overlooks it when it moves a Transpose.
 */
export function padAxes(g: Emitter, x: Dense, first: number, pads: Dense, filler?: Dense): Dense {
  const count = fixedSize(pads, 0) / 2;
  const [lead, tail] = [first, rankOf(x) - first - count].map((length) => range(0, length).fill(0));
  const sides = [0, count].map((start) =>
    range(start, start + count).map((at) => g.pick(pads, at)),
  );
  return g.op("Pad", [x, g.vector(sides.flatMap((side) => [...lead, ...side, ...tail])), filler]);
}

/** TensorFlow has a pair for each axis. ONNX has all the starts, and then all the ends. */
export function padsOf(g: Emitter, pairs: Dense): Dense {
  return g.reshape(g.op("Transpose", [g.long(pairs)]), [-1]);
}
