import {
  integer,
  isSparse,
  oneColumn,
  polynomialTerms,
  unstoredSlots,
} from "@pipeport/pipeline-model";
import { columnOf, isAlwaysFinite, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const PolynomialExpansion = sparkStage({
  name: "PolynomialExpansion",
  params: { ...oneColumn, degree: integer(1, 2) },
  lower({ inputCol, outputCol, degree }, _fitted, columns) {
    const vector = columns.vector(inputCol);
    const input = columns.nullableVector(inputCol);
    const terms = polynomialTerms(vector, degree);
    const { heldSparse } = input;
    if (isAlwaysFinite(vector) || ops.is(isSparse(input), 0))
      return { [outputCol]: columnOf(terms, { heldSparse }) };
    // A term with a factor that a sparse vector leaves out is never computed.
    const isComputed = polynomialTerms(ops.indicator(ops.not(unstoredSlots(input))), degree);
    const isSpared = ops.and(ops.equal(isComputed, 0), ops.isNotANumber(terms));
    return { [outputCol]: columnOf(ops.choose(isSpared, 0, terms), { heldSparse }) };
  },
});
