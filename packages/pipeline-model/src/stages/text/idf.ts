import { multiply } from "../../plan/ops.js";
import { defineStage } from "../../stage.js";
import { oneColumn } from "../feature/column-pairs.js";

interface Fitted {
  readonly idf: Float64Array;
  /** Empty, and 0, in a save from before Spark 3.0. */
  readonly docFreq: readonly number[];
  readonly numDocs: number;
}

export const IDFModel = defineStage({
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
  lower({ inputCol, outputCol }, { idf }, columns) {
    return { [outputCol]: multiply(columns.vector(inputCol, idf.length), idf) };
  },
});
