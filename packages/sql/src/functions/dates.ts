/** Sums and differences of dates and times. */

import { civilDate, floorModulo, type Node, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { type Context, missingOr, unsupportedIf } from "../context.js";
import { rounded, wrapped } from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, divided } from "../rows/whole-numbers.js";
import { TIME_UNIT } from "../syntax/parse-expression.js";
import { DAY_NAMES, isLastOfMonth, monthStart, monthsOf, sinceMonday } from "../time/calendar.js";
import { elapsed, plusDays, plusSpan, type Span } from "../time/intervals.js";
import {
  clockOf,
  daysOf,
  microsOf,
  SECONDS_IN_DAY,
  secondsOf,
  toInstant,
  zoneOf,
} from "../time/moment.js";
import type { Lowering, Typed } from "../tree.js";
import { UNIT_SIZES } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  fixedText,
  isTrue,
  known,
  nullable,
  required,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { reaches, withExactFallback } from "../wide.js";
import { ofDate, timestampType } from "./date-fields.js";
import {
  type Builtin,
  type FunctionTable,
  generic,
  ofFirst,
  type Typing,
  typed,
} from "./function.js";

const { date, integer, long, string, timestamp } = types;
const dateAdd = ofTwo([date, integer], date, ops.add);
const dateDiff = ofTwo([date, date], integer, ops.subtract);

export const DATES: FunctionTable = {
  last_day: ofDate((days) => ops.subtract(monthStart(days, 1), 1), date),
  next_day: ofFirst([date, string], date, ([{ value, missing }, name], context) => {
    const given = fixedText(name).toUpperCase();
    const target = DAY_NAMES.findIndex((each) =>
      [2, 3, 9].some((length) => each.slice(0, length).toUpperCase() === given),
    );
    if (target < 0)
      return nullable(date, value, missingOr(context, missing, ops.TRUE, "names no weekday"));
    const skipped = floorModulo(ops.subtract(target + 6, sinceMonday(value)), 7);
    return valued(date, ops.add(ops.add(value, 1), skipped), missing);
  }),
  datediff: dateDiff,
  date_diff: dateDiff,
  date_add: dateAdd,
  dateadd: dateAdd,
  date_sub: ofTwo([date, integer], date, ops.subtract),
  add_months: typed([date, integer], date, ([start, months], context) =>
    plusDays(start, { months: months.value }, anyMissing([start, months]), context),
  ),
  months_between: typed([timestamp, timestamp, types.boolean], types.double, monthsBetween, {
    minArgs: 2,
  }),
  timestampadd: generic(3, 3, ([given, , start], typing) => {
    const [unit, gives] = [unitIn(given, typing), timestampType(start)];
    const lower: Lowering = ([, count, time], context) => {
      const [span, missing] = [spanOf(unit, count.value), anyMissing([count, time])];
      const isWide = span.micros ? reaches(span.micros, 2 ** 53) : ops.FALSE;
      unsupportedIf(context, ops.and(isWide, ops.not(missing)), "adds 2^53 microseconds or more");
      return plusSpan(time, span, missing, context);
    };
    return {
      takes: [string, typing.flags.has("hasLongIntervals") ? long : integer, gives],
      gives,
      lower,
    };
  }),
  timestampdiff: generic(3, 3, ([given], typing) => {
    const unit = unitIn(given, typing);
    const lower: Lowering = ([, start, end], context) => unitsBetween(unit, start, end, context);
    return { takes: [string, timestamp, timestamp], gives: long, lower };
  }),
};

function unitIn(given: Typed, typing: Typing): string {
  const unit = String(required(typing.constantOf(given), "a unit")).toLowerCase();
  if (TIME_UNIT.test(unit)) return unit;
  throw new Unsupported(`the unit ${unit} of time`);
}

function ofTwo(
  takes: readonly DataType[],
  type: DataType,
  build: (a: Node, b: Node) => Node,
): Builtin {
  return typed(takes, type, ([a, b], context) => {
    const result = valued(type, wrapped(build(a.value, b.value), integer), anyMissing([a, b]));
    const isShort = known(b) !== undefined && Math.abs(Number(known(b))) < 1e9;
    return type === date && !isShort ? nearEnough(result, context) : result;
  });
}

/** Spark's arithmetic on a date overflows near the limits of an integer. */
export function nearEnough(day: Value, context: Context): Value {
  unsupportedIf(context, reaches(day.value, 2e9), "gives a date that is millions of years off");
  return day;
}

