/** An expression's value in every row, as nodes of the plan. */

import {
  asData,
  columnFrom,
  type Datum,
  datumAt,
  itemsOf,
  memberTypeOf,
  type Node,
  ops,
  type SymbolicColumn,
} from "@pipeport/plan";
import { type DataType, describeType, isIntegral, types } from "@pipeport/table";
import { isFloating, misplaced } from "./types.js";
import { Unsupported } from "./unsupported.js";

/** Where it is missing, a scalar is NaN or null text, and a list means nothing. */
export type Value = ops.Nullable;
export type Values = readonly Value[];

/** A longer constant list is not spelled out, and so goes to no file. */
const MAX_MEMBERS = 1000;

/** `node` must already be NaN, or null text, wherever the value is missing. */
export function valued(type: DataType, node: Node, missing: Node): Value {
  return { type, value: node, missing };
}

/** A value that is made NaN, or null text, where it is missing. */
export function nullable(type: DataType, node: Node, missing: Node): Value {
  return unless(missing, valued(type, node, ops.FALSE));
}

/** The value, or null in these rows. */
export function unless(rows: Node, given: Value): Value {
  if (ops.is(rows, 0)) return given;
  const { type, value, missing } = given;
  const node = value.type === "tokens" ? value : ops.choose(rows, nullOf(type).value, value);
  return valued(type, node, ops.or(missing, rows));
}

export function chosen(test: Node, a: Value, b: Value): Value {
  const missing = ops.choose(test, a.missing, b.missing);
  if (a.value.type !== "tokens") return valued(a.type, ops.choose(test, a.value, b.value), missing);
  const [only] = ops.is(a.missing, 1) ? [b] : ops.is(b.missing, 1) ? [a] : [];
  return valued(a.type, only?.value ?? ops.chooseList(test, a.value, b.value), missing);
}

/** A stage holds an array of whole numbers as a table does, or as their texts. */
export function columnValue({ type, value, missing }: SymbolicColumn): Value {
  const isTokens = ["input", "terms"].includes(value.kind) && type.kind === "array";
  return valued(type, isTokens && isIntegral(type.element) ? asData(value, type) : value, missing);
}

export function constantOf(type: DataType, datum: Datum): Value {
  const missing = datum === null ? ops.TRUE : ops.FALSE;
  const column = columnFrom([datum], type);
  if (column.kind === "text") return valued(type, ops.constant(column.values[0]), missing);
  if (column.kind === "number") {
    return valued(type, ops.exactConstant(column.values[0], column.exact?.get(0)), missing);
  }
  const hasMembers = type.kind === "array" || "key" in type || "fields" in type;
  if (hasMembers && itemsOf(datum).length <= MAX_MEMBERS) {
    const members = itemsOf(datum).map((item, at) => constantOf(memberTypeOf(type, at), item));
    return valued(type, ops.listOf(type, members), missing);
  }
  const name = `uses a constant ${describeType(type)}`;
  const filled = (_: unknown, rows: number) => columnFrom(new Array(rows).fill(datum), type);
  return valued(type, ops.call({ name, compute: filled }, "tokens", []), missing);
}

export function nullOf(type: DataType): Value {
  return constantOf(type, null);
}

/** What a value is in every row, if that is one thing. */
export function known({ type, value, missing }: Value): Datum | undefined {
  if (ops.is(missing, 1)) return null;
  const mayBeSettled = ops.is(missing, 0) && (value.inputs.length === 0 || value.kind === "list");
  const column = mayBeSettled ? ops.soleRowOf(value) : undefined;
  return column && datumAt(column, type, 0);
}

/** The datum of an operand that must be the same in every row. `what` names it. */
export function required(datum: Datum | undefined, what = "an operand"): NonNullable<Datum> {
  if (datum !== undefined && datum !== null) return datum;
  throw new Unsupported(`${what} that is null or varies by row`);
}

export function fixedText(value: Value, what?: string): string {
  return String(required(known(value), what));
}

export function fixedNumber(value: Value, what?: string): number {
  return Number(required(known(value), what));
}

/** Whether each of these operands that is given is the same in every row. */
export function areKnown(...values: readonly (Value | undefined)[]): boolean {
  return values.every((value) => !value || known(value) !== undefined);
}

export function refuseVectors(values: Values): void {
  const vector = values.find(({ value }) => value.width !== undefined);
  if (vector) throw misplaced(vector.type, "one of SQL's own");
}

export function boolean(flag: Node, missing: Node = ops.FALSE): Value {
  return nullable(types.boolean, ops.indicator(flag), missing);
}

export function text(node: Node): Value {
  return valued(types.string, node, ops.isNull(node));
}

export function isTrue({ value }: Value): Node {
  return ops.equal(value, 1);
}

export function anyMissing(values: Values): Node {
  return ops.or(...values.map(({ missing }) => missing));
}

/** True for NaN, and false for null. */
export function isRealNaN({ type, value, missing }: Value): Node {
  return isFloating(type) ? ops.and(ops.isNotANumber(value), ops.not(missing)) : ops.FALSE;
}

export function isNegativeZero({ type, value }: Value): Node {
  if (!isFloating(type)) return ops.FALSE;
  return ops.and(ops.equal(value, 0), ops.equal(ops.divide(1, value), -Infinity));
}
