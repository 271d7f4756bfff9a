import { quote } from "@pipeport/errors";
import type { Columns } from "@pipeport/pipeline-model";
import { eachPair, number } from "@pipeport/pipeline-model";
import { type Node, ops } from "@pipeport/plan";
import { flinkStage, severalColumns } from "../flink-stage.js";
import { lookUpBoxed, viaText } from "../java-doubles.js";

export const ImputerModel = flinkStage({
  name: "ImputerModel",
  params: { ...severalColumns, missingValue: number(Number.NaN) },
  trainingOnly: ["relativeError"],
  read: (data) =>
    data.record((record) => {
      const entries = record.entries(
        () => record.string(),
        () => record.float64(),
      );
      return { surrogates: new Map(entries) };
    }),
  lower(params, { surrogates }, all) {
    const { inputCols, missingValue } = params;
    const table = all.names();
    return eachPair(params, all, String, (name, _name, columns) => {
      const surrogate = surrogates.get(name);
      if (surrogate === undefined) throw columns.error(`was not fitted on ${quote(name)}.`);
      checkPosition(name, inputCols.indexOf(name), table, columns);
      const input = columns.number(name);
      const value = viaText(input);
      const isMissing = Number.isNaN(missingValue)
        ? ops.isNotANumber(input.value)
        : ops.or(input.missing, isBoxedEqual(value, missingValue));
      return ops.choose(isMissing, surrogate, value);
    });
  },
});

/** As `Double.equals`, to which -0 is not 0. */
function isBoxedEqual(value: Node, other: number): Node {
  return other === 0 ? ops.equal(lookUpBoxed(value, [[other, 1]], 0), 1) : ops.equal(value, other);
}

/** For its n-th input, Flink ML 2.3 reads the table's n-th column, whatever its name. */
function checkPosition(name: string, at: number, table: string[], columns: Columns): void {
  // A stage whose input is not there at all is left out.
  if (!columns.unrecorded.lacksSchema && !table.includes(name)) return;
  const isKnown = !columns.unrecorded.isUnknown(name) && at < table.length;
  if (isKnown && table[at] === name) return;
  const reads = `is to fill ${quote(name)}, and Flink ML 2.3 reads the table's column ${at + 1}`;
  throw isKnown
    ? columns.refusal(
        `${reads}, which is ${quote(table[at])}`,
        "Put the columns to fill first in the table, and in --schema.",
      )
    : columns.refusal(
        `${reads} whatever its name`,
        "Give the table's columns, in order, with --schema.",
      );
}
