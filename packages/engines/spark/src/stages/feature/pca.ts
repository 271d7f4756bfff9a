import { oneColumn } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const PCAModel = sparkStage({
  name: "PCAModel",
  params: oneColumn,
  trainingOnly: ["k"],
  async load(saved) {
    return { pc: (await saved.row()).matrix("pc") };
  },
  lower({ inputCol, outputCol }, { pc }, columns) {
    // Spark does not subtract the mean.
    return {
      [outputCol]: ops.linear(
        columns.exactVector(inputCol, pc.rows.length),
        ops.transposed(pc.rows),
      ),
    };
  },
});
