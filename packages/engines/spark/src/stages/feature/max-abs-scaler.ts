import { learnFromSlots, oneColumn } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

export const MaxAbsScalerModel = sparkStage({
  name: "MaxAbsScalerModel",
  params: oneColumn,
  async load(saved) {
    return { maxAbs: (await saved.row()).vector("maxAbs") };
  },
  save: ({ maxAbs }) => [["maxAbs", stored.VECTOR, stored.vector(maxAbs)]],
  lower({ inputCol, outputCol }, { maxAbs }, columns, { version }) {
    const vector = columns.vector(inputCol, maxAbs.length);
    learnFromSlots(vector, [maxAbs], columns);
    const divisors = maxAbs.map((max) => (max === 0 ? 1 : max));
    // From Spark 3 it multiplies by the reciprocal, which can differ in the last bit.
    const scaled = version.isBefore(3)
      ? ops.divide(vector, divisors)
      : ops.multiply(
          vector,
          divisors.map((divisor) => 1 / divisor),
        );
    return { [outputCol]: columns.heldLike(inputCol, scaled) };
  },
});
