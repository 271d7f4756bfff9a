/** The parts of a time, which is in seconds since 1970. Each is NaN for a null. */

import {
  civilDate,
  firstOfMonth,
  floorDivide,
  floorModulo,
  type Node,
  ops,
  perNode,
  regex,
} from "@pipeport/plan";
import type { Scope } from "../scope.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

const daysOf = perNode((time) => floorDivide(time, DAY));
const dateOf = (time: Node): ReturnType<typeof civilDate> => civilDate(daysOf(time));

/** From 0 for Monday. */
const weekday = (time: Node): Node => floorModulo(ops.add(daysOf(time), 3), 7);

/** A week belongs to the year of its Thursday. */
const thursdayOf = perNode((time) => ops.add(ops.subtract(daysOf(time), weekday(time)), 3));

function sinceNewYear(days: Node): Node {
  return ops.subtract(days, firstOfMonth(civilDate(days).year, 1));
}

function monthLength(year: Node, month: Node): Node {
  return ops.subtract(firstOfMonth(year, ops.add(month, 1)), firstOfMonth(year, month));
}

const daysInMonth = (time: Node): Node => monthLength(dateOf(time).year, dateOf(time).month);

export const ON_TIMES: Readonly<Record<string, (time: Node) => Node>> = {
  year: (time) => dateOf(time).year,
  month: (time) => dateOf(time).month,
  day: (time) => dateOf(time).day,
  hour: (time) => floorModulo(floorDivide(time, HOUR), 24),
  minute: (time) => floorModulo(floorDivide(time, MINUTE), 60),
  second: (time) => floorModulo(ops.math("floor", time), 60),
  quarter: (time) => floorDivide(ops.add(dateOf(time).month, 2), 3),
  weekday,
  day_of_year: (time) => ops.add(sinceNewYear(daysOf(time)), 1),
  days_in_month: daysInMonth,
  iso_year: (time) => civilDate(thursdayOf(time)).year,
  iso_week: (time) => ops.add(floorDivide(sinceNewYear(thursdayOf(time)), 7), 1),
  is_month_start: (time) => ops.indicator(ops.equal(dateOf(time).day, 1)),
  is_month_end: (time) => ops.indicator(ops.equal(dateOf(time).day, daysInMonth(time))),
  is_leap_year: (time) =>
    ops.indicator(ops.equal(monthLength(dateOf(time).year, ops.constant(2)), 29)),
};

const ISO =
  "\\A(1[7-9]|2[01])\\d\\d-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])([ T]([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d)?\\z";

/** pandas guesses any other form from the first row of its batch. */
export function parsedTime(text: Node, scope: Scope): Node {
  const isIso = ops.matches(text, regex.withoutCaptures(regex.parseJavaPattern(ISO)));
  const padded = ops.choose(isIso, ops.join(text, " 00:00:00"), null);
  const [year, month, day, hour, minute, second] = [0, 5, 8, 11, 14, 17].map((start) =>
    ops.parse(ops.substring(padded, start, start === 0 ? 4 : 2)),
  );
  const isOdd = ops.or(
    ops.not(ops.or(isIso, ops.isNull(text))),
    ops.greater(day, monthLength(year, month)),
  );
  scope.unsupported(isOdd, "a time is not written as 2024-02-29 or 2024-02-29 13:05:00");
  const days = ops.add(firstOfMonth(year, month), ops.subtract(day, 1));
  const clock = ops.add(ops.add(ops.multiply(hour, HOUR), ops.multiply(minute, MINUTE)), second);
  return ops.add(ops.multiply(days, DAY), clock);
}
