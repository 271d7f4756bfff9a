import { InputError } from "@pipeport/errors";
import type { Param } from "@pipeport/pipeline-model";
import { oneColumn, timesFactors } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { SavedRecord } from "../../format/saved-record.js";
import { sparkStage } from "../../spark-stage.js";

/** Numbers, or a vector as Spark writes one in JSON. */
const vector: Param<readonly number[]> = {
  expects: "a vector",
  toJson: (values) => `{"type":1,"values":${JSON.stringify(values)}}`,
  parse(value) {
    try {
      const json = Array.isArray(value) ? { type: 1, values: value } : value;
      return [...new SavedRecord(json, "The param").asVector()];
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  },
};

export const ElementwiseProduct = sparkStage({
  name: "ElementwiseProduct",
  params: { ...oneColumn, scalingVec: vector },
  lower({ inputCol, outputCol, scalingVec }, _fitted, columns) {
    const product = ops.multiply(columns.vector(inputCol, scalingVec.length), scalingVec);
    return { [outputCol]: timesFactors(columns.nullableVector(inputCol), product, scalingVec) };
  },
});
