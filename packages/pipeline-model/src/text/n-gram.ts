import { ops } from "@pipeport/plan";
import { integer } from "../params/kinds.js";
import { oneColumn } from "../stage/column-pairs.js";
import { stageDefinition } from "../stage/stage.js";

export const N_GRAM = stageDefinition({
  name: "NGram",
  params: { ...oneColumn, n: integer(1, 2) },
  lower({ inputCol, outputCol, n }, _fitted, columns) {
    return { [outputCol]: ops.nGrams(columns.tokens(inputCol), n) };
  },
});
