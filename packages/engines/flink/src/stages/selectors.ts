import type { Columns } from "@pipeport/pipeline-model";
import {
  column,
  dense,
  entriesOf,
  integer,
  isSparse,
  listOf,
  sliced,
} from "@pipeport/pipeline-model";
import { ops, type SymbolicColumn } from "@pipeport/plan";
import { flinkStage, oneColumn } from "../flink-stage.js";

export const VectorSlicer = flinkStage({
  name: "VectorSlicer",
  params: { ...oneColumn, indices: listOf(integer(0)) },
  lower({ inputCol, outputCol, indices }, _fitted, columns) {
    // Unlike the selectors, it drops the zeros that a sparse vector stores.
    return { [outputCol]: { ...selected(inputCol, indices, columns), entries: undefined } };
  },
});

export const UnivariateFeatureSelectorModel = flinkStage({
  name: "UnivariateFeatureSelectorModel",
  params: { featuresCol: column("features"), outputCol: column("output") },
  read: (data) => data.record((record) => ({ indices: ascending(record.integers()) })),
  lower({ featuresCol, outputCol }, { indices }, columns) {
    if (indices.length === 0) return { [outputCol]: dense(ops.constant([])) };
    return { [outputCol]: selected(featuresCol, indices, columns) };
  },
});

export const VarianceThresholdSelectorModel = flinkStage({
  name: "VarianceThresholdSelectorModel",
  params: oneColumn,
  read: (data) =>
    data.record((record) => ({ size: record.int32(), indices: ascending(record.integers()) })),
  lower({ inputCol, outputCol }, { size, indices }, columns) {
    columns.vector(inputCol, size);
    return { [outputCol]: selected(inputCol, indices, columns) };
  },
});

function ascending(indices: readonly number[]): number[] {
  if (indices.some((index) => index < 0)) throw new RangeError("an index is negative");
  return indices.toSorted((a, b) => a - b);
}

function selected(name: string, slots: readonly number[], columns: Columns): SymbolicColumn {
  const output = sliced(name, slots, columns);
  const input = columns.nullableVector(name);
  return {
    ...output,
    heldSparse: () => isSparse(input),
    entries: input.entries && (() => ops.pick(entriesOf(input), slots)),
  };
}
