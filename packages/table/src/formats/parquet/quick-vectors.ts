/**
 * The fast path of `assemble.ts`, for Spark's vectors and for lists of numbers. It leaves a batch
 * that has a null slot, or a vector of another size.
 */

import { LIMITS } from "@pipeport/errors";
import type { Column } from "../../column.js";
import { type DataType, types } from "../../schema.js";
import { isVector, leavesOf, type StoredType } from "../../stored/type.js";
import type { Slice } from "./leaf-reader.js";
import { type Conversion, conversionOf, numbersOf } from "./quick-columns.js";

/** The numbers of some rows' lists. Row `r` has those from `offsets[r]` to `offsets[r + 1]`. */
interface Lists {
  readonly values: Float64Array;
  readonly offsets: Int32Array;
  /** 1 for each row that has no list. */
  readonly nulls?: Uint8Array;
}

/** Gives the means to make a column of vectors from the slices of a column's leaves. */
export function quickVectors(
  stored: StoredType,
  type: DataType,
): ((slices: readonly Slice[]) => Column | undefined) | undefined {
  const fields = stored.kind === "struct" && isVector(stored) ? stored.fields : undefined;
  const lists = fields ? fields.slice(2).map((field) => field.type) : [stored];
  const leaves = leavesOf(stored);
  const conversions = leaves.flatMap((leaf) => conversionOf(leaf, types.double, {}) ?? []);
  const isFlat = lists.every((list) => list.kind === "list" && list.item.kind === "leaf");
  if (type.kind !== "vector" || !isFlat || conversions.length !== (fields ? 4 : 1))
    return undefined;
  return (slices) => {
    const listsAt = (at: number): Lists | undefined =>
      listsOf(slices[at], leaves[at].isRequired, conversions[at]);
    const slots = listsAt(slices.length - 1);
    const indices = fields && listsAt(2);
    if (!slots || (fields && !indices)) return undefined;
    if (!indices || (indices.nulls && !indices.nulls.includes(0)))
      return denseColumn(slots, type.size);
    const sizes = numbersOf(slices[1], conversions[1]);
    const size = type.size ?? sizes?.[0];
    const sparseRows = indices.nulls?.filter((isNull) => !isNull).length ?? slices[1].count;
    const fits = sizes?.length === sparseRows && sizes.every((each) => each === size);
    if (!fits || size === undefined || size > LIMITS.vector.most) return undefined;
    return sparseColumn(slots, indices, size);
  };
}

function listsOf(
  slice: Slice,
  isRequired: boolean | undefined,
  convert: Conversion,
): Lists | undefined {
  const { starts, definitions, present } = slice;
  const values = numbersOf(slice, convert);
  if (!values || !starts) return undefined;
  if (!definitions) return { values, offsets: starts };
  const ofEmpty = present - (isRequired ? 1 : 2);
  const [offsets, nulls] = [new Int32Array(starts.length), new Uint8Array(starts.length - 1)];
  for (let row = 0; row < nulls.length; row++) {
    const level = definitions[starts[row]];
    offsets[row + 1] = offsets[row] + (level > ofEmpty ? starts[row + 1] - starts[row] : 0);
    nulls[row] = level < ofEmpty ? 1 : 0;
  }
  if (offsets[nulls.length] !== values.length) return undefined;
  return { values, offsets, nulls: nulls.includes(1) ? nulls : undefined };
}

function denseColumn({ values, offsets, nulls }: Lists, wanted?: number): Column | undefined {
  const [rows, first] = [offsets.length - 1, nulls?.indexOf(0) ?? 0];
  const size = wanted ?? (first < 0 ? 0 : offsets[first + 1] - offsets[first]);
  for (let row = 0; row < rows; row++)
    if (!nulls?.[row] && offsets[row + 1] - offsets[row] !== size) return undefined;
  if (!nulls) return { kind: "dense", size, values };
  const spread = new Float64Array(rows * size).fill(Number.NaN);
  for (let row = 0; row < rows; row++)
    spread.set(values.subarray(offsets[row], offsets[row + 1]), row * size);
  return { kind: "dense", size, values: spread, nulls };
}

/** As in any sparse column, a dense row keeps its zeros, and a sparse one does not. */
function sparseColumn(slots: Lists, given: Lists, size: number): Column | undefined {
  const offsets = new Int32Array(slots.offsets.length);
  const [indices, values] = [
    new Int32Array(slots.values.length),
    new Float64Array(slots.values.length),
  ];
  let filled = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    const start = slots.offsets[row];
    const first = given.offsets[row];
    const count = slots.offsets[row + 1] - start;
    const isDense = given.nulls?.[row] === 1;
    const wanted = isDense ? size : given.offsets[row + 1] - first;
    if (slots.nulls?.[row] ? !isDense : count !== wanted) return undefined;
    for (let at = 0, last = -1; at < count; at++) {
      const index = isDense ? at : given.values[first + at];
      if (!(index > last && index < size)) return undefined;
      last = index;
      indices[filled] = index;
      values[filled] = slots.values[start + at];
      if (isDense || values[filled] !== 0) filled++;
    }
    offsets[row + 1] = filled;
  }
  const entries = { indices: indices.subarray(0, filled), values: values.subarray(0, filled) };
  return { kind: "sparse", size, offsets, ...entries, nulls: slots.nulls };
}
