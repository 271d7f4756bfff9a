import { learnFromSlots, number, oneColumn } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";
import { compressed } from "../compressed.js";

export const MinMaxScalerModel = sparkStage({
  name: "MinMaxScalerModel",
  params: { ...oneColumn, min: number(0), max: number(1) },
  async load(saved) {
    const row = await saved.row();
    return { originalMin: row.vector("originalMin"), originalMax: row.vector("originalMax") };
  },
  save: ({ originalMin, originalMax }) => [
    ["originalMin", stored.VECTOR, stored.vector(originalMin)],
    ["originalMax", stored.VECTOR, stored.vector(originalMax)],
  ],
  lower({ inputCol, outputCol, min, max }, { originalMin, originalMax }, columns, { version }) {
    const vector = columns.vector(inputCol, originalMin.length);
    learnFromSlots(vector, [originalMin, originalMax], columns);
    const ranges = originalMax.map((highest, slot) => highest - originalMin[slot]);
    const shifted = ops.subtract(vector, originalMin);
    const factors = ranges.map((range) => (range === 0 ? 0 : (max - min) / range));
    // Spark 3 changed the order of the arithmetic, which a tree's threshold can tell.
    const scaled = version.isBefore(3)
      ? ops.multiply(ops.divide(shifted, ranges), max - min)
      : ops.multiply(shifted, factors);
    // A slot that never varied gives the middle of the range, but NaN stays NaN.
    const middle = ops.choose(ops.isNotANumber(vector), vector, (min + max) / 2);
    const value = ops.choose(ops.equal(factors, 0), middle, ops.add(scaled, min));
    return { [outputCol]: version.isBefore(3) ? value : compressed(value, version) };
  },
});
