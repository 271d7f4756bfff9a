import type { Dimension } from "../../model.js";
import type { Inferred, ShapeRule, Site } from "../site.js";
import { agree, axisIn, InferenceError, product, quotient, type Shape, sum } from "../sizes.js";
import { each, namedElement } from "./elementwise.js";
import { ranked } from "./layout.js";

/** How a kernel moves along one spatial axis. */
interface Window {
  readonly size: number;
  /** What the kernel covers, with its dilation. */
  readonly reach: number;
  readonly stride: number;
  readonly padding: number;
}

function spatial(
  shape: Shape,
  kernel: Shape | undefined,
  site: Site,
  sizeOf: (window: Window, axis: number) => Dimension,
): Shape {
  const rank = shape.length - 2;
  if (rank < 0) throw new InferenceError("needs an input with a batch axis and a channel axis");
  agree(kernel?.length, rank, "needs a kernel size for each spatial axis");
  const [strides, dilations, pads] = ["strides", "dilations", "pads"].map((name) =>
    site.numbers(name),
  );
  agree(strides?.length, rank, "needs a stride for each spatial axis");
  agree(dilations?.length, rank, "needs a dilation for each spatial axis");
  agree(pads?.length, 2 * rank, "needs two pads for each spatial axis");
  if ([...(strides ?? []), ...(dilations ?? [])].some((step) => step < 1))
    throw new InferenceError("has a stride or dilation below 1");
  return shape.slice(2).map((size, axis) => {
    const width = kernel?.[axis];
    if (typeof size !== "number" || typeof width !== "number") return undefined;
    const reach = (width - 1) * (dilations?.[axis] ?? 1) + 1;
    const padding = pads ? pads[axis] + pads[axis + rank] : 0;
    return sizeOf({ size, reach, stride: strides?.[axis] ?? 1, padding }, axis);
  });
}

const padsToSame = (site: Site): boolean => site.text("auto_pad", "").startsWith("SAME");

function slide(shape: Shape, kernel: Shape | undefined, site: Site): Shape {
  return spatial(shape, kernel, site, ({ size, reach, stride, padding }, axis) => {
    // ONNX Runtime pads as if there were no dilation, and so gives another size than the standard.
    if (padsToSame(site)) return reach === kernel?.[axis] ? Math.ceil(size / stride) : undefined;
    // It also passes over the pads of a node that says it has none.
    if (padding !== 0 && site.text("auto_pad", "") === "VALID") return undefined;
    const steps = (size + padding - reach) / stride;
    if (steps < 0) return undefined;
    if (!site.number("ceil_mode", 0)) return Math.floor(steps) + 1;
    // Versions and runtimes differ on a last window that starts in the padding.
    const startsInside = Math.ceil(steps) * stride < size + (site.numbers("pads")?.[axis] ?? 0);
    return startsInside ? Math.ceil(steps) + 1 : undefined;
  });
}

function convolution(weightsAt: number): ShapeRule {
  return ranked((shape, site) => {
    const weights = site.shape(weightsAt);
    const kernel = site.numbers("kernel_shape") ?? weights?.slice(2);
    return { shape: [shape[0], weights?.[0], ...slide(shape, kernel, site)] };
  });
}

function transposedConvolution(shape: Shape, site: Site): Inferred {
  const weights = site.shape(1);
  const kernel = site.numbers("kernel_shape") ?? weights?.slice(2);
  const sizes = spatial(shape, kernel, site, ({ size, reach, stride, padding }, axis) => {
    const extra = site.numbers("output_padding")?.[axis] ?? 0;
    if (padsToSame(site)) return reach >= stride && extra === 0 ? size * stride : undefined;
    return stride * (size - 1) + extra + reach - padding;
  });
  const channels = product([weights?.[1], site.number("group", 1)]);
  return {
    shape: [shape[0], channels, ...(site.numbers("output_shape")?.slice(-sizes.length) ?? sizes)],
  };
}

function recurrent(shape: Shape, site: Site): Inferred[] {
  agree(shape.length, 3, "needs an input of rank 3");
  if (site.version < 7) return [];
  const directions = site.text("direction", "") === "bidirectional" ? 2 : 1;
  const hidden = site.number("hidden_size", 0) || undefined;
  const [first, second] = shape;
  const isBatchFirst = site.number("layout", 0) === 1;
  const all = isBatchFirst
    ? [first, second, directions, hidden]
    : [first, directions, second, hidden];
  const last = isBatchFirst ? [first, directions, hidden] : [directions, second, hidden];
  return [{ shape: all }, { shape: last }, { shape: last }];
}

