import type { Dimension } from "../../model.js";
import type { Inferred, ShapeRule, Site } from "../site.js";
import { agree, axisIn, Misfit, product, type Shape } from "../sizes.js";
import { each } from "./elementwise.js";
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
  if (rank < 0) throw new Misfit("needs an input with a batch axis and a channel axis");
  agree(kernel?.length, rank, "needs a kernel size for each spatial axis");
  const [strides, dilations, pads] = ["strides", "dilations", "pads"].map((name) =>
    site.numbers(name),
  );
  agree(strides?.length, rank, "needs a stride for each spatial axis");
  agree(dilations?.length, rank, "needs a dilation for each spatial axis");
  agree(pads?.length, 2 * rank, "needs two pads for each spatial axis");
  if ([...(strides ?? []), ...(dilations ?? [])].some((step) => step < 1))
    throw new Misfit("has a stride or dilation below 1");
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
    if (padsToSame(site)) return Math.ceil(size / stride);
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
  const statistic = { shape: shape.map((size, at) => (at < axis ? size : 1)) };
  return [{ shape }, statistic, statistic];
}

function batchNormalization(shape: Shape, site: Site): Inferred {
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
  LayerNormalization: ranked(layerNormalization),
  BatchNormalization: ranked(batchNormalization),
  GridSample: ranked((shape, site) => {
    const grid = site.shape(1);
    return { shape: grid && [...shape.slice(0, 2), ...grid.slice(1, -1)] };
  }),
  NonMaxSuppression: () => ({ shape: [undefined, 3] }),
};
