import { quote } from "@pipeport/errors";
import {
  columnPairs,
  eachPair,
  handleInvalid,
  indexLabels,
  randomUid,
} from "@pipeport/pipeline-model";
import { columnOf, ops } from "@pipeport/plan";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

type Labels = readonly string[];

const StringIndexerBase = sparkStage({
  name: "StringIndexerModel",
  params: { ...columnPairs, handleInvalid },
  trainingOnly: ["stringOrderType"],
  async load(saved): Promise<{ readonly labelsArray: readonly Labels[] }> {
    const row = await saved.row();
    return {
      labelsArray: row.has("labels") ? [row.strings("labels")] : row.stringLists("labelsArray"),
    };
  },
  save: ({ labelsArray }) => [
    ["labelsArray", stored.arrayOf(stored.arrayOf(stored.STRING)), labelsArray],
  ],
  lower(params, { labelsArray }, all) {
    return eachPair(params, all, labelsArray, (input, labels, columns) => {
      const index = indexLabels(input, labels, columns);
      const isUnseen = ops.equal(index, labels.length);
      columns.handleInvalid(params.handleInvalid, isUnseen, `${quote(input)} is null or unseen`);
      columns.computesEagerly();
      const categories = params.handleInvalid === "keep" ? [...labels, "__unknown"] : labels;
      return columnOf(index, { attribute: () => ({ categories }) });
    });
  },
});

/** Takes the labels of one column, or a list of labels for each of several, as Spark's does. */
export class StringIndexerModel extends StringIndexerBase {
  constructor(labels: Labels | readonly Labels[]);
  constructor(uid: string, labels: Labels | readonly Labels[]);
  constructor(first: string | Labels | readonly Labels[], second: Labels | readonly Labels[] = []) {
    const given: readonly (string | Labels)[] = typeof first === "string" ? second : first;
    const lists = given.filter((item) => typeof item !== "string");
    const labelsArray = lists.length > 0 ? lists : [given.flat()];
    super(typeof first === "string" ? first : randomUid("StringIndexerModel"), { labelsArray });
  }
}
