import type { Site } from "../inference/site.js";
import { TO_THE_END } from "../inference/slices.js";
import { operatorOf } from "../node.js";

/** The symbol that stands for the number of rows. No file has it. */
export const BATCH = "\0rows";

/**
 * The name of a node starts so where a converter vouches for it: it finds how much room or how many
 * turns the longest row needs, and no row's answer depends on that.
 */
export const ROOM_FOR_ROWS = "room for the longest row";

/** These take one scale from all of a tensor. */
const OVER_ALL = [
  "DynamicQuantizeLinear",
  "com.microsoft.DynamicQuantizeMatMul",
  "com.microsoft.DynamicQuantizeLSTM",
];

/**
 * Whether a node combines the items of its first input along the batch axis. With `isFed`, that
 * input comes from the rows, so a first axis of floats whose size is unknown counts as the batch.
 * Integers, and the doubles that they are summed in, have such axes for their own bookkeeping.
 */
export function mixesRows(site: Site, isFed: boolean): boolean {
  if (site.node.name?.startsWith(ROOM_FOR_ROWS)) return false;
  const shape = site.shape(0);
  const isLikely = isFed && !/int|bool|double/.test(site.element(0) ?? "");
  const hasRows = (axis: number): boolean => {
    const size = shape?.at(axis);
    if (size !== undefined) return String(size).split("*").includes(BATCH);
    return isLikely && (axis === 0 || axis === -(shape?.length ?? 0));
  };
  if (OVER_ALL.includes(operatorOf(site.node))) {
    return !shape || shape.some((size, axis) => size === undefined || hasRows(axis));
  }
  if (axesMoved(site).some((axis) => shape?.at(axis) === BATCH)) return true;
  const axes = axesCombined(site);
  return (axes === "all" ? [...(shape ?? [0]).keys()] : axes).some(hasRows);
}

/** The axes along which a node is known to take items from, or put them in, other places. */
function axesMoved(site: Site): readonly number[] {
  if (site.operator === "Gather") return site.constant(1) ? [site.number("axis", 0)] : [];
  if (site.operator === "Pad") return paddedAxes(site) ?? [];
  if (site.operator !== "Slice") return [];
  const [starts = [], ends = []] = [site.list("starts", 1), site.list("ends", 2)];
  const axes = site.list("axes", 3, [...starts.keys()]) ?? [];
  return axes.filter((_, at) => (starts[at] ?? 0) !== 0 || ends[at] < TO_THE_END);
}

/** Undefined where that is not known. */
export function paddedAxes(site: Site): number[] | undefined {
  const pads = site.has(3) ? undefined : site.list("pads", 1);
  return pads?.flatMap((pad, at) => (pad === 0 ? [] : at % (pads.length / 2)));
}

function axesCombined(site: Site): readonly number[] | "all" {
  const { operator } = site;
  if (operator.startsWith("Reduce")) {
    const axes = site.list("axes", 1, []);
    return axes?.length === 0 && !site.number("noop_with_empty_axes", 0) ? "all" : (axes ?? []);
  }
  switch (operator) {
    case "ArgMax":
    case "ArgMin":
      return [site.number("axis", 0)];
    case "Softmax":
    case "LogSoftmax":
    case "Hardmax":
      return [site.number("axis", site.version < 13 ? 1 : -1)];
    case "LayerNormalization":
    case "LpNormalization":
    case "RMSNormalization":
    case "TopK":
      return [site.number("axis", -1)];
    case "MeanVarianceNormalization":
      return site.numbers("axes") ?? [0];
    case "BatchNormalization":
      return site.number("training_mode", 0) ? [0] : [];
    case "CumSum":
      // A running sum of integers is how a ragged tensor finds where each row starts.
      return site.element(0)?.includes("int") ? [] : (site.integers(1) ?? []);
    case "MatMul":
      return [-1];
    case "Gemm":
      return [site.number("transA", 0) ? 0 : 1];
    case "GRU":
    case "LSTM":
    case "RNN":
      // Its sequence is often on an axis of unknown size, so only the batch's own symbol counts.
      return site.shape(0)?.[site.number("layout", 0)] === BATCH ? [site.number("layout", 0)] : [];
    default:
      return [];
  }
}
