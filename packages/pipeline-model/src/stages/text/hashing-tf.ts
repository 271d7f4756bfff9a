import { flag, integer } from "../../params.js";
import { countHashes, greater, indicator } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "../feature/column-pairs.js";

/** Spark gives its seed as the hash of null. */
const NULL_HASH = 42;

export const HashingTF = defineStage({
  name: "HashingTF",
  params: { ...oneColumn, numFeatures: integer(1, 2 ** 18), binary: flag(false) },
  lower({ inputCol, outputCol, numFeatures, binary }, _fitted, columns, { version }) {
    const hash = version.isBefore(3) ? "spark2" : "spark";
    const counts = countHashes(columns.tokens(inputCol), hash, numFeatures, NULL_HASH);
    return { [outputCol]: binary ? indicator(greater(counts, 0)) : counts };
  },
});
