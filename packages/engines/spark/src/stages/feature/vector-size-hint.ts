import { quote } from "@pipeport/errors";
import { column, integer, oneOf, sizeMismatchOf } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

export const VectorSizeHint = sparkStage({
  name: "VectorSizeHint",
  params: {
    inputCol: column(),
    size: integer(0),
    handleInvalid: oneOf(["error", "skip", "optimistic"], "error"),
  },
  lower({ inputCol, size, handleInvalid }, _fitted, columns) {
    const { type, value, missing, attribute, heldSparse } = columns.nullableVector(inputCol, size);
    if (handleInvalid === "optimistic") return {};
    const reason = `${quote(inputCol)} is null, or does not have ${size} slots`;
    columns.handleInvalid(handleInvalid, ops.or(missing, sizeMismatchOf(value)), reason);
    if (handleInvalid === "error") columns.computesEagerly();
    return { [inputCol]: { type, value, missing: ops.FALSE, attribute, heldSparse } };
  },
});
