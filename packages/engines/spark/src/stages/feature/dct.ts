import { cosineTransform, flag, oneColumn } from "@pipeport/pipeline-model";
import { sparkStage } from "../../spark-stage.js";

export const DCT = sparkStage({
  name: "DCT",
  params: { ...oneColumn, inverse: flag(false) },
  lower({ inputCol, outputCol, inverse }, _fitted, columns) {
    return { [outputCol]: cosineTransform(columns.vector(inputCol), inverse, columns) };
  },
});
