/** The ways in which an entry of the table of functions is made. */

import { type Datum, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { untilNull } from "../coercion.js";
import { asFunction } from "../rows/lambda.js";
import { infallible, rowWise } from "../rows/row-wise.js";
import { isNullType } from "../types.js";
import {
  attempted,
  type Context,
  constantOf,
  known,
  nullOf,
  type Session,
  type Value,
  within,
} from "../value.js";
import { Turns } from "./turns.js";

/** An operand that is not evaluated until it is asked for. `hint` types an input with no schema. */
export interface Operand {
  (context: Context, hint?: DataType): Value;
  /** Its type, where that is plain from its text: it is a literal or a cast. */
  readonly literal?: Pick<Value, "type">;
  /** Its name, where it is a column. */
  readonly column?: string;
  /** For a lambda. */
  readonly lambda?: {
    readonly arity: number;
    body(parameters: readonly Value[], context: Context): Value;
  };
}

/** One entry of the table of SQL functions and operators. */
export interface SqlFunction {
  readonly least: number;
  readonly most: number;
  /** The types that its operands are cast to, where it has one set of them. */
  readonly takes?: readonly DataType[];
  build(operands: readonly Operand[], context: Context): Value;
}

export type FunctionTable = Readonly<Record<string, SqlFunction>>;
export type Lowering = (values: readonly Value[], context: Context) => Value;

interface Arity {
  /** The default is the number of types. */
  readonly least?: number;
  /** The default is the number of types. The last type stands for any further operands. */
  readonly most?: number;
}

/** Beside a bare NULL, Spark's optimizer evaluates no operand at all. */
export function unlessFolded(operands: readonly Operand[], context: Context): Context {
  const hasNull = operands.some(({ literal }) => literal && isNullType(literal.type));
  return hasNull ? infallible(context) : context;
}

/** For a function whose operands Spark evaluates even beside a bare NULL. */
export function neverFolded(fn: SqlFunction): SqlFunction {
  const opaque =
    (operand: Operand): Operand =>
    (context, hint) =>
      operand(context, hint);
  return { ...fn, build: (operands, context) => fn.build(operands.map(opaque), context) };
}

/** Stands for any text or time. */
const SAMPLE = constantOf(types.string, "2000-01-01");

/** Where a constant unit or pattern makes the result null, Spark does not evaluate what it is applied to. */
export function settledBy(constantAt: 0 | 1, fn: SqlFunction): SqlFunction {
  return {
    ...fn,
    build(operands, context) {
      const alone = operands.with(1 - constantAt, () => SAMPLE);
      const isSettled = known(fn.build(alone, infallible(context))) === null;
      return fn.build(isSettled ? alone : operands, context);
    },
  };
}

/** A function of operands that are cast to the given types, and evaluated until one is null. */
export function typed(
  takes: readonly DataType[],
  build: Lowering,
  { least = takes.length, most = takes.length }: Arity = {},
): SqlFunction {
  return {
    least,
    most,
    takes,
    build(operands, outer) {
      const context = unlessFolded(operands, outer);
      const values = untilNull(operands, context, (operand, inner, at) => {
        const type = takes[Math.min(at, takes.length - 1)];
        return cast(operand(inner, type), type, inner);
      });
      return build(values, context);
    },
  };
}

/** A function of operands of any types, which are evaluated until one is null. */
export function inTurn(least: number, most: number, build: Lowering): SqlFunction {
  return {
    least,
    most,
    build(operands, context) {
      const turns = new Turns();
      const values = untilNull(operands, context, (operand, inner) =>
        turns.took(operand(turns.next(inner)), inner),
      );
      return turns.ended(build(values, context));
    },
  };
}

/** As `inTurn`, for a function that any null makes null. */
export function strict(least: number, most: number, build: Lowering): SqlFunction {
  const fn = inTurn(least, most, build);
  return { ...fn, build: (operands, outer) => fn.build(operands, unlessFolded(operands, outer)) };
}

/** A function of operands of any types, which are all evaluated. */
export function generic(least: number, most: number, build: Lowering): SqlFunction {
  return {
    least,
    most,
    build: (operands, context) =>
      build(
        operands.map((operand) => operand(context)),
        context,
      ),
  };
}

/** As `generic`, but nothing more is evaluated where the first operand is null. */
export function afterFirst(least: number, most: number, build: Lowering): SqlFunction {
  return {
    least,
    most,
    build([first, ...rest], context) {
      const value = first(context);
      const inner = within(context, ops.not(value.missing));
      return build([value, ...rest.map((operand) => operand(inner))], inner);
    },
  };
}

/** The function with every operand evaluated, even one that it does not need. */
export function eager(fn: SqlFunction): SqlFunction {
  return {
    ...fn,
    build(operands, context) {
      const always = (operand: Operand): Operand =>
        Object.assign((_: Context, hint?: DataType) => operand(context, hint), operand);
      return fn.build(operands.map(always), context);
    },
  };
}

/** For a function whose generated code stops at a null operand, where Spark's interpreter may go on. */
export function lazyInCode(fn: SqlFunction): SqlFunction {
  return {
    ...fn,
    build: (operands, context) =>
      context.isInterpreted
        ? eager(fn).build(operands, { ...context, fail: context.giveUp })
        : fn.build(operands, context),
  };
}

/** One function before that major release of Spark, and another from it. */
export function changedIn(major: number, before: SqlFunction, after: SqlFunction): SqlFunction {
  return {
    ...after,
    build: (operands, context) =>
      (context.release.isBefore(major) ? before : after).build(operands, context),
  };
}

const MOST_LOWERINGS_KEPT = 1000;

/**
 * For a lowering that needs some operands, such as a pattern, to be constants. Where one varies by
 * row, the evaluator lowers the function afresh for each value that it meets.
 */
export function withConstants(
  isNeeded: (at: number) => boolean,
  gives: DataType,
  build: Lowering,
): Lowering {
  return (values, context) => {
    const needed = values.filter((_, at) => isNeeded(at)).map(known);
    if (needed.includes(null)) return nullOf(gives);
    if (!needed.includes(undefined)) return build(values, context);
    const lowered = new Map<string, (...data: readonly Datum[]) => Datum>();
    return rowWise(values, gives, context, (data) => {
      const key = JSON.stringify(data.filter((_, at) => isNeeded(at)).map(String));
      const run =
        lowered.get(key) ??
        asFunction(
          values.map(({ type }) => type),
          context,
          (parameters, inner) =>
            build(
              parameters.map((each, at) => (isNeeded(at) ? constantOf(each.type, data[at]) : each)),
              inner,
            ),
        );
      if (lowered.size < MOST_LOWERINGS_KEPT) lowered.set(key, run);
      return run(...data);
    });
  };
}

/** As `typed`, where the operands after the first say what is done to it. */
export function ofFirst(
  takes: readonly DataType[],
  gives: DataType,
  build: Lowering,
  arity?: Arity,
): SqlFunction {
  return typed(
    takes,
    withConstants((at) => at > 0, gives, build),
    arity,
  );
}

/** An operand's type, with the datum that stands for a value of it. */
export interface Kind<T> {
  readonly type: DataType;
  readonly isOptional?: boolean;
  readonly datum?: T;
}

export const STRING: Kind<string> = { type: types.string };
export const BINARY: Kind<Uint8Array> = { type: types.binary };
export const INT: Kind<number> = { type: types.integer };
export const LONG: Kind<bigint> = { type: types.long };

export function optional<T>({ type }: Kind<T>): Kind<T | undefined> {
  return { type, isOptional: true };
}

type Data<Kinds> = { readonly [At in keyof Kinds]: Kinds[At] extends Kind<infer T> ? T : never };
/** The same function in the plan's own operations, for the operands for which there is such a form. */
type Shortcut = (values: readonly Value[], context: Context) => Value | undefined;

/** A function that the evaluator runs row by row, and that gives null where an operand is null. */
export function byRow<const Kinds extends readonly Kind<unknown>[]>(
  kinds: Kinds,
  gives: DataType,
  run: (data: Data<Kinds>, session: Session) => Datum,
  shortcut?: Shortcut,
): SqlFunction;
export function byRow(
  kinds: readonly Kind<unknown>[],
  gives: DataType,
  run: (data: never, session: Session) => Datum,
  shortcut?: Shortcut,
): SqlFunction {
  const build: Lowering = (values, context) => {
    if (values.some(({ missing }) => ops.is(missing, 1))) return nullOf(gives);
    return (
      shortcut?.(values, context) ??
      rowWise(values, gives, context, (data) => Reflect.apply(run, undefined, [data, context]))
    );
  };
  return typed(
    kinds.map(({ type }) => type),
    build,
    { least: kinds.filter(({ isOptional }) => !isOptional).length },
  );
}

/** Whether each of these operands that is given is the same in every row. */
export function areKnown(...values: readonly (Value | undefined)[]): boolean {
  return values.every((value) => !value || known(value) !== undefined);
}

export function applied(fn: SqlFunction, values: readonly Value[], context: Context): Value {
  return fn.build(
    values.map((value) => () => value),
    context,
  );
}

/** Bytes as they are, and anything else as the UTF-8 of its text. */
export function bytesOf(value: Value, context: Context): Value {
  return value.type.kind === "binary"
    ? value
    : cast(cast(value, types.string, context), types.binary, context);
}

export function bufferOf(bytes: Datum): Buffer {
  return bytes instanceof Uint8Array ? Buffer.from(bytes) : Buffer.from(String(bytes));
}

/** The `try_` form of a function: null where that throws in ANSI mode. Its operands still can throw. */
export function tried(fn: SqlFunction): SqlFunction {
  const build: Lowering = (values, context) =>
    attempted(context, (inner) => applied(fn, values, inner));
  return fn.takes ? typed(fn.takes, build, fn) : strict(fn.least, fn.most, build);
}
