import { quote } from "@pipeport/errors";
import { doubleFrom } from "@pipeport/files";
import type { Columns } from "@pipeport/pipeline-model";
import { column, listOf, oneColumn } from "@pipeport/pipeline-model";
import { columnOf, type Demand, ops, type SymbolicColumn } from "@pipeport/plan";
import { describeType, foldName, isIntegral, types } from "@pipeport/table";
import { sparkStage } from "../../spark-stage.js";

/** SynapseML's stages that only fill, drop or rename columns. */

const ANY: Demand = { description: "a column", accepts: () => true, guess: types.double };
const isAmong = (names: readonly string[], name: string): boolean =>
  names.some((each) => foldName(each) === foldName(name));

export const DropColumns = sparkStage({
  name: "DropColumns",
  params: { cols: listOf(column(), []) },
  lower({ cols }, _fitted, columns) {
    columns.project((name) => !isAmong(cols, name), true);
    return undefined;
  },
});

export const SelectColumns = sparkStage({
  name: "SelectColumns",
  params: { cols: listOf(column()) },
  lower({ cols }, _fitted, columns) {
    // With no schema, an input that no stage has read yet may be among them.
    columns.project((name) => isAmong(cols, name), true);
    return undefined;
  },
});

export const RenameColumn = sparkStage({
  name: "RenameColumn",
  params: oneColumn,
  lower({ inputCol, outputCol }, _fitted, columns) {
    const renamed = columns.get(inputCol, ANY);
    columns.project((name) => !isAmong([inputCol], name), true);
    return { [outputCol]: renamed };
  },
});

export const CleanMissingDataModel = sparkStage({
  name: "CleanMissingDataModel",
  params: {
    inputCols: listOf(column()),
    outputCols: listOf(column()),
    colsToFill: listOf(column(), []),
  },
  trainingOnly: ["fillValues"],
  async load(saved): Promise<{ readonly fills: readonly unknown[] }> {
    const { fillValues } = saved.params;
    if (Array.isArray(fillValues)) return { fills: fillValues };
    throw saved.damage("it does not list its fillValues");
  },
  lower({ inputCols, outputCols, colsToFill }, { fills }, all) {
    for (const [at, name] of outputCols.entries()) {
      const fill = fills[colsToFill.indexOf(name)];
      all.apart((columns) => {
        const given = columns.get(inputCols[at], {
          ...ANY,
          guess: typeof fill === "string" ? types.string : types.double,
        });
        return { [name]: fill === undefined ? given : filled(given, fill, name, columns) };
      });
    }
    return undefined;
  },
});

/** As `na.fill`, which casts the value to the column's type, and takes NaN for null. */
function filled(
  { type, value, missing }: SymbolicColumn,
  fill: unknown,
  name: string,
  columns: Columns,
): SymbolicColumn {
  const isText = type.kind === "string" && typeof fill === "string";
  if (isText) return columnOf(ops.choose(missing, fill, value));
  const number = typeof fill === "boolean" ? Number(fill) : doubleFrom(fill);
  const held =
    number === undefined
      ? undefined
      : isIntegral(type)
        ? Math.trunc(number)
        : type.kind === "float"
          ? Math.fround(number)
          : number;
  if (
    held !== undefined &&
    (isIntegral(type) || ["double", "float", "boolean"].includes(type.kind))
  ) {
    return columnOf(ops.choose(ops.isNotANumber(value), held, value), { type });
  }
  throw columns.refusal(
    `fills the ${describeType(type)} column ${quote(name)} with ${JSON.stringify(fill)}, a pair that pipeport does not know`,
  );
}
