import {
  between,
  flag,
  N_GRAM,
  REGEX_TOKENIZER,
  STOP_WORDS_REMOVER,
  sparse,
  TOKENIZER,
} from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { flinkStage, oneColumn } from "../flink-stage.js";

// A save holds every param, so none of these stages' defaults is used.
export const Tokenizer = flinkStage(TOKENIZER);
export const RegexTokenizer = flinkStage(REGEX_TOKENIZER);
export const NGram = flinkStage(N_GRAM);
export const StopWordsRemover = flinkStage(STOP_WORDS_REMOVER);

export const CountVectorizerModel = flinkStage({
  name: "CountVectorizerModel",
  params: { ...oneColumn, minTF: between(0, Infinity, 1), binary: flag(false) },
  read: (data) => data.record((record) => ({ vocabulary: record.strings() })),
  lower({ inputCol, outputCol, minTF, binary }, { vocabulary }, columns) {
    const tokens = columns.tokens(inputCol);
    const counts = ops.countTerms(tokens, vocabulary);
    // Below 1, minTF is a share of the row's tokens. Where that comes to 0, Flink stores every
    // term, and `binary` gives 1 even for those that do not occur.
    const share = (): Node => (minTF === 0 ? ops.constant(0) : ops.tokenCount(tokens));
    const isCounted = ops.atLeast(counts, minTF < 1 ? ops.multiply(share(), minTF) : minTF);
    const keepsAll = !binary && (minTF === 0 || minTF === 1);
    const vector = keepsAll ? counts : ops.choose(isCounted, binary ? 1 : counts, 0);
    return { [outputCol]: sparse(vector, minTF < 1 ? () => isCounted : undefined) };
  },
});