function layerNormalization(shape: Shape, site: Site): Inferred[] {
  const axis = axisIn(shape.length, site.number("axis", -1));
  const element = namedElement(site, "stash_type") ?? "float";
  const statistic = { element, shape: shape.map((size, at) => (at < axis ? size : 1)) };
  return [{ shape }, statistic, statistic];
}

function attention(query: Shape, site: Site): Inferred[] {
  const [key, value, past] = [1, 2, 4].map((at) => site.shape(at));
  if (!key || !value) return [];
  for (const other of [key, value])
    agree(other.length, query.length, "needs Q, K and V of one rank");
  if (query.length === 3) {
    const [heads, shared] = ["q_num_heads", "kv_num_heads"].map((name) => site.number(name, 0));
    if (heads < 1 || shared < 1)
      throw new InferenceError("needs q_num_heads and kv_num_heads for inputs of rank 3");
    return [{ shape: query.with(2, product([quotient(value[2], shared), heads])) }];
  }
  agree(query.length, 4, "needs inputs of rank 3 or 4");
  const length = site.has(4) ? sum([past?.[2], key[2]]) : key[2];
  return [
    query.with(3, value[3]),
    key.with(2, length),
    value.with(2, length),
    query.with(3, length),
  ].map((shape) => ({ shape }));
}

function loss(scores: Shape, site: Site): Inferred[] {
  const [perItem, labels] = [scores.toSpliced(1, 1), site.shape(1)];
  agree(labels?.length, scores.length - 1, "needs labels with one axis fewer than its scores");
  const shape = perItem.map((size, at) => agree(size, labels?.[at], "needs a label for each item"));
  return [{ shape: site.text("reduction", "mean") === "none" ? shape : [] }, { shape: scores }];
}

function batchNormalization(shape: Shape, site: Site): Inferred {
  const counts = site.version < 14 ? [1, 5] : [site.number("training_mode", 0) ? 3 : 1];
  if (!counts.includes(site.node.outputs.length))
    throw new InferenceError(
      `has ${site.node.outputs.length} outputs, and takes ${counts.join(" or ")}`,
    );
  for (const at of site.version >= 14 && shape.length > 1 ? [1, 2, 3, 4] : []) {
    agree(site.shape(at)?.[0], shape[1], "needs a statistic for each channel");
  }
  return { shape };
}

export const NETWORK_RULES: Record<string, ShapeRule> = {
  Conv: convolution(1),
  ConvInteger: convolution(1),
  QLinearConv: convolution(3),
  ConvTranspose: ranked(transposedConvolution),
  ...each(
    ["MaxPool", "AveragePool", "LpPool"],
    ranked((shape, site) => {
      const pooled = [...shape.slice(0, 2), ...slide(shape, site.numbers("kernel_shape"), site)];
      return [{ shape: pooled }, { shape: pooled }];
    }),
  ),
  ...each(
    ["GlobalAveragePool", "GlobalMaxPool", "GlobalLpPool"],
    ranked((shape) => ({ shape: shape.map((size, at) => (at < 2 ? size : 1)) })),
  ),
  ...each(["RNN", "GRU", "LSTM"], ranked(recurrent)),
  ...each(["LayerNormalization", "RMSNormalization"], ranked(layerNormalization)),
  ...each(["NegativeLogLikelihoodLoss", "SoftmaxCrossEntropyLoss"], ranked(loss)),
  Attention: ranked(attention),
  DeformConv: convolution(1),
  RoiAlign: ranked((shape, site) => {
    agree(site.shape(1)?.length, 2, "needs regions of rank 2");
    const sides = ["output_height", "output_width"].map((name) => site.number(name, 1));
    return { shape: [site.shape(1)?.[0], shape[1], ...sides] };
  }),
  BatchNormalization: ranked(batchNormalization),
  GridSample: ranked((shape, site) => {
    const grid = site.shape(1);
    agree(grid?.length, shape.length, "needs a grid of its input's rank");
    return { shape: grid && [...shape.slice(0, 2), ...grid.slice(1, -1)] };
  }),
  NonMaxSuppression: () => ({ shape: [undefined, 3] }),
};
