import { mayBeNaN, type Node, ops } from "@pipeport/plan";
import type { Columns } from "../../lowering/columns.js";
import { isSparse, unstoredSlots } from "../../lowering/storage.js";
import { number, such } from "../../params/kinds.js";
import { sparkStage } from "../../stage/spark-stage.js";
import { oneColumn } from "./column-pairs.js";

export const Normalizer = sparkStage({
  name: "Normalizer",
  params: { ...oneColumn, p: such(number(2), "a number from 1", (p) => p >= 1) },
  lower({ inputCol, outputCol, p }, _fitted, columns) {
    const vector = columns.vector(inputCol);
    const size = norm(vector, p, columns);
    const divided = ops.divide(vector, ops.choose(ops.equal(size, 0), 1, size));
    // The zeros that a sparse vector does not store stay zeros, even where its norm is NaN.
    const source = columns.nullableVector(inputCol);
    const value =
      mayBeNaN(vector) && !ops.is(isSparse(source), 0)
        ? ops.choose(ops.and(unstoredSlots(source), ops.isNotANumber(divided)), 0, divided)
        : divided;
    return { [outputCol]: columns.heldLike(inputCol, value) };
  },
});

export function norm(vector: Node, p: number, columns: Columns): Node {
  const sizes = ops.math("abs", vector);
  if (p === 1) return ops.sum(sizes);
  if (p === 2) return ops.math("sqrt", ops.sum(ops.multiply(vector, vector)));
  // Spark's search for the largest passes over NaN.
  if (p === Infinity) return ops.reduce("max", ops.choose(ops.isNotANumber(vector), 0, sizes));
  const value = ops.power(ops.sum(ops.power(sizes, p)), 1 / p);
  columns.roundsOtherwise({ value, cause: "its last digits hang on the JVM's own pow" });
  return value;
}
