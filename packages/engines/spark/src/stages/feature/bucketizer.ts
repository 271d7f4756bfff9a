import { quote } from "@pipeport/errors";
import {
  columnPairs,
  eachPair,
  evidenceOf,
  handleInvalid,
  isOutside,
  listOf,
  optional,
  splits,
} from "@pipeport/pipeline-model";
import { columnOf, javaDouble, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const Bucketizer = sparkStage({
  name: "Bucketizer",
  params: {
    ...columnPairs,
    splits: optional(splits),
    splitsArray: optional(listOf(splits)),
    handleInvalid,
  },
  lower(params, _fitted, all) {
    const isSingle = params.inputCol !== undefined && params.splits !== undefined;
    const splitsArray = isSingle ? [params.splits] : (params.splitsArray ?? []);
    return eachPair(params, all, splitsArray, (input, splits, columns) => {
      const { value, missing } = columns.number(input);
      // Only QuantileDiscretizer's splits are values of the column, and it names its model.
      const { hasFractions, isFloat } = evidenceOf(splits, "values");
      const areValues = /^quantileDiscretizer/i.test(columns.stage.uid);
      columns.unrecorded.learn(
        value,
        areValues ? { hasFractions, isFloat } : { isFloat: isFloat || undefined },
      );
      const isNotANumber = ops.and(ops.isNotANumber(value), ops.not(missing));
      // Null stays null under `error` and `keep`, but `skip` drops it.
      const isInvalid = params.handleInvalid === "skip" ? ops.isNotANumber(value) : isNotANumber;
      columns.handleInvalid(params.handleInvalid, isInvalid, `${quote(input)} is not a number`);
      columns.reject(isOutside(value, splits), `${quote(input)} is outside the splits`);

      const bucket = ops.bucket(value, splits.slice(1, -1));
      const keeps = params.handleInvalid === "keep";
      const bounds = splits.map(javaDouble);
      const categories = bounds.slice(1).map((upper, at) => `${bounds[at]}, ${upper}`);
      return columnOf(keeps ? ops.choose(isNotANumber, splits.length - 1, bucket) : bucket, {
        missing,
        attribute: () => ({ categories }),
      });
    });
  },
});
