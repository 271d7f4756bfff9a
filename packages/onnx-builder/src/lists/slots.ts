/** A list of texts or of numbers is a matrix, in which some slots of each row hold no item. */
import { type Node, ops, valueTypeOf } from "@pipeport/plan";
import { type DataType, describeType } from "@pipeport/table";
import type { Emitter } from "../emitter.js";
import { UnsupportedError } from "../unsupported.js";

/** Each is `[N, K]`, with at least one column. */
export interface Slots {
  readonly type: "text" | "number";
  /** NaN or the null string where an item is null. */
  readonly values: string;
  readonly isThere: string;
  readonly isNull: string;
}

export function slotTypeOf(element: DataType): Slots["type"] {
  const type = valueTypeOf(element);
  if (type === "text" || type === "number") return type;
  throw new UnsupportedError(
    `has a list of the type ${describeType(element)} that varies by row, and ONNX holds only lists of texts or of numbers`,
  );
}

export function blankOf(type: Slots["type"]): Node {
  return ops.constant(type === "text" ? null : Number.NaN);
}

/** One slot in each row, which holds the item where `isThere` does. */
export function slotOf(
  { type, value, missing }: ops.Nullable,
  isThere: Node,
  emitter: Emitter,
): Slots {
  const [values, there, isNull] = [value, isThere, missing].map((node) => emitter.batched(node));
  return { type: slotTypeOf(type), values, isThere: there, isNull };
}

export function noSlots(type: DataType, emitter: Emitter): Slots {
  return slotOf({ type, value: blankOf(slotTypeOf(type)), missing: ops.TRUE }, ops.FALSE, emitter);
}

export function sideBySide(all: readonly Slots[], emitter: Emitter): Slots {
  const joined = (part: "values" | "isThere" | "isNull"): string =>
    emitter.op(
      "Concat",
      all.map((each) => each[part]),
      { axis: 1 },
    );
  return {
    type: all[0].type,
    values: joined("values"),
    isThere: joined("isThere"),
    isNull: joined("isNull"),
  };
}

/** The place of each slot's item, from 0. */
export function placesIn({ isThere }: Slots, emitter: Emitter): string {
  const counts = emitter.op("CumSum", [emitter.cast(isThere, "double"), emitter.ints(1)]);
  return emitter.op("Sub", [counts, emitter.doubles(1)]);
}

export function sizeOf({ isThere }: Slots, emitter: Emitter): string {
  return emitter.sum(emitter.cast(isThere, "double"));
}

/** `[N, 1]`, in a Loop whose step is the column's number. */
export function columnAt(matrix: string, step: string, emitter: Emitter): string {
  return emitter.op("Gather", [matrix, emitter.op("Unsqueeze", [step, emitter.ints([0])])], {
    axis: 1,
  });
}
