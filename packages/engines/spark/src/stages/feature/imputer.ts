import { quote } from "@pipeport/errors";
import { columnPairs, eachPair, number } from "@pipeport/pipeline-model";
import { columnOf, ops, roundDecimal } from "@pipeport/plan";
import { type DataType, isIntegral } from "@pipeport/table";
import * as stored from "../../format/sql-types.js";
import { sparkStage } from "../../spark-stage.js";

export const ImputerModel = sparkStage({
  name: "ImputerModel",
  params: { ...columnPairs, missingValue: number(Number.NaN) },
  trainingOnly: ["strategy", "relativeError"],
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
      if (columns.isGuessed(input) && !Number.isInteger(surrogate)) {
        columns.warn(
          `${quote(input)} is taken to be a double, and filled with ${surrogate}. If it is an ` +
            `integer column, Spark fills it with ${Math.trunc(surrogate)}: give a schema.`,
        );
      }
      // A missingValue of the user's own leaves NaN alone.
      const isMissing = Number.isNaN(params.missingValue)
        ? ops.isNotANumber(value)
        : ops.or(missing, ops.equal(value, params.missingValue));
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
