import { integer } from "../../params.js";
import { nGrams } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "../feature/column-pairs.js";

export const NGram = defineStage({
  name: "NGram",
  params: { ...oneColumn, n: integer(1, 2) },
  lower({ inputCol, outputCol, n }, _fitted, columns) {
    return { [outputCol]: nGrams(columns.tokens(inputCol), n) };
  },
});
