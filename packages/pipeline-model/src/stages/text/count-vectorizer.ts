import { flag, number } from "../../params.js";
import * as ops from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "../feature/column-pairs.js";

export const CountVectorizerModel = defineStage({
  name: "CountVectorizerModel",
  params: { ...oneColumn, minTF: number(1), binary: flag(false) },
  trainingOnly: ["vocabSize", "minDF", "maxDF"],
  async load(saved): Promise<{ readonly vocabulary: readonly string[] }> {
    return { vocabulary: (await saved.row()).strings("vocabulary") };
  },
  lower({ inputCol, outputCol, minTF, binary }, { vocabulary }, columns) {
    const tokens = columns.tokens(inputCol);
    const counts = ops.countTerms(tokens, vocabulary);
    if (!binary && (minTF === 1 || minTF === 0)) return { [outputCol]: counts };
    // Below 1, minTF is a share of the row's tokens, known to the vocabulary or not.
    const least = minTF >= 1 ? ops.constant(minTF) : ops.multiply(ops.tokenCount(tokens), minTF);
    const counted =
      minTF >= 1
        ? ops.atLeast(counts, least)
        : ops.and(ops.greater(counts, 0), ops.atLeast(counts, least));
    return { [outputCol]: ops.choose(counted, binary ? 1 : counts, 0) };
  },
});
