/** The ways in which an entry of the table of functions is made. */

import { type Datum, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { attempted, type Context, type Session } from "../context.js";
import type { Order } from "../order.js";
import { asFunction } from "../rows/lambda.js";
import { type RowFunction, rowWise } from "../rows/row-wise.js";
import type { Expression } from "../syntax/syntax.js";
import type { Lowering, Operands, Overload, Typed } from "../tree.js";
import { misplaced } from "../types.js";
import { constantOf, known, nullOf, type Value, type Values } from "../value.js";
import type { Exactly } from "../wide.js";

export interface Typing extends Session {
  /** What an operand is, once it is cast to `type`, if that is the same in every row. */
  constantOf(operand: Typed, type?: DataType): Datum | undefined;
}

interface Arity {
  readonly minArgs: number;
  readonly maxArgs: number;
}

export interface Builtin extends Arity {
  /** The types that its operands are cast to, where it has one set of them. The last one repeats. */
  readonly takes?: readonly DataType[];
  /** The default is `takes`. */
  readonly hints?: Hints;
  /** Where the operand after these is a lambda, the types that can be handed to it. */
  parameters?(before: Operands): readonly DataType[] | undefined;
  overload(operands: Operands, typing: Typing): Overload;
}

/**
 * Says what type an input with no schema is likely to have, as the operand after some others.
 * `spelled` has an entry for each operand: its type, where it is a literal or a cast.
 */
export type Hints = (
  spelled: readonly (DataType | undefined)[],
) => (before: Operands) => DataType | undefined;

/** A function that is another way to write something. */
export interface Macro extends Arity {
  expand(operands: readonly Expression[]): Expression;
}

export type SqlFunction = Builtin | Macro;
export type FunctionTable = Readonly<Record<string, SqlFunction>>;

export function macro(minArgs: number, maxArgs: number, expand: Macro["expand"]): Macro {
  return { minArgs, maxArgs, expand };
}

/** A function whose types follow from those of its operands. */
export function generic(minArgs: number, maxArgs: number, overload: Builtin["overload"]): Builtin {
  return { minArgs, maxArgs, overload };
}

export const same = <T>(given: T): T => given;

export function takenAt(takes: readonly DataType[] | undefined, at: number): DataType | undefined {
  return takes?.[Math.min(at, takes.length - 1)];
}

/** The default for either count is the number of types. */
type Options = Partial<Arity> & Pick<Overload, "order">;

/** A function of operands that are cast to the given types. */
export function typed(
  takes: readonly DataType[],
  gives: DataType,
  lower: Lowering,
  { minArgs = takes.length, maxArgs = takes.length, order }: Options = {},
): Builtin {
  const overload = (operands: Operands): Overload => ({
    takes: operands.map((_, at) => takenAt(takes, at)),
    gives,
    order,
    lower,
  });
  return { minArgs, maxArgs, takes, overload };
}

type Amendment = (own: Overload, operands: Operands, typing: Typing) => Partial<Overload>;

/** The function with a change to each of its overloads. */
export function amended(fn: Builtin, amend: Amendment): Builtin {
  return {
    ...fn,
    overload(operands, typing) {
      const own = fn.overload(operands, typing);
      return { ...own, ...amend(own, operands, typing) };
    },
  };
}

export function ordered(order: Order, fn: Builtin): Builtin {
  return amended(fn, () => ({ order }));
}

/** The `try_` form of a function: null where that throws in ANSI mode. Its operands still can throw. */
export function tried(fn: Builtin): Builtin {
  return amended(fn, ({ lower }) => ({
    lower: (values, context) => attempted(context, (inner) => lower(values, inner, [])),
  }));
}

/** Spark has these for bytes too, and then gives bytes. */
export function textOnly(fn: Builtin): Builtin {
  return amended(fn, (_, operands) => {
    const bytes = operands.find(({ type }) => type.kind === "binary");
    if (bytes) throw misplaced(bytes.type, "a string");
    return {};
  });
}

export type PlainLowering = (values: Values, context: Context) => Value;

const MAX_LOWERINGS_KEPT = 1000;

/**
 * For a lowering that needs some operands, such as a pattern, to be constants. Where one varies by
 * row, the evaluator lowers the function afresh for each value that it meets.
 */
export function withConstants(
  isNeeded: (at: number) => boolean,
  gives: DataType,
  lower: PlainLowering,
): PlainLowering {
  return (values, context) => {
    const needed = values.filter((_, at) => isNeeded(at)).map(known);
    if (needed.includes(null)) return nullOf(gives);
    if (!needed.includes(undefined)) return lower(values, context);
    const loweredFor = (data: readonly Datum[]): ((...data: readonly Datum[]) => Datum) =>
      asFunction(
        values.map(({ type }) => type),
        context,
        (parameters, inner) =>
          lower(
            parameters.map((each, at) => (isNeeded(at) ? constantOf(each.type, data[at]) : each)),
            inner,
          ),
      );
    const lowered = new Map<string, ReturnType<typeof loweredFor>>();
    return rowWise(values, gives, context, (data) => {
      const key = JSON.stringify(data.filter((_, at) => isNeeded(at)).map(String));
      const run = lowered.get(key) ?? loweredFor(data);
      if (lowered.size < MAX_LOWERINGS_KEPT) lowered.set(key, run);
      return run(...data);
    });
  };
}

/** As `typed`, where the operands after the first say what is done to it. */
export function ofFirst(
  takes: readonly DataType[],
  gives: DataType,
  lower: PlainLowering,
  options?: Options,
): Builtin {
  const withOthersFixed = withConstants((at) => at > 0, gives, lower);
  return typed(takes, gives, withOthersFixed, options);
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
/** The same function in the plan's own operations. `exactly` gives it row by row. */
type Shortcut = (values: Values, context: Context, exactly: Exactly) => Value | undefined;

/** A function that the evaluator runs row by row, and that gives null where an operand is null. */
export function byRow<const Kinds extends readonly Kind<unknown>[]>(
  kinds: Kinds,
  gives: DataType,
  run: (data: Data<Kinds>, session: Session) => Datum,
  shortcut?: Shortcut,
): Builtin;
export function byRow(
  kinds: readonly Kind<unknown>[],
  gives: DataType,
  run: (data: never, session: Session) => Datum,
  shortcut?: Shortcut,
): Builtin {
  const inSession =
    (session?: Session): RowFunction =>
    (data) =>
      Reflect.apply(run, undefined, [data, session]);
  // One that takes no session stays one function, so that ANSI mode is seen to leave it as it is.
  const inAnySession = run.length < 2 ? inSession() : undefined;
  const lower: Lowering = (values, context) => {
    if (values.some(({ missing }) => ops.is(missing, 1))) return nullOf(gives);
    const exactly = (inner: Context): Value =>
      rowWise(values, gives, inner, inAnySession ?? inSession(inner));
    return shortcut?.(values, context, exactly) ?? exactly(context);
  };
  const minArgs = kinds.filter(({ isOptional }) => !isOptional).length;
  const takes = kinds.map(({ type }) => type);
  return typed(takes, gives, lower, { minArgs });
}

/** As `byRow`, for operands whose types are not fixed. */
export function rowByRow(
  gives: DataType,
  run: (data: readonly Datum[], session: Session) => Datum,
): Overload {
  return {
    gives,
    lower: (values, context) => rowWise(values, gives, context, (data) => run(data, context)),
  };
}

/** A function of bytes as they are, or else of the UTF-8 of a text. */
export function ofBytes(gives: DataType, run: (bytes: Buffer) => Datum): Builtin {
  const ofData: RowFunction = ([bytes]) => run(bufferOf(bytes));
  return generic(1, 1, ([{ type }]) => ({
    takes: [type.kind === "binary" ? type : types.string],
    gives,
    lower: (values, context) => rowWise(values, gives, context, ofData),
  }));
}

export function bufferOf(bytes: Datum): Buffer {
  return bytes instanceof Uint8Array ? Buffer.from(bytes) : Buffer.from(String(bytes));
}
