import { oneColumn, timesFactors } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

interface Fitted {
  readonly idf: Float64Array;
  /** Empty, and 0, in a save from before Spark 3.0. */
  readonly docFreq: readonly number[];
  readonly numDocs: number;
}

export const IDFModel = sparkStage({
  name: "IDFModel",
  params: oneColumn,
  trainingOnly: ["minDocFreq"],
  async load(saved): Promise<Fitted> {
    const row = await saved.row();
    const isCounted = row.has("docFreq");
    return {
      idf: row.vector("idf"),
      docFreq: isCounted ? row.numbers("docFreq") : [],
      numDocs: isCounted ? row.number("numDocs") : 0,
    };
  },
  save: ({ idf, docFreq, numDocs }) => [
    ["idf", stored.VECTOR, stored.vector(idf)],
    ["docFreq", stored.arrayOf(stored.LONG), Array.from(docFreq, BigInt)],
    ["numDocs", stored.LONG, BigInt(numDocs)],
  ],
  lower({ inputCol, outputCol }, { idf }, columns) {
    const weighted = ops.multiply(columns.vector(inputCol, idf.length), idf);
    return { [outputCol]: timesFactors(columns.nullableVector(inputCol), weighted, idf) };
  },
});
