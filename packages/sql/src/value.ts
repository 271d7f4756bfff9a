import {
  asData,
  columnFrom,
  compute,
  type Datum,
  datumAt,
  isConstant,
  type Node,
  ops,
  type SymbolicColumn,
  valueTypeOf,
} from "@pipeport/plan";
import type { Zone } from "@pipeport/table";
import { type DataType, isIntegral, types } from "@pipeport/table";
import type { Scope } from "./scope.js";
import { isFloating } from "./types.js";
import { Unsupported } from "./unsupported.js";

export interface Value extends SymbolicColumn {
  /** Beside a decimal, a literal counts only its own digits. */
  readonly isLiteral?: boolean;
}

/** The release of Spark whose rules hold. */
export interface Release {
  isBefore(major: number, minor?: number): boolean;
}

/** The settings under which a statement runs. */
export interface Session {
  /** Whether overflow, division by zero and bad casts throw. */
  readonly ansi: boolean;
  readonly release: Release;
  /** Whether the optimizer makes one cast of two that each widen a number. */
  readonly mergesCasts?: boolean;
  /** Whether it drops a change of letter case that another follows. */
  readonly mergesCases?: boolean;
  /** Absent where the user has named none. */
  readonly zone?: Zone;
}

/** Where an expression stands. */
export interface Context extends Session, Pick<Scope, "warn" | "needsTimeZone"> {
  /** The function that is being lowered. */
  readonly name: string;
  /** Whether it is under a function that takes a lambda, for which Spark generates no code. */
  readonly isInterpreted?: boolean;
  /** The rows in which it is evaluated at all: a branch that is not taken cannot throw. */
  when(): Node;
  /** Marks the rows on which the engine throws. */
  fail(rows: Node, reason: string): void;
  /** As `fail`, for an operand that is computed before all else, where that can be. See `early`. */
  readonly failEarly?: Context["fail"];
  /** Marks the rows to which pipeport cannot give the engine's answer. */
  giveUp(rows: Node, reason: string): void;
}

export function contextIn(scope: Scope, session: Session): Context {
  const reject = (rows: Node, reason: string): void => scope.reject(rows, reason);
  const giveUp = (rows: Node, reason: string): void => scope.unsupported(rows, reason);
  const warn = (text: string): void => scope.warn(text);
  const needsTimeZone = (reason: string): void => scope.needsTimeZone(reason);
  return {
    ...session,
    needsTimeZone,
    name: "cast",
    when: () => ops.TRUE,
    fail: reject,
    giveUp,
    warn,
  };
}

/** The flag is made only if something can throw, so a long CASE takes no quadratic time. */
export function within<Inner extends Context>(context: Inner, condition: Node): Inner {
  if (ops.is(condition, 1)) return context;
  let rows: Node | undefined;
  const when = (): Node => {
    rows ??= ops.and(context.when(), condition);
    return rows;
  };
  return { ...context, when };
}

/** A branch of a CASE or its like, out of which nothing is moved. */
export function inBranch(context: Context, condition: Node): Context {
  return { ...within(context, condition), failEarly: undefined };
}

/** From Spark 4, what NULLIF or BETWEEN needs twice is computed once, beforehand, in every row. */
export function early(context: Context): Context {
  const { failEarly } = context;
  return failEarly ? { ...context, when: () => ops.TRUE, fail: failEarly } : context;
}

export function throwsIf(context: Context, condition: Node, reason: string): void {
  if (!ops.is(condition, 0)) context.fail(ops.and(context.when(), condition), reason);
}

export function givesUpIf(context: Context, condition: Node, reason: string): void {
  if (!ops.is(condition, 0)) context.giveUp(ops.and(context.when(), condition), reason);
}

/** A fault that throws in ANSI mode and gives null otherwise. Gives the rows that become null. */
export function failsIf(context: Context, condition: Node, reason: string): Node {
  if (!context.ansi) return condition;
  throwsIf(context, condition, reason);
  return ops.FALSE;
}

/** The value under ANSI's rules, with null for each row on which those throw. */
export function attempted<Inner extends Context>(
  context: Inner,
  build: (strict: Inner) => Value,
): Value {
  const held = holdingFaults(context);
  const result = build({ ...held.context, ansi: true });
  return unless(held.rows(), result);
}

