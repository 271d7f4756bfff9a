import type { Columns } from "@pipeport/pipeline-model";
import { flag, oneColumn, reciprocals, standardized, timesFactors } from "@pipeport/pipeline-model";
import { columnOf, type SymbolicColumn } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

export const StandardScalerModel = sparkStage({
  name: "StandardScalerModel",
  params: { ...oneColumn, withMean: flag(false), withStd: flag(true) },
  async load(saved) {
    const row = await saved.row();
    return { std: row.vector("std"), mean: row.vector("mean") };
  },
  save: ({ std, mean }) => [
    ["std", stored.VECTOR, stored.vector(std)],
    ["mean", stored.VECTOR, stored.vector(mean)],
  ],
  lower({ inputCol, outputCol, withMean, withStd }, { std, mean }, columns) {
    if (!withMean && !withStd) return { [outputCol]: untouched(inputCol, std.length, columns) };
    const vector = columns.vector(inputCol, std.length);
    const scaled = standardized(vector, withMean && mean, withStd && std);
    const source = columns.nullableVector(inputCol);
    return {
      [outputCol]: withMean
        ? scaled
        : timesFactors(source, scaled, withStd ? reciprocals(std) : []),
    };
  },
});

/** A scaler with nothing to do hands on even a null. */
export function untouched(name: string, size: number, columns: Columns): SymbolicColumn {
  const { value, missing, heldSparse, entries } = columns.nullableVector(name, size);
  return columnOf(value, { missing, heldSparse, entries });
}
