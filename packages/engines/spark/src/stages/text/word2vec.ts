import { oneColumn } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

interface Fitted {
  readonly words: readonly string[];
  readonly vectors: readonly (readonly number[])[];
}

export const Word2VecModel = sparkStage({
  name: "Word2VecModel",
  params: oneColumn,
  trainingOnly: [
    "vectorSize",
    "windowSize",
    "numPartitions",
    "minCount",
    "maxSentenceLength",
    "maxIter",
    "stepSize",
    "seed",
  ],
  async load(saved): Promise<Fitted> {
    const rows = await saved.rows();
    if (rows.length === 0) throw saved.damage("it has no words. A part file may be missing");
    if (!saved.version.isBefore(2, 2)) {
      return {
        words: rows.map((row) => row.string("word")),
        vectors: rows.map((row) => row.numbers("vector")),
      };
    }
    const [index, flat] = [rows[0].record("wordIndex"), rows[0].numbers("wordVectors")];
    const words = index.names();
    const size = flat.length / words.length;
    return {
      words,
      vectors: words.map((word) =>
        flat.slice(index.number(word) * size, (index.number(word) + 1) * size),
      ),
    };
  },
  lower({ inputCol, outputCol }, { words, vectors }, columns) {
    const tokens = columns.tokens(inputCol);
    const sum = ops.linear(ops.countTerms(tokens, words), ops.transposed(vectors));
    // An unknown word adds nothing, but still counts in the divisor.
    const count = ops.clamp(ops.tokenCount(tokens), 1, Infinity);
    return { [outputCol]: ops.multiply(sum, ops.divide(1, count)) };
  },
});
