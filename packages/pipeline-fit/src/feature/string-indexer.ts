import { params } from "@pipeport/pipeline-model";
import { type Demand, javaDouble, javaFloat } from "@pipeport/plan";
import { StringIndexerModel } from "@pipeport/spark";
import { type DataType, isNumeric, types } from "@pipeport/table";
import { defineEstimator } from "../define-estimator.js";
import type { StageRows } from "../stage-rows.js";
import { compareUtf8, countsOf } from "../statistics/summary.js";
import { declarePairs, inputsOf } from "./columns.js";

const TEXT_OR_NUMBER: Demand = {
  description: "a string or a number",
  accepts: (type) => type.kind === "string" || isNumeric(type),
  guess: types.string,
};

type Counted = readonly [label: string, count: number];

const ORDERS = {
  frequencyDesc: (a: Counted, b: Counted) => b[1] - a[1] || compareUtf8(a[0], b[0]),
  frequencyAsc: (a: Counted, b: Counted) => a[1] - b[1] || compareUtf8(a[0], b[0]),
  alphabetDesc: (a: Counted, b: Counted) => compareUtf8(b[0], a[0]),
  alphabetAsc: (a: Counted, b: Counted) => compareUtf8(a[0], b[0]),
};

export const StringIndexer = defineEstimator({
  name: "StringIndexer",
  package: "feature",
  params: {
    ...StringIndexerModel.definition.params,
    stringOrderType: params.oneOf(
      ["frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"],
      "frequencyDesc",
    ),
  },
  declare: (params, columns) => declarePairs(params, columns, TEXT_OR_NUMBER, types.double),
  fit(params, rows, uid) {
    const labelsArray = inputsOf(params).map((input) =>
      [...countsOf(textsOf(input, rows))]
        .sort(ORDERS[params.stringOrderType])
        .map(([label]) => label),
    );
    return new StringIndexerModel(uid, labelsArray);
  },
});

/** Neither null nor NaN is ever a label. */
function textsOf(name: string, rows: StageRows): string[] {
  const [column, type] = [rows.column(name), rows.type(name)];
  if (column.kind === "text") return column.values.filter((text) => text !== null);
  const numbers = rows.nullableNumbers(name).filter((value) => !Number.isNaN(value));
  const inexact = rows.nullableNumbers(name).findIndex((value) => Math.abs(value) >= 2 ** 53);
  if (type.kind === "long" && inexact >= 0) {
    const wanted = "strings, or numbers that a double holds exactly,";
    throw rows.badRow(name, wanted, inexact, "a larger one");
  }
  return Array.from(numbers, (value) => spelled(value, type));
}

/** As Spark casts a number to a string. */
function spelled(value: number, type: DataType): string {
  if (type.kind === "double") return javaDouble(value);
  if (type.kind === "float") return javaFloat(value);
  return type.kind === "decimal" ? value.toFixed(type.scale) : String(value);
}
