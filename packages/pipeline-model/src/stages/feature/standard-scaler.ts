import { flag } from "../../params.js";
import type { Node } from "../../plan/node.js";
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
    const scaled = standardized(vector, withMean && mean, withStd && std);
    return { [outputCol]: withMean ? scaled : columns.heldLike(inputCol, scaled) };
  },
});

/** A slot with no spread gives 0. */
export function standardized(
  vector: Node,
  centre: Float64Array | false,
  spread: Float64Array | false,
): Node {
  const centred = centre ? subtract(vector, centre) : vector;
  // Spark multiplies by the reciprocal; dividing can differ in the last bit.
  return spread
    ? multiply(
        centred,
        spread.map((size) => (size === 0 ? 0 : 1 / size)),
      )
    : centred;
}
