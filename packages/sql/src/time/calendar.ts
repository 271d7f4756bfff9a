/** Days since 1970-01-01, by the Gregorian calendar. */

import { civilDate, firstOfMonth, floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";

export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(
    " ",
  );
export const DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export function dateOf(year: Node, month: Node, day: Node): { node: Node; exists: Node } {
  const node = ops.add(firstOfMonth(year, month), ops.subtract(day, 1));
  const next = firstOfMonth(year, ops.add(month, 1));
  const isInMonth = ops.and(ops.atLeast(day, 1), ops.less(node, next));
  return { node, exists: ops.and(isBetween(month, 1, 12), isInMonth) };
}

export function isBetween(x: Node, least: number, most: number): Node {
  return ops.and(ops.atLeast(x, least), ops.atMost(x, most));
}

export function secondsInto(hours: ops.Operand, minutes: ops.Operand, seconds: ops.Operand): Node {
  return ops.add(ops.multiply(ops.add(ops.multiply(hours, 60), minutes), 60), seconds);
}

/** 1970-01-01 was a Thursday. */
export function sinceMonday(days: Node): Node {
  return floorModulo(ops.add(days, 3), 7);
}

export function sinceNewYear(days: Node): Node {
  return ops.subtract(days, firstOfMonth(civilDate(days).year, 1));
}

/** An ISO week belongs to the year in which its Thursday is. */
export function thursdayOf(days: Node): Node {
  return ops.add(ops.subtract(days, sinceMonday(days)), 3);
}

export function quarterOf(days: Node): Node {
  return floorDivide(ops.add(civilDate(days).month, 2), 3);
}

export function monthStart(days: Node, monthsLater: ops.Operand = 0): Node {
  const { year, month } = civilDate(days);
  return firstOfMonth(year, ops.add(month, monthsLater));
}

export function isLastOfMonth(days: Node): Node {
  return ops.equal(ops.add(days, 1), monthStart(days, 1));
}

/** A day that the later month lacks becomes its last. With `keepsLast`, so does a last day. */
export function plusMonths(days: Node, months: Node, keepsLast = false): Node {
  if (ops.is(months, 0)) return days;
  const same = ops.add(monthStart(days, months), ops.subtract(civilDate(days).day, 1));
  const last = ops.subtract(monthStart(days, ops.add(months, 1)), 1);
  const isLast = ops.or(ops.greater(same, last), keepsLast ? isLastOfMonth(days) : ops.FALSE);
  return ops.choose(isLast, last, same);
}

/** Months since the year 0. */
export function monthsOf(days: Node): Node {
  const { year, month } = civilDate(days);
  return ops.add(ops.multiply(year, 12), month);
}

/** As a plain number, for a row-wise function. Undefined where there is no such date. */
export function dayNumber(year: number, month: number, day: number): number | undefined {
  const { node, exists } = dateOf(ops.constant(year), ops.constant(month), ops.constant(day));
  return ops.is(exists, 1) && node.kind === "constant" ? Number(node.value) : undefined;
}
