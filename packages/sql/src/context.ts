/** Where an expression stands while it is lowered, and the rows that it turns away. */

import { type Details, type Node, ops } from "@pipeport/plan";
import { describeType, sessionZone, UTC, type Zone } from "@pipeport/table";
import type { Flag } from "./dialects/flags.js";
import type { Scope } from "./scope.js";
import { unless, type Value } from "./value.js";

/** The settings under which a statement runs. */
export interface Session {
  /** Whether overflow, division by zero and bad casts throw. */
  readonly ansi: boolean;
  readonly flags: ReadonlySet<Flag>;
}

export interface Fault extends Details {
  readonly rows: Node;
  readonly reason: string;
  /** Whether pipeport has no answer. Otherwise the engine throws. */
  readonly isUnsupported: boolean;
}

export interface Context extends Session {
  /** The expression, as it is written. */
  readonly text: string;
  /** Whether it is run on each item of an array. */
  readonly isInFold?: boolean;
  /** The session's. Asking for it says that the answer hangs on it. */
  zone(): Zone;
  /** The rows in which it is evaluated at all: a branch that is not taken cannot throw. */
  when(): Node;
  report(fault: Fault): void;
}

export function contextIn(scope: Scope, { ansi, flags }: Session, text = ""): Context {
  return {
    ansi,
    flags,
    text,
    when: () => ops.TRUE,
    zone() {
      if (scope.timeZone !== undefined) return sessionZone(scope.timeZone);
      scope.needsTimeZone("reads a timestamp in the session's time zone");
      return UTC;
    },
    report({ rows, reason, isUnsupported, shows }) {
      if (isUnsupported) scope.unsupported(rows, reason, { shows });
      else scope.reject(rows, reason, { shows });
    },
  };
}

/** Makes a flag only if it is asked for, so that a long CASE takes no quadratic time. */
export function lazily(make: () => Node): () => Node {
  let flag: Node | undefined;
  return () => {
    flag ??= make();
    return flag;
  };
}

export function within(context: Context, condition: Node): Context {
  if (ops.is(condition, 1)) return context;
  return { ...context, when: lazily(() => ops.and(context.when(), condition)) };
}

/** For what cannot fail, or is only looked at. */
export function quietly(context: Context): Context {
  return { ...context, report() {} };
}

export function strictly(context: Context): Context {
  return { ...context, ansi: true };
}

/** `cause` follows the expression, as "divides by zero" does. */
export function throwsIf(context: Context, rows: Node, cause: string, shown?: Details): void {
  raise(context, { rows, reason: cause, isUnsupported: false, ...shown });
}

/** As `throwsIf`, for the rows to which pipeport cannot give the engine's answer. */
export function unsupportedIf(context: Context, rows: Node, cause: string, shown?: Details): void {
  raise(context, { rows, reason: cause, isUnsupported: true, ...shown });
}

function raise(context: Context, fault: Fault): void {
  if (ops.is(fault.rows, 0)) return;
  const rows = ops.and(context.when(), fault.rows);
  if (!ops.is(rows, 0))
    context.report({ ...fault, rows, reason: `${context.text} ${fault.reason}` });
}

/** A fault that throws in ANSI mode and gives null otherwise. Gives the rows that become null. */
export function failsIf(context: Context, rows: Node, cause: string): Node {
  if (!context.ansi) return rows;
  throwsIf(context, rows, cause);
  return ops.FALSE;
}

/** As `failsIf`, for the rows that are not `missing` already. Gives all those that are null. */
export function missingOr(context: Context, missing: Node, rows: Node, cause: string): Node {
  return ops.or(missing, failsIf(context, ops.and(rows, ops.not(missing)), cause));
}

export function unlessOverflow(given: Value, rows: Node, context: Context): Value {
  return unless(failsIf(context, rows, `does not fit a ${describeType(given.type)}`), given);
}

/** The value under ANSI's rules, with null for each row on which those throw. */
export function attempted(context: Context, lower: (strict: Context) => Value): Value {
  const thrown: Node[] = [];
  const report = (fault: Fault): void => {
    if (fault.isUnsupported) context.report(fault);
    else thrown.push(fault.rows);
  };
  const result = lower({ ...strictly(context), report });
  return unless(ops.or(...thrown), result);
}
