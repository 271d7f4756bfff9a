import { quote } from "@pipeport/errors";
import { columnPairs, eachPair, number, oneOf } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { sparkStage } from "../../spark-stage.js";

/** The categories under which Spark keeps the rows that were null, and all rows together. */
const [NULL, OVERALL] = [-1, 2 ** 31 - 1];

/** For each category: its rows, and the count of positive ones or the mean of a continuous label. */
type Stats = ReadonlyMap<number, { readonly count: number; readonly stat: number }>;

export const TargetEncoderModel = sparkStage({
  name: "TargetEncoderModel",
  params: {
    ...columnPairs,
    handleInvalid: oneOf(["error", "keep"], "error"),
    targetType: oneOf(["binary", "continuous"], "binary"),
    smoothing: number(0),
  },
  trainingOnly: ["labelCol"],
  async load(saved): Promise<{ readonly stats: readonly Stats[] }> {
    const rows = (await saved.rows()).sort((a, b) => a.number("index") - b.number("index"));
    const stats = rows.map((row) => {
      const [counts, values] = [row.numbers("counts"), row.numbers("stats")];
      return new Map(
        row.numbers("categories").map((key, at) => [key, { count: counts[at], stat: values[at] }]),
      );
    });
    return { stats };
  },
  lower(params, { stats }, all) {
    return eachPair(params, all, stats, (input, own, columns) => {
      const meanOf = (category: number): number => {
        const { count = Number.NaN, stat = Number.NaN } = own.get(category) ?? {};
        return params.targetType === "binary" ? stat / count : stat;
      };
      const encode = (category: number): number => {
        const count = own.get(category)?.count ?? 0;
        const weight = count / (count + params.smoothing);
        return weight * meanOf(category) + (1 - weight) * meanOf(OVERALL);
      };
      const { value, missing } = columns.number(input);
      const keys = [...own.keys()].filter((key) => key !== NULL && key !== OVERALL);
      const isKnownNull = own.has(NULL) ? missing : ops.FALSE;
      const isUnseen = ops.not(ops.or(ops.isIn(value, keys), isKnownNull));
      columns.handleInvalid(params.handleInvalid, isUnseen, `${quote(input)} is null or unseen`);
      const encoded = ops.lookUp(value, {
        keys,
        values: keys.map(encode),
        otherwise: encode(OVERALL),
      });
      return ops.choose(isKnownNull, encode(NULL), encoded);
    });
  },
});