/** A context whose faults wait, to be made nulls, reported after all, or dropped. */
export function holdingFaults<Inner extends Context>(
  context: Inner,
): { context: Inner; rows(): Node; report(): void } {
  const faults: [Node, string][] = [];
  return {
    context: { ...context, fail: (rows: Node, reason: string) => faults.push([rows, reason]) },
    rows: () => ops.or(...faults.map(([rows]) => rows)),
    report() {
      for (const [rows, reason] of faults) context.fail(rows, reason);
    },
  };
}

/** `node` must already be NaN, or null text, wherever the value is missing. */
export function valued(type: DataType, node: Node, missing: Node): Value {
  return { type, value: node, missing };
}

/** A value that is made NaN, or null text, where it is missing. */
export function nullable(type: DataType, node: Node, missing: Node): Value {
  return valued(type, select(missing, nullOf(type).value, node), missing);
}

/** The value, or null in these rows. */
export function unless(rows: Node, given: Value): Value {
  if (ops.is(rows, 0)) return given;
  const { type, missing } = given;
  return valued(type, select(rows, nullOf(type).value, dataOf(given)), ops.or(missing, rows));
}

export function chosen(test: Node, a: Value, b: Value): Value {
  return valued(a.type, select(test, dataOf(a), dataOf(b)), ops.choose(test, a.missing, b.missing));
}

/** A stage holds an array of whole numbers as a table does, or as their texts. */
export function dataOf({ type, value }: Value): Node {
  const isTokens = type.kind === "array" && isIntegral(type.element) && value.kind !== "call";
  return isTokens ? asData(value, type) : value;
}

/** The plan's own choice is between numbers or texts. */
function select(test: Node, a: Node, b: Node): Node {
  if (a.type !== "tokens" && b.type !== "tokens") return ops.choose(test, a, b);
  if (isConstant(test)) return test.value === 1 ? a : b;
  return ops.chooseData(test, a, b);
}

export function constantOf(type: DataType, datum: Datum): Value {
  const missing = datum === null ? ops.TRUE : ops.FALSE;
  const column = columnFrom([datum], type);
  if (column.kind === "text") return valued(type, ops.constant(column.values[0]), missing);
  if (column.kind === "number") {
    return valued(type, ops.exactConstant(column.values[0], column.exact?.get(0)), missing);
  }
  const name = "uses a constant array, map, struct or string of bytes";
  const filled = (_: unknown, rows: number) => columnFrom(new Array(rows).fill(datum), type);
  return valued(type, ops.call({ name, compute: filled }, valueTypeOf(type), []), missing);
}

export function nullOf(type: DataType): Value {
  return constantOf(type, null);
}

/** What a value is in every row, if that is one thing. */
export function known({ type, value, missing }: Value): Datum | undefined {
  if (ops.is(missing, 1)) return null;
  const isSettled =
    value.inputs.length === 0 && value.kind !== "input" && value.width === undefined;
  return isSettled && ops.is(missing, 0) ? datumAt(compute(value, [], 1), type, 0) : undefined;
}

/** The value of an operand that must be the same in every row. `what` names it. */
export function fixed(value: Value, what = "an operand"): NonNullable<Datum> {
  const datum = known(value);
  if (datum !== undefined && datum !== null) return datum;
  throw new Unsupported(`${what} that is null or varies by row`);
}

export const fixedText = (value: Value, what?: string): string => String(fixed(value, what));
export const fixedNumber = (value: Value, what?: string): number => Number(fixed(value, what));

export function boolean(flag: Node, missing: Node = ops.FALSE): Value {
  return nullable(types.boolean, ops.indicator(flag), missing);
}

export function text(node: Node): Value {
  return valued(types.string, node, ops.isNull(node));
}

export function isTrue({ value }: Value): Node {
  return ops.equal(value, 1);
}

export function anyMissing(values: readonly Value[]): Node {
  return ops.or(...values.map(({ missing }) => missing));
}

/** True for NaN, and false for null. */
export function isRealNaN({ type, value, missing }: Value): Node {
  return isFloating(type) ? ops.and(ops.isNotANumber(value), ops.not(missing)) : ops.FALSE;
}