/** Whole where both are the same day of their months, or the last. Else a month has 31 days. */
function monthsBetween(values: Values, context: Context): Value {
  const [later, earlier] = values.slice(0, 2).map((time) => {
    const days = daysOf(clockOf(time, context));
    const clock = ops.multiply(days, SECONDS_IN_DAY);
    const midnight = toInstant(clock, zoneOf(timestamp, context), context);
    const ofDay = ops.subtract(secondsOf(time), midnight);
    const seconds = ops.add(ops.multiply(civilDate(days).day, SECONDS_IN_DAY), ofDay);
    return { days, seconds };
  });
  const months = ops.subtract(monthsOf(later.days), monthsOf(earlier.days));
  const isWhole = ops.or(
    ops.equal(civilDate(later.days).day, civilDate(earlier.days).day),
    ops.and(isLastOfMonth(later.days), isLastOfMonth(earlier.days)),
  );
  const fraction = ops.divide(ops.subtract(later.seconds, earlier.seconds), 31 * SECONDS_IN_DAY);
  const fine = ops.add(months, fraction);
  const short = ops.divide(ops.math("floor", ops.add(ops.multiply(fine, 1e8), 0.5)), 1e8);
  const rounds = values[2] ? isTrue(values[2]) : ops.TRUE;
  const node = ops.choose(isWhole, months, ops.choose(rounds, short, fine));
  return nullable(types.double, node, anyMissing(values));
}

const MONTHS_IN: Readonly<Record<string, number>> = { year: 12, quarter: 3, month: 1 };
const SECONDS_IN: Readonly<Record<string, number>> = {
  ...UNIT_SIZES,
  week: 7 * SECONDS_IN_DAY,
  dayofyear: SECONDS_IN_DAY,
};
const MICROS_IN: Readonly<Record<string, number>> = { millisecond: 1000, microsecond: 1 };

function spanOf(unit: string, count: Node): Span {
  if (unit in MONTHS_IN) return { months: ops.multiply(count, MONTHS_IN[unit]) };
  if (unit in MICROS_IN) return { micros: ops.multiply(count, MICROS_IN[unit]) };
  const days = SECONDS_IN[unit] / SECONDS_IN_DAY;
  return days >= 1
    ? { days: ops.multiply(count, days) }
    : { seconds: ops.multiply(count, SECONDS_IN[unit]) };
}

/** The whole units from one time to another, by the clocks of the zone. */
function unitsBetween(unit: string, start: Value, end: Value, context: Context): Value {
  const missing = anyMissing([start, end]);
  const [from, to] = [start, end].map((time) => clockOf(time, context));
  const micros = ops.subtract(microsOf(end, context), microsOf(start, context));
  if (unit in MICROS_IN)
    return microsAsLong(elapsed(start, end, context), MICROS_IN[unit], "down", context);
  // Half a second stands for any fraction: it is enough to tell whether a unit is complete.
  const nudge = ops.multiply(ops.clamp(micros, -1, 1), 0.5);
  if (!(unit in MONTHS_IN)) {
    const count = ops.truncate(
      ops.divide(ops.add(ops.subtract(to, from), nudge), SECONDS_IN[unit]),
    );
    return nullable(long, count, missing);
  }
  const [first, last] = [from, to].map(daysOf);
  const apart = ops.subtract(floorModulo(to, SECONDS_IN_DAY), floorModulo(from, SECONDS_IN_DAY));
  const ofDay = ops.add(apart, nudge);
  // Java first takes off the day that is not complete.
  const short = ops.subtract(
    ops.indicator(ops.and(ops.less(last, first), ops.greater(ofDay, 0))),
    ops.indicator(ops.and(ops.greater(last, first), ops.less(ofDay, 0))),
  );
  const packed = (days: Node): Node =>
    ops.add(ops.multiply(monthsOf(days), 32), civilDate(days).day);
  const span = ops.subtract(packed(ops.add(last, short)), packed(first));
  const months = ops.divide(span, 32 * MONTHS_IN[unit]);
  return nullable(long, ops.truncate(months), missing);
}

/** A time or a duration as a long, in units of so many microseconds. */
export function microsAsLong(
  time: Value,
  unit: number,
  rounding: "floor" | "down",
  context: Context,
): Value {
  const ofSeconds = ops.multiply(secondsOf(time), 1e6 / unit);
  const units = ops.add(ofSeconds, ops.divide(microsOf(time, context), unit));
  return withExactFallback(
    context,
    { rows: reaches(units, unit === 1 ? 2 ** 53 : 2 ** 43) },
    () => valued(long, rounded(units, 0, rounding), time.missing),
    (exact) =>
      rowWise([time], long, exact, ([micros]) => divided(bigOf(micros), BigInt(unit), rounding)),
  );
}
