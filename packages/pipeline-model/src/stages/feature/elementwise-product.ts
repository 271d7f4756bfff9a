import { InputError } from "@pipeport/errors";
import type { Param } from "../../params.js";
import { multiply } from "../../plan/ops.js";
import { SavedRecord } from "../../spark/saved-record.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "./column-pairs.js";

/** Numbers, or a vector as Spark writes one in JSON. */
const vector: Param<readonly number[]> = {
  expects: "a vector",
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

export const ElementwiseProduct = defineStage({
  name: "ElementwiseProduct",
  params: { ...oneColumn, scalingVec: vector },
  lower({ inputCol, outputCol, scalingVec }, _fitted, columns) {
    const product = multiply(columns.vector(inputCol, scalingVec.length), scalingVec);
    return { [outputCol]: columns.heldLike(inputCol, product) };
  },
});
