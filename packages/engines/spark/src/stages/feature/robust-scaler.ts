import {
  flag,
  learnFromSlots,
  oneColumn,
  reciprocals,
  standardized,
  timesFactors,
} from "@pipeport/pipeline-model";
import { sparkStage } from "../../spark-stage.js";
import { untouched } from "./standard-scaler.js";

export const RobustScalerModel = sparkStage({
  name: "RobustScalerModel",
  params: { ...oneColumn, withCentering: flag(false), withScaling: flag(true) },
  trainingOnly: ["lower", "upper", "relativeError"],
  async load(saved) {
    const row = await saved.row();
    return { range: row.vector("range"), median: row.vector("median") };
  },
  lower({ inputCol, outputCol, withCentering, withScaling }, { range, median }, columns) {
    if (!withCentering && !withScaling)
      return { [outputCol]: untouched(inputCol, range.length, columns) };
    const vector = columns.vector(inputCol, range.length);
    learnFromSlots(vector, [median], columns);
    const scaled = standardized(vector, withCentering && median, withScaling && range);
    return {
      [outputCol]: withCentering
        ? scaled
        : timesFactors(
            columns.nullableVector(inputCol),
            scaled,
            withScaling ? reciprocals(range) : [],
          ),
    };
  },
});
