/** Functions that the evaluator runs on one row at a time. Each is one `call` in the plan. */

import {
  type Call,
  columnFrom,
  type Datum,
  type Details,
  datumOrNull,
  type Node,
  nodesOf,
  ops,
  possibleValues,
  upTo,
  valueTypeOf,
} from "@pipeport/plan";
import { type Column, type DataType, isIntegral } from "@pipeport/table";
import { type Context, type Session, throwsIf, unsupportedIf } from "../context.js";
import { isFloating } from "../types.js";
import { isUnsupported } from "../unsupported.js";
import {
  constantOf,
  known,
  nullOf,
  refuseVectors,
  text,
  type Value,
  type Values,
  valued,
} from "../value.js";

/** Thrown where the engine throws. */
export class Failure {
  constructor(readonly message: string) {}
}

/** `cause` is a clause, such as "a key is null". */
export function fail(cause: string): never {
  throw new Failure(cause);
}

/** A fault that throws in ANSI mode, and gives null otherwise. */
export function failOrNull({ ansi }: Session, cause: string): null {
  return ansi ? fail(cause) : null;
}

export type RowFunction = (data: readonly Datum[]) => Datum;

interface Recipe {
  readonly takes: readonly DataType[];
  readonly gives: DataType;
  readonly skipsNulls?: boolean;
  run(data: readonly Datum[], place: Place): Datum;
}

/** The columns of all the operands, and the row that is being computed. */
export interface Place {
  readonly columns: readonly Column[];
  readonly row: number;
}

/** A row's value, or else why it has none. */
interface Outcome {
  readonly datum: Datum;
  readonly thrown: string | null;
  readonly unsupported: string | null;
}

const SKIPPED: Outcome = { datum: null, thrown: null, unsupported: null };
const MAX_VALUES_FOLDED = 5000;

/** `run` is not asked about a row in which an operand is null: that row gives null. */
export function rowWise(values: Values, type: DataType, context: Context, run: RowFunction): Value {
  if (values.some(({ missing }) => ops.is(missing, 1))) return nullOf(type);
  const takes = values.map((value) => value.type);
  return byRecipe(values, { gives: type, run, takes, skipsNulls: true }, context);
}

export function rowWiseWithNulls(
  values: Values,
  gives: DataType,
  context: Context,
  run: RowFunction,
): Value {
  return byRecipe(values, { gives, run, takes: values.map(({ type }) => type) }, context);
}

function byRecipe(values: Values, recipe: Recipe, context: Context): Value {
  refuseVectors(values);
  const fixed = values.map(known);
  if (fixed.every((datum) => datum !== undefined)) {
    const outcome = outcomeFor(recipe, fixed);
    report((kind) => ops.constant(outcome[kind]), context);
    return constantOf(recipe.gives, outcome.datum);
  }
  const operands = values.flatMap(({ value, missing }) => [value, missing]);
  return asLookUp(values, fixed, recipe) ?? called(operands, recipe, context);
}

/** The first operands are a value and its flag for null, for each type that the recipe takes. */
export function called(operands: readonly Node[], recipe: Recipe, context: Context): Value {
  const { gives } = recipe;
  const name = `computes ${context.text} row by row`;
  const call: RowCall = {
    name,
    compute: computeRows,
    isWhole: isIntegral(gives) || gives.kind === "date",
    recipe,
  };
  const node = ops.call(call, valueTypeOf(gives), [context.when(), ...operands]);
  report((kind) => ops.call({ name, compute: CAUSES[kind] }, "text", [node]), context);
  return valued(gives, node, ops.isNull(node));
}

/** It holds no closure of its own, so that two lowerings of one statement can be seen to agree. */
interface RowCall extends Call {
  readonly recipe: Recipe;
}

/** Why each row of a column that was just computed has no value. */
const outcomesIn = new WeakMap<Column, readonly Outcome[]>();

function computeRows(
  this: RowCall,
  [isWanted, ...columns]: readonly Column[],
  rows: number,
): Column {
  const { takes, gives } = this.recipe;
  const outcomes = upTo(rows).map((row) => {
    if (!isWanted.values[row]) return SKIPPED;
    const data = takes.map((type, at) =>
      datumOrNull(columns[2 * at], columns[2 * at + 1], type, row),
    );
    return outcomeFor(this.recipe, data, { columns, row });
  });
  const data = outcomes.map(({ datum }) => datum);
  const column = columnFrom(data, gives);
  outcomesIn.set(column, outcomes);
  return column;
}

const CAUSES = { thrown: causesOf("thrown"), unsupported: causesOf("unsupported") };

function causesOf(kind: "thrown" | "unsupported"): Call["compute"] {
  return ([column]) => ({
    kind: "text",
    values: outcomesIn.get(column)?.map((outcome) => outcome[kind]) ?? [],
  });
}

/** `causeOf` gives a text that is null in each row that has no such fault. */
function report(causeOf: (kind: "thrown" | "unsupported") => Node, context: Context): void {
  const [thrown, unsupported] = [text(causeOf("thrown")), text(causeOf("unsupported"))];
  const showing = (cause: Value): Details => ({ shows: [{ ...cause, name: "" }] });
  throwsIf(context, ops.not(thrown.missing), "fails", showing(thrown));
  const hasGap = ops.not(unsupported.missing);
  unsupportedIf(context, hasGap, "is given such values", showing(unsupported));
}

function outcomeFor(
  { run, skipsNulls }: Recipe,
  data: readonly Datum[],
  place: Place = { columns: [], row: 0 },
): Outcome {
  if (skipsNulls && data.includes(null)) return SKIPPED;
  try {
    return { datum: run(data, place), thrown: null, unsupported: null };
  } catch (error) {
    if (error instanceof Failure) return { ...SKIPPED, thrown: error.message };
    if (isUnsupported(error) || error instanceof RangeError)
      return { ...SKIPPED, unsupported: error.message };
    throw error;
  }
}

/** A function of something with few values, such as a label or a month, is a table in any format. */
function asLookUp(
  values: Values,
  fixed: readonly (Datum | undefined)[],
  recipe: Recipe,
): Value | undefined {
  const { gives: type } = recipe;
  const [varying, another] = values.filter((_, at) => fixed[at] === undefined);
  if (another || isFloating(varying.type) || valueTypeOf(type) === "tokens") return undefined;
  const { value } = varying;
  const texts = value.kind === "lookUp" &&
    value.type === "text" && [...value.values, value.otherwise, value.missing];
  const keys = [...new Set(texts || possibleValues(value) || [])].flatMap((key) =>
    key === null || Number.isNaN(key) ? [] : [key],
  );
  if (keys.length === 0 || keys.length > MAX_VALUES_FOLDED) return undefined;
  // A key is a double, which a wide constant is not.
  const branches = nodesOf([value], ({ kind }) => kind !== "choose" && kind !== "constant");
  if (branches.some((node) => node.kind === "constant" && node.exact !== undefined))
    return undefined;
  const cases = [
    ...keys.map((key) => known(valued(varying.type, ops.constant(key), ops.FALSE))),
    null,
  ];
  const dataWith = (given: Datum): Datum[] => fixed.map((datum = given) => datum);
  const outcomes = cases.map((given = null) => outcomeFor(recipe, dataWith(given)));
  const results = outcomes.map(({ datum }) => datum);
  const column = columnFrom(results, type);
  const mayFail = outcomes.some(({ thrown, unsupported }) => (thrown ?? unsupported) !== null);
  if (mayFail || (column.kind !== "text" && column.kind !== "number")) return undefined;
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
