import { isSparse, norm, number, oneColumn, such, unstoredSlots } from "@pipeport/pipeline-model";
import { mayBeNaN, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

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
