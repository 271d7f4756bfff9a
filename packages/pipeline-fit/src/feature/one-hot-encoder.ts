import { quote } from "@pipeport/errors";
import { OneHotEncoderModel } from "@pipeport/spark";
import { defineEstimator } from "../define-estimator.js";
import { declarePairs, inputsOf, NUMERIC, VECTOR } from "./columns.js";

const isIndex = (value: number): boolean =>
  Number.isInteger(value) && value >= 0 && value < 2 ** 31;

export const OneHotEncoder = defineEstimator({
  name: "OneHotEncoder",
  package: "feature",
  params: OneHotEncoderModel.definition.params,
  declare: (params, columns) => declarePairs(params, columns, NUMERIC, VECTOR),
  fit(params, rows, uid) {
    const categorySizes = inputsOf(params).map((input) => {
      const declared = rows.categoryCount(input);
      if (declared === undefined) {
        const indices = rows.numbers(input, "a whole number from 0", isIndex);
        return indices.reduce((most, index) => Math.max(most, index)) + 1;
      }
      if (declared < 2 && params.dropLast && params.handleInvalid === "error") {
        throw rows.error(
          `needs two categories in ${quote(input)} to drop the last, but it has ${declared}.`,
        );
      }
      return declared;
    });
    return new OneHotEncoderModel(uid, { categorySizes });
  },
});
