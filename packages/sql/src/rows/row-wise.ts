/** Functions that the evaluator runs on one row at a time. Each is one `call` in the plan. */

import {
  columnFrom,
  type Datum,
  datumAt,
  type Node,
  ops,
  possibleValues,
  regex,
  valueTypeOf,
} from "@pipeport/plan";
import { type Column, type DataType, isIntegral } from "@pipeport/table";
import { isFloating, misplaced } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  type Context,
  constantOf,
  dataOf,
  givesUpIf,
  known,
  nullOf,
  type Session,
  throwsIf,
  type Value,
  valued,
} from "../value.js";

/** Thrown where the engine throws. */
export class Failure {}

export function fail(): never {
  throw new Failure();
}

/** A fault that throws in ANSI mode, and gives null otherwise. */
export function failOrNull({ ansi }: Session): null {
  return ansi ? fail() : null;
}

export type RowFunction = (data: readonly Datum[]) => Datum;

const [FAILED, GIVEN_UP] = [1, 2];
const MOST_VALUES_FOLDED = 5000;

/** `run` is not asked about a row in which an operand is null: that row gives null. */
export function rowWise(
  values: readonly Value[],
  type: DataType,
  context: Context,
  run: RowFunction,
): Value {
  if (values.some(({ missing }) => ops.is(missing, 1))) return nullOf(type);
  return rowWiseWithNulls(values, type, context, (data) =>
    data.includes(null) ? null : run(data),
  );
}

export function rowWiseWithNulls(
  values: readonly Value[],
  type: DataType,
  context: Context,
  run: RowFunction,
): Value {
  const vector = values.find(({ value }) => value.width !== undefined);
  if (vector) throw misplaced(vector.type, "one of SQL's own");
  const fixed = values.map(known);
  if (fixed.every((datum) => datum !== undefined)) {
    const [datum, fault] = outcomeOf(run, fixed);
    report(ops.constant(fault), context);
    return constantOf(type, datum);
  }
  const folded = asLookUp(values, fixed, type, run);
  if (folded) return folded;
  const operands = values.flatMap((value) => [dataOf(value), value.missing]);
  return called(operands, type, context, (columns, row) =>
    run(
      values.map(({ type: own }, at) => operandAt(columns[2 * at], columns[2 * at + 1], own, row)),
    ),
  );
}

/** For a function that cannot fail. A file then needs the call only where its value is used. */
export function infallible(context: Context): Context {
  return { ...context, fail() {}, failEarly: undefined, giveUp() {} };
}

export function operandAt(column: Column, missing: Column, type: DataType, row: number): Datum {
  return missing.values[row] === 1 ? null : datumAt(column, type, row);
}

/** The general form: `run` reads a row of the operands' columns. */
export function called(
  operands: readonly Node[],
  type: DataType,
  context: Context,
  run: (columns: readonly Column[], row: number) => Datum,
): Value {
  const faultsOf = new WeakMap<Column, Column>();
  const compute = ([isWanted, ...columns]: readonly Column[], rows: number): Column => {
    const [data, faults] = [new Array<Datum>(rows).fill(null), new Float64Array(rows)];
    const atRow = (row: number): Datum => run(columns, row);
    for (let row = 0; row < rows; row++) {
      if (isWanted.values[row] === 1) [data[row], faults[row]] = outcomeOf(atRow, row);
    }
    const column = columnFrom(data, type);
    faultsOf.set(column, { kind: "number", values: faults });
    return column;
  };
  const name = `computes ${context.name === "[]" ? "a subscript" : context.name} row by row`;
  const isWhole = isIntegral(type) || type.kind === "date";
  const node = ops.call({ name, compute, isWhole }, valueTypeOf(type), [
    context.when(),
    ...operands,
  ]);
  const faults = ([column]: readonly Column[]): Column => faultsOf.get(column) ?? column;
  report(ops.call({ name, compute: faults }, "number", [node]), context);
  return valued(type, node, ops.isNull(node));
}

function report(fault: Node, context: Context): void {
  throwsIf(context, ops.equal(fault, FAILED), `${context.name} fails on this row's values`);
  givesUpIf(context, ops.equal(fault, GIVEN_UP), `${context.name} is given such values`);
}

function outcomeOf<Given>(run: (given: Given) => Datum, given: Given): [Datum, number] {
  try {
    return [run(given), 0];
  } catch (error) {
    if (error instanceof Failure) return [null, FAILED];
    const isBeyondUs = [Unsupported, regex.PatternError, RangeError].some(
      (kind) => error instanceof kind,
    );
    if (isBeyondUs) return [null, GIVEN_UP];
    throw error;
  }
}

/** A function of something with few values, such as a label or a month, is a table in any format. */
function asLookUp(
  values: readonly Value[],
  fixed: readonly (Datum | undefined)[],
  type: DataType,
  run: RowFunction,
): Value | undefined {
  const [varying, another] = values.filter((_, at) => fixed[at] === undefined);
  if (another || isFloating(varying.type) || valueTypeOf(type) === "tokens") return undefined;
  const { value } = varying;
  const texts = value.kind === "lookUp" &&
    value.type === "text" && [...value.values, value.otherwise, value.missing];
  const keys = [...new Set(texts || possibleValues(value) || [])].flatMap((key) =>
    key === null || Number.isNaN(key) ? [] : [key],
  );
  if (keys.length === 0 || keys.length > MOST_VALUES_FOLDED) return undefined;
  const cases = [
    ...keys.map((key) => known(valued(varying.type, ops.constant(key), ops.FALSE))),
    null,
  ];
  const outcomes = cases.map((given = null) =>
    outcomeOf(
      run,
      fixed.map((datum = given) => datum),
    ),
  );
  const results = outcomes.map(([datum]) => datum);
  const column = columnFrom(results, type);
  if (
    outcomes.some(([, fault]) => fault !== 0) ||
    (column.kind !== "text" && column.kind !== "number")
  )
    return undefined;
  if (column.kind === "number" && column.exact) return undefined;
  const tableOf = <T>(all: ArrayLike<T>) => ({
    keys,
    values: Array.from(all).slice(0, -1),
    otherwise: all[keys.length],
  });
  const isNull = tableOf(results.map((datum) => Number(datum === null)));
  const node = ops.lookUp(value, tableOf<string | number | null>(column.values), valueTypeOf(type));
  return valued(type, node, ops.lookUp(value, isNull, "flag"));
}
