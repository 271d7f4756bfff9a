import { params } from "@pipeport/pipeline-model";
import { VectorIndexerModel } from "@pipeport/spark";
import { defineEstimator, type EstimatorClass } from "../define-estimator.js";
import { eachNonZero } from "../statistics/vectors.js";
import { vectorToVector } from "./columns.js";

const specs = { ...VectorIndexerModel.definition.params, maxCategories: params.integer(2, 20) };

type Model = InstanceType<typeof VectorIndexerModel>;

export const VectorIndexer: EstimatorClass<typeof specs, Model> = defineEstimator({
  name: "VectorIndexer",
  package: "feature",
  params: specs,
  declare: vectorToVector,
  fit({ inputCol, maxCategories }, rows, uid) {
    const vectors = rows.vectors(inputCol);
    const seen = Array.from({ length: vectors.size }, () => new Set<number>());
    const nonZeros = new Int32Array(vectors.size);
    eachNonZero(vectors, (value, slot) => {
      if (seen[slot].size <= maxCategories) seen[slot].add(value);
      nonZeros[slot]++;
    });
    const categoryMaps = new Map<number, ReadonlyMap<number, number>>();
    seen.forEach((values, slot) => {
      // 0 comes first, even before negative values, so that a sparse vector stays sparse.
      const zero = nonZeros[slot] < rows.count ? [0] : [];
      const ordered = [...zero, ...Float64Array.from(values).sort()];
      if (ordered.length > maxCategories) return;
      categoryMaps.set(slot, new Map(ordered.map((value, index) => [value, index])));
    });
    return new VectorIndexerModel(uid, { numFeatures: vectors.size, categoryMaps });
  },
});
