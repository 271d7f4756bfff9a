import { flag } from "../../params.js";
import { multiply, subtract } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "./column-pairs.js";

export const StandardScalerModel = defineStage({
  name: "StandardScalerModel",
  params: { ...oneColumn, withMean: flag(false), withStd: flag(true) },
  async load(saved) {
    const row = await saved.row();
    return { std: row.vector("std"), mean: row.vector("mean") };
  },
  lower({ inputCol, outputCol, withMean, withStd }, { std, mean }, columns) {
    const vector = columns.vector(inputCol, std.length);
    const centred = withMean ? subtract(vector, mean) : vector;
    // Spark multiplies by the reciprocal; dividing can differ in the last bit.
    const scale = std.map((deviation) => (deviation === 0 ? 0 : 1 / deviation));
    return { [outputCol]: withStd ? multiply(centred, scale) : centred };
  },
});
