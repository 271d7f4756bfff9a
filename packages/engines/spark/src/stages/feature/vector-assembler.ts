import { quote } from "@pipeport/errors";
import {
  A_NUMBER_OR_VECTOR,
  attributeAt,
  column,
  handleInvalid,
  listOf,
  outputColumn,
} from "@pipeport/pipeline-model";
import { type Attribute, columnOf, ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";
import { isCompressed } from "../compressed.js";

export const VectorAssembler = sparkStage({
  name: "VectorAssembler",
  params: { inputCols: listOf(column()), outputCol: outputColumn(), handleInvalid },
  lower({ inputCols, outputCol, handleInvalid }, _fitted, columns, { version }) {
    const parts = inputCols.map((name) => columns.get(name, A_NUMBER_OR_VECTOR));
    const values = parts.map(({ type, value, missing }, at) => {
      // A NaN inside a vector always passes, and before Spark 2.4 so did a NaN on its own.
      const minds = type.kind !== "vector" && !version.isBefore(2, 4);
      const reason = `${quote(inputCols[at])} is null${minds ? " or NaN" : ""}`;
      columns.handleInvalid(handleInvalid, minds ? ops.isNotANumber(value) : missing, reason);
      const fills = handleInvalid === "keep" && type.kind === "vector";
      return fills ? ops.choose(missing, Number.NaN, value) : value;
    });
    columns.computesEagerly();
    const attribute = (slot: number): Attribute => attributeAt(inputCols, parts, slot);
    const vector = ops.concat(values);
    return {
      [outputCol]: columnOf(vector, { attribute, heldSparse: () => isCompressed(vector, version) }),
    };
  },
});
