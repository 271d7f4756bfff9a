import { quote } from "@pipeport/errors";
import { demands, params } from "@pipeport/pipeline-model";
import { CountVectorizerModel } from "@pipeport/spark";
import { defineEstimator } from "../define-estimator.js";
import type { StageRows } from "../stage-rows.js";
import { compareText } from "../statistics/summary.js";
import { VECTOR } from "./columns.js";

interface Term {
  readonly text: string;
  count: number;
  documents: number;
  lastRow: number;
}

export const CountVectorizer = defineEstimator({
  name: "CountVectorizer",
  package: "feature",
  params: {
    ...CountVectorizerModel.definition.params,
    vocabSize: params.integer(1, 2 ** 18),
    minDF: params.between(0, Infinity, 1),
    maxDF: params.between(0, Infinity, 2 ** 63),
  },
  declare({ inputCol, outputCol }, columns) {
    columns.reads(inputCol, demands.TOKENS);
    columns.writes(outputCol, VECTOR);
  },
  fit({ inputCol, vocabSize, minDF, maxDF }, rows, uid) {
    const [fewest, most] = [minDF, maxDF].map((limit) => (limit < 1 ? limit * rows.count : limit));
    if (most < fewest)
      throw rows.error(`has a maxDF of ${most} rows, below its minDF of ${fewest}.`);
    const vocabulary = termsOf(inputCol, rows)
      .filter(({ documents }) => documents >= fewest && documents <= most)
      // Ties go by the alphabet, as in Spark 4.3. In 3.5 they go by chance.
      .sort((a, b) => b.count - a.count || compareText(a.text, b.text))
      .slice(0, vocabSize)
      .map(({ text }) => text);
    if (vocabulary.length === 0) {
      throw rows.error(`finds no term of ${quote(inputCol)} between its minDF and its maxDF.`);
    }
    return new CountVectorizerModel(uid, { vocabulary });
  },
});

function termsOf(name: string, rows: StageRows): Term[] {
  const terms = new Map<string, Term>();
  const { values } = rows.column(name);
  for (let row = 0; row < rows.count; row++) {
    const tokens = values[row];
    if (!Array.isArray(tokens)) throw rows.badRow(name, "an array of strings", row, null);
    for (const text of tokens) {
      if (typeof text !== "string") throw rows.badRow(name, "strings", row, "a null among them");
      const term = terms.get(text) ?? { text, count: 0, documents: 0, lastRow: -1 };
      terms.set(text, term);
      term.count++;
      if (term.lastRow !== row) term.documents++;
      term.lastRow = row;
    }
  }
  return [...terms.values()];
}
