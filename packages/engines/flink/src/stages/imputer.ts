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
      warnOfPosition(name, inputCols.indexOf(name), table, columns);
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
function warnOfPosition(name: string, at: number, table: string[], columns: Columns): void {
  const isKnown = !columns.isGuessed(name) && at < table.length;
  if (isKnown && table[at] === name) return;
  const other = isKnown
    ? `which is ${quote(table[at])}, so its answers differ`
    : "so its answers differ unless that is the same column";
  columns.warn(
    `${quote(name)} is read by name. Flink ML 2.3 reads the table's column ${at + 1}, ${other}.`,
  );
}
