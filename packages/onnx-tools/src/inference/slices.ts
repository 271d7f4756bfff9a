import type { Dimension } from "../model.js";
import type { Site } from "./site.js";
import { axisIn, InferenceError } from "./sizes.js";

/** What a Slice takes along one axis, in the file's own numbers. */
export interface Cut {
  readonly axis: number;
  readonly start: number;
  readonly end: number;
  readonly step: number;
}

/** Exporters write the largest int32 or int64 for "to the end". */
export const TO_THE_END = 2 ** 31 - 1;

export function cutsOf(site: Site): Cut[] | undefined {
  const rank = site.shape(0)?.length;
  const [starts, ends] = [site.list("starts", 1), site.list("ends", 2)];
  const axes = site.list("axes", 3, starts && [...starts.keys()]);
  const steps = site.list(
    "steps",
    4,
    starts?.map(() => 1),
  );
  if (rank === undefined || !starts || !ends || !axes || !steps) return undefined;
  if ([ends, axes, steps].some(({ length }) => length !== starts.length)) {
    throw new InferenceError("has starts, ends, axes and steps of different lengths");
  }
  if (steps.includes(0)) throw new InferenceError("has a step of 0");
  const cuts = axes.map((axis, at) => ({
    axis: axisIn(rank, axis),
    start: starts[at],
    end: ends[at],
    step: steps[at],
  }));
  if (new Set(cuts.map(({ axis }) => axis)).size < cuts.length)
    throw new InferenceError("cuts one axis twice");
  // Going backwards, ONNX Runtime reads such an end as "to the start", and the standard does not.
  return cuts.some(({ end, step }) => step < 0 && end >= TO_THE_END) ? undefined : cuts;
}

/** The first index that a cut takes from an axis of a known size, and how many it takes. */
export function rangeOf({ start, end, step }: Cut, size: number): { first: number; count: number } {
  const clamp = (index: number, least: number): number =>
    Math.min(Math.max(index < 0 ? index + size : index, least), step > 0 ? size : size - 1);
  const first = clamp(start, 0);
  const count = Math.ceil((clamp(end, step > 0 ? 0 : -1) - first) / step);
  return { first, count: size === 0 ? 0 : Math.max(count, 0) };
}

export function sizeAfter(cut: Cut, size: Dimension): Dimension {
  if (typeof size === "number") return rangeOf(cut, size).count;
  return cut.start === 0 && cut.step === 1 && cut.end >= TO_THE_END ? size : undefined;
}
