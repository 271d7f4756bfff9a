import { quote } from "@pipeport/errors";
import { columnPairs, eachPair, evidenceOf, number, text } from "@pipeport/pipeline-model";
import { columnOf, ops, roundDecimal } from "@pipeport/plan";
import { type DataType, isIntegral } from "@pipeport/table";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

export const ImputerModel = sparkStage({
  name: "ImputerModel",
  params: { ...columnPairs, missingValue: number(Number.NaN), strategy: text("mean") },
  trainingOnly: ["relativeError"],
  async load(saved): Promise<{ readonly surrogates: ReadonlyMap<string, number> }> {
    const row = await saved.row();
    return { surrogates: new Map(row.names().map((name) => [name, row.number(name)])) };
  },
  save: ({ surrogates }) =>
    [...surrogates].map(([name, surrogate]) => [name, stored.DOUBLE, surrogate]),
  lower(params, { surrogates }, all) {
    const surrogateOf = (input: string): number => {
      const surrogate = surrogates.get(input);
      if (surrogate === undefined) throw all.error(`was not fitted on ${quote(input)}.`);
      return surrogate;
    };
    return eachPair(params, all, surrogateOf, (input, surrogate, columns) => {
      const { type, value, missing } = columns.number(input);
      // A missingValue of the user's own leaves NaN alone.
      const isMissing = Number.isNaN(params.missingValue)
        ? ops.isNotANumber(value)
        : ops.or(missing, ops.equal(value, params.missingValue));
      // A median or a mode is one of the column's own values.
      if (params.strategy !== "mean")
        columns.unrecorded.learn(value, evidenceOf([surrogate], "values"));
      if (type.kind === "double" && !Number.isInteger(surrogate)) {
        const fills = `with ${surrogate} if it is double, and with ${Math.trunc(surrogate)} if it is integer`;
        columns.unrecorded.differsIfWhole(value, isMissing, `fills ${quote(input)} ${fills}`);
      }
      return columnOf(ops.choose(isMissing, castTo(type, surrogate), value), { type });
    });
  },
});

/** The output keeps the input's type. */
function castTo(type: DataType, value: number): number {
  if (isIntegral(type)) return Math.trunc(value) + 0;
  if (type.kind === "decimal") return roundDecimal(value, type.scale, "up");
  return type.kind === "float" ? Math.fround(value) : value;
}
