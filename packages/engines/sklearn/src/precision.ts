import { readerOf } from "./classes.js";
import type { Dump } from "./dump/read.js";
import { NdArray, Saved, type Value } from "./dump/values.js";

/** In float32, BLAS gives a row other last digits alone than in a batch. */
const FLOAT_TOLERANCE = 1e-5;

/** How far a stage's own rounding can move an answer, if further than doubles' does. */
export function toleranceOf(saved: Saved, { holdsFloats, rows }: Dump): number | undefined {
  const dtypes = rows
    .get("columns")
    .list()
    .map((column) => column.get("dtype").text());
  const tolerances = [
    ...(holdsFloats || dtypes.includes("float32") ? [FLOAT_TOLERANCE] : []),
    ...partsOf(saved).flatMap((part) => readerOf(part)?.tolerance ?? []),
  ];
  return tolerances.length > 0 ? Math.max(...tolerances) : undefined;
}

/** An object, and all that it holds. */
function partsOf(saved: Saved): Saved[] {
  const parts = new Set([saved]);
  const note = (value: Value): void => {
    if (value instanceof Saved) parts.add(value);
    else if (value instanceof NdArray && value.dtype === "object") [...value.items()].forEach(note);
    else if (Array.isArray(value) || value instanceof Map) value.forEach(note);
  };
  for (const part of parts) part.state.forEach(note);
  return [...parts];
}
