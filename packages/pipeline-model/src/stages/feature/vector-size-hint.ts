import { quote } from "@pipeport/errors";
import { misfitOf } from "../../lowering/columns.js";
import { column, integer, oneOf } from "../../params.js";
import { FALSE, or } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";

export const VectorSizeHint = defineStage({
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
    columns.handleInvalid(handleInvalid, or(missing, misfitOf(value)), reason);
    if (handleInvalid === "error") columns.computesEagerly();
    return { [inputCol]: { type, value, missing: FALSE, attribute, heldSparse } };
  },
});
