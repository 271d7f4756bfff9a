import { linear, transposed } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "./column-pairs.js";

export const PCAModel = defineStage({
  name: "PCAModel",
  params: oneColumn,
  trainingOnly: ["k"],
  async load(saved) {
    return { pc: (await saved.row()).matrix("pc") };
  },
  lower({ inputCol, outputCol }, { pc }, columns) {
    // Spark does not subtract the mean.
    return {
      [outputCol]: linear(columns.wholeVector(inputCol, pc.rows.length), transposed(pc.rows)),
    };
  },
});
