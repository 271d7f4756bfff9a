import type { Call, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import {
  type Dense,
  fixedSize,
  isFloat,
  numbersOf,
  range,
  rankOf,
  refined,
  Unsupported,
} from "../convert/values.js";
import { padAxes } from "./layout.js";
import { hasChannelsFirst } from "./network.js";

export const CONVOLUTIONS: Operations = {
  Conv2D: (call, g) => convolve(call, g, call.tensor(1)),
  Conv3D: (call, g) => convolve(call, g, call.tensor(1)),
  // It is a convolution with a group for each channel.
  DepthwiseConv2dNative(call, g) {
    const filter = call.tensor(1);
    const [height, width, channels, copies] = range(0, 4).map((axis) => fixedSize(filter, axis));
    return convolve(call, g, g.reshape(filter, [height, width, 1, channels * copies]), channels);
  },
  Conv2DBackpropInput: convolveTransposed,
  Conv3DBackpropInputV2: convolveTransposed,
  MaxPool: maxPool,
  MaxPool3D: maxPool,
  AvgPool: averagePool,
  AvgPool3D: averagePool,
};

/** How a kernel moves over the spatial axes. */
interface Window {
  readonly kernel: readonly number[];
  readonly strides: readonly number[];
  readonly dilations: readonly number[];
  /** How far the kernel reaches, with its gaps. */
  readonly spans: readonly number[];
}

/** The items of a list by axis that are for the spatial axes. */
function spatial<Item>(call: Call, all: readonly Item[]): Item[] {
  return hasChannelsFirst(call) ? all.slice(2) : all.slice(1, -1);
}

function spatialSizes(call: Call, name: string, count: number): number[] {
  const given = call.attributes.integers(name);
  if (given.length === 0) return new Array<number>(count).fill(1);
  if (given[0] !== 1 || given.at(hasChannelsFirst(call) ? 1 : -1) !== 1) {
    throw new Unsupported(`has ${name} across rows or channels, which is not converted`);
  }
  return spatial(call, given);
}

function windowOf(call: Call, kernel: readonly number[]): Window {
  const strides = spatialSizes(call, "strides", kernel.length);
  const dilations = spatialSizes(call, "dilations", kernel.length);
  const spans = kernel.map((size, axis) => (size - 1) * dilations[axis] + 1);
  return { kernel, strides, dilations, spans };
}

function kernelOf(filter: Dense): number[] {
  return range(0, rankOf(filter) - 2).map((axis) => fixedSize(filter, axis));
}

/** TensorFlow's filter ends in its two channel axes. ONNX's starts with them, the other way round. */
function weightsOf(g: Emitter, filter: Dense): Dense {
  const rank = rankOf(filter);
  return g.op("Transpose", [filter], { perm: [rank - 1, rank - 2, ...range(0, rank - 2)] });
}

/** Runs `compute` with the channels first, as ONNX has them. The optimizer joins the Transposes. */
function channelsFirst(
  call: Call,
  g: Emitter,
  given: Dense,
  { kernel }: Window,
  compute: (x: Dense) => Dense,
): Dense {
  const rank = kernel.length + 2;
  const x = refined(given, new Array<undefined>(rank).fill(undefined));
  if (hasChannelsFirst(call)) return compute(x);
  const result = compute(g.op("Transpose", [x], { perm: [0, rank - 1, ...range(1, rank - 1)] }));
  return g.op("Transpose", [result], { perm: [0, ...range(2, rank), 1] });
}

/** What is added before and after each spatial axis, for an input of these sizes. */
function paddingOf(call: Call, g: Emitter, sizes: readonly Dense[], window: Window): Dense[][] {
  const kind = call.choice("padding", ["VALID", "SAME", "EXPLICIT"]);
  const explicit = call.attributes.integers("explicit_paddings");
  const pairs = range(0, explicit.length / 2).map((axis) => explicit.slice(2 * axis, 2 * axis + 2));
  return sizes.map((size, axis) => {
    if (kind !== "SAME") {
      return (spatial(call, pairs)[axis] ?? [0, 0]).map((amount) => g.scalar("int64", amount));
    }
    const [span, stride] = [window.spans[axis], window.strides[axis]];
    const last =
      stride === 1 ? g.scalar("int64", 0) : g.op("Mod", [g.op("Sub", [size, 1]), stride]);
    const total = g.op("Max", [g.op("Sub", [span - 1, last]), 0]);
    const before = g.op("Div", [total, 2]);
    return [before, g.op("Sub", [total, before])];
  });
}

function asPads(g: Emitter, pairs: readonly (readonly Dense[])[]): Dense {
  return g.vector([0, 1].flatMap((side) => pairs.map((pair) => pair[side])));
}

/** ONNX's `pads` where the amounts are fixed. Where they depend on the input, it is padded first. */
function withPadding(
  call: Call,
  g: Emitter,
  x: Dense,
  window: Window,
  filler = 0,
): { input: Dense; pads?: readonly number[] } {
  const sizes = range(2, rankOf(x)).map((axis) => g.size(x, axis));
  const amounts = asPads(g, paddingOf(call, g, sizes, window));
  const pads = numbersOf(amounts);
  return pads
    ? { input: x, pads }
    : { input: padAxes(g, x, 2, amounts, g.scalar(x.element, filler)) };
}

function convolve(call: Call, g: Emitter, filter: Dense, groups?: number): Dense {
  const window = windowOf(call, kernelOf(filter));
  const { kernel, strides, dilations } = window;
  return channelsFirst(call, g, call.tensor(0), window, (x) => {
    const channels = x.shape?.[1];
    const group = groups ?? (typeof channels === "number" ? channels / fixedSize(filter, -2) : 1);
    const { input, pads } = withPadding(call, g, x, window);
    const attributes = { kernel_shape: kernel, strides, dilations, pads, group };
    return g.op("Conv", [input, weightsOf(g, filter)], attributes);
  });
}

/** The whole result is made. It is then cut, or filled with zeros, to the size that is asked for. */
function convolveTransposed(call: Call, g: Emitter): Dense {
  const [shape, filter, given] = call.tensors();
  const window = windowOf(call, kernelOf(filter));
  const { kernel, strides, dilations } = window;
  const all = range(0, fixedSize(shape, 0)).map((at) => g.long(g.pick(shape, at)));
  const sizes = all.length === kernel.length ? all : spatial(call, all);
  return channelsFirst(call, g, given, window, (x) => {
    const attributes = { kernel_shape: kernel, strides, dilations };
    const whole = g.op("ConvTranspose", [x, weightsOf(g, filter)], attributes);
    const changes = paddingOf(call, g, sizes, window).map(([before], axis) => [
      g.op("Neg", [before]),
      g.op("Sub", [g.op("Add", [sizes[axis], before]), g.size(whole, axis + 2)]),
    ]);
    return padAxes(g, whole, 2, asPads(g, changes));
  });
}

function poolingWindow(call: Call): Window {
  return windowOf(call, spatialSizes(call, "ksize", 0));
}

const LOWEST_FLOAT = -3.4028234663852886e38;

/** TensorFlow starts from the lowest float, and so passes over a NaN. ONNX Runtime may not. */
function maxPool(call: Call, g: Emitter): Dense {
  const [window, given] = [poolingWindow(call), call.tensor(0)];
  const lowest = given.element === "double" ? -Number.MAX_VALUE : LOWEST_FLOAT;
  const numbers = isFloat(given)
    ? g.op("Where", [g.op("Greater", [given, lowest]), given, lowest])
    : given;
  return channelsFirst(call, g, numbers, window, (x) => {
    const { input, pads } = withPadding(call, g, x, window, Number.NEGATIVE_INFINITY);
    return g.op("MaxPool", [input], { kernel_shape: window.kernel, strides: window.strides, pads });
  });
}

/** The padding is no part of an average. */
function averagePool(call: Call, g: Emitter): Dense {
  const window = poolingWindow(call);
  const attributes = { kernel_shape: window.kernel, strides: window.strides };
  return channelsFirst(call, g, call.tensor(0), window, (x) => {
    const { input, pads } = withPadding(call, g, x, window);
    const average = g.op("AveragePool", [input], { ...attributes, pads });
    if (pads) return average;
    const ones = g.fill(x.element, 1, g.vector([1, 1, g.op("Shape", [x], { start: 2 })]));
    const share = g.op("AveragePool", [withPadding(call, g, ones, window).input], attributes);
    return g.op("Div", [average, share]);
  });
}
