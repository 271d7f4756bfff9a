import { flag, number, oneColumn, sparse } from "@pipeport/pipeline-model";
import { NULL_TERM, ops } from "@pipeport/plan";
import { SavedRecord } from "../../format/saved-record.js";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

export const CountVectorizerModel = sparkStage({
  name: "CountVectorizerModel",
  params: { ...oneColumn, minTF: number(1), binary: flag(false) },
  trainingOnly: ["vocabSize", "minDF", "maxDF"],
  async load(saved): Promise<{ readonly vocabulary: readonly string[] }> {
    const { json, source } = await saved.row();
    const terms = Array.isArray(json.vocabulary)
      ? json.vocabulary.map((term) => term ?? NULL_TERM)
      : null;
    return { vocabulary: new SavedRecord({ vocabulary: terms }, source).strings("vocabulary") };
  },
  save: ({ vocabulary }) => [["vocabulary", stored.arrayOf(stored.STRING), vocabulary]],
  lower({ inputCol, outputCol, minTF, binary }, { vocabulary }, columns) {
    const tokens = columns.tokens(inputCol);
    const counts = ops.countTerms(tokens, vocabulary);
    if (!binary && (minTF === 1 || minTF === 0)) return { [outputCol]: sparse(counts) };
    // Below 1, minTF is a share of the row's tokens, known to the vocabulary or not.
    const least = minTF >= 1 ? ops.constant(minTF) : ops.multiply(ops.tokenCount(tokens), minTF);
    const counted =
      minTF >= 1
        ? ops.atLeast(counts, least)
        : ops.and(ops.greater(counts, 0), ops.atLeast(counts, least));
    return { [outputCol]: sparse(ops.choose(counted, binary ? 1 : counts, 0)) };
  },
});
