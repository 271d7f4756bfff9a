import { flag, integer, oneColumn, sparse } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

/** Spark gives its seed as the hash of null. */
const NULL_HASH = 42;

export const HashingTF = sparkStage({
  name: "HashingTF",
  params: { ...oneColumn, numFeatures: integer(1, 2 ** 18), binary: flag(false) },
  lower({ inputCol, outputCol, numFeatures, binary }, _fitted, columns, { version }) {
    const hash = version.isBefore(3) ? "spark2" : "spark";
    const counts = ops.countHashes(columns.tokens(inputCol), hash, numFeatures, NULL_HASH);
    return { [outputCol]: sparse(binary ? ops.indicator(ops.greater(counts, 0)) : counts) };
  },
});
