import { params } from "@pipeport/pipeline-model";
import { IDFModel } from "@pipeport/spark";
import { defineEstimator, type EstimatorClass } from "../define-estimator.js";
import { eachNonZero } from "../statistics/vectors.js";
import { vectorToVector } from "./columns.js";

const specs = { ...IDFModel.definition.params, minDocFreq: params.integer(0, 0) };

export const IDF: EstimatorClass<typeof specs, InstanceType<typeof IDFModel>> = defineEstimator({
  name: "IDF",
  package: "feature",
  params: specs,
  declare: vectorToVector,
  fit({ inputCol, minDocFreq }, rows, uid) {
    const vectors = rows.vectors(inputCol);
    const counts = new Float64Array(vectors.size);
    eachNonZero(vectors, (value, slot) => {
      if (value > 0) counts[slot]++;
    });
    const numDocs = rows.count;
    return new IDFModel(uid, {
      idf: counts.map((count) => (count < minDocFreq ? 0 : Math.log((numDocs + 1) / (count + 1)))),
      docFreq: Array.from(counts, (count) => (count < minDocFreq ? 0 : count)),
      numDocs,
    });
  },
});
