import { flag } from "../../params.js";
import { upTo } from "../../plan/facts.js";
import { linear, transposed, widthOf } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "./column-pairs.js";

export const DCT = defineStage({
  name: "DCT",
  params: { ...oneColumn, inverse: flag(false) },
  lower({ inputCol, outputCol, inverse }, _fitted, columns) {
    const vector = columns.vector(inputCol);
    const n = widthOf(vector);
    // The DCT-II, scaled to be orthonormal, so that its inverse is its transpose.
    const basis = upTo(n).map((k) =>
      Float64Array.from(
        upTo(n),
        (at) => Math.sqrt((k === 0 ? 1 : 2) / n) * Math.cos((Math.PI * (at + 0.5) * k) / n),
      ),
    );
    return { [outputCol]: linear(vector, inverse ? transposed(basis) : basis) };
  },
});
