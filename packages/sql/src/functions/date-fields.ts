/** The fields of dates and times, and the starts of their units. */

import { civilDate, firstOfMonth, floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import type { Context } from "../context.js";
import { bigOf } from "../rows/whole-numbers.js";
import { monthStart, quarterOf, sinceMonday, sinceNewYear, thursdayOf } from "../time/calendar.js";
import { formatted } from "../time/format.js";
import {
  atClock,
  clockOf,
  daysOf,
  microsOf,
  SECONDS_IN_DAY,
  secondsOf,
  timeOf,
  toInstant,
  zoneOf,
} from "../time/moment.js";
import type { Overload, Typed } from "../tree.js";
import { isDuration, isMonths } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { fixedText, nullOf, required, text, type Value, valued } from "../value.js";
import {
  amended,
  type Builtin,
  type FunctionTable,
  generic,
  ofFirst,
  rowByRow,
  typed,
  withConstants,
} from "./function.js";

const { date, integer, string, timestamp } = types;
const ZERO = ops.constant(0);

const year = ofDate((days) => civilDate(days).year);
const quarter = ofDate(quarterOf);
const month = ofDate((days) => civilDate(days).month);
const week = ofDate((days) => ops.add(floorDivide(sinceNewYear(thursdayOf(days)), 7), 1));
const day = ofDate((days) => civilDate(days).day);
const dayOfWeek = ofDate((days) => ops.add(floorModulo(ops.add(days, 4), 7), 1));
const dayOfYear = ofDate((days) => ops.add(sinceNewYear(days), 1));
const [hour, minute, second] = [ofClock(3600, SECONDS_IN_DAY), ofClock(60, 3600), ofClock(1, 60)];
const SECONDS: DataType = { kind: "decimal", precision: 8, scale: 6 };
/** What `extract` takes, under each of its names. */
const FIELDS: readonly (readonly [RegExp, Builtin])[] = [
  [/^(years?|y|yrs?)$/, year],
  [/^yearofweek$/, ofDate((days) => civilDate(thursdayOf(days)).year)],
  [/^(quarter|qtr)$/, quarter],
  [/^(months?|mons?)$/, month],
  [/^(weeks?|w)$/, week],
  [/^(days?|d)$/, day],
  [/^(dayofweek|dow)$/, dayOfWeek],
  [/^(dayofweek|dow)_iso$/, ofDate((days) => ops.add(sinceMonday(days), 1))],
  [/^doy$/, dayOfYear],
  [/^(hours?|h|hrs?)$/, hour],
  [/^(minutes?|m|mins?)$/, minute],
  [
    /^(seconds?|s|secs?)$/,
    ofTime(SECONDS, (time, context) => {
      const whole = ops.multiply(floorModulo(clockOf(time, context), 60), 1e6);
      const micros = ops.add(whole, microsOf(time, context));
      return valued(SECONDS, ops.divide(micros, 1e6), time.missing);
    }),
  ],
];

const extract = generic(2, 2, ([field, source], typing) => {
  const given = typing.constantOf(field);
  if (given === null) return { gives: types.double, lower: () => nullOf(types.double) };
  const name = String(required(given, "a field's name")).toLowerCase();
  const part = FIELDS.find(([names]) => names.test(name))?.[1];
  if (!part) throw new Unsupported(`the field ${name} of a time`);
  const isInterval = isMonths(source.type) || isDuration(source.type);
  const {
    takes = [],
    gives,
    lower,
  } = isInterval ? intervalField(part) : part.overload([source], typing);
  return {
    takes: [undefined, ...takes],
    gives,
    lower: ([, time], context) => lower([time], context, []),
  };
});

export const DATE_FIELDS: FunctionTable = {
  year,
  quarter,
  month,
  weekofyear: week,
  day,
  dayofmonth: day,
  dayofweek: dayOfWeek,
  dayofyear: dayOfYear,
  weekday: ofDate(sinceMonday),
  dayname: nameOf("EEE"),
  monthname: nameOf("MMM"),
  hour,
  minute,
  second,
  extract,
  date_part: extract,
  datepart: extract,
  trunc: ofFirst([date, string], date, ([{ value, missing }, unit]) => {
    const start = startOf(value, fixedText(unit));
    return start ? valued(date, start, missing) : nullOf(date);
  }),
  date_trunc: typed(
    [string, timestamp],
    timestamp,
    withConstants(
      (at) => at === 0,
      timestamp,
      ([unit, time], context) => truncated(time, fixedText(unit), context),
    ),
  ),
};

export function ofDate(build: (days: Node) => Node, type: DataType = integer): Builtin {
  return typed([date], type, ([{ value, missing }]) => valued(type, build(value), missing));
}

function nameOf(pattern: string): Builtin {
  return typed([date], string, ([{ value }]) =>
    text(
      formatted(pattern, {
        clock: ops.multiply(value, SECONDS_IN_DAY),
        micros: () => ZERO,
        offset: () => ZERO,
      }),
    ),
  );
}

/** What an operand is cast to, where a timestamp of either kind will do. */
export function timestampType({ type }: Typed): DataType {
  return type.kind === "timestamp" ? type : timestamp;
}

export function ofTime(gives: DataType, build: (time: Value, context: Context) => Value): Builtin {
  const fn = typed([timestamp], gives, ([time], context) => build(time, context));
  return amended(fn, (_, [time]) => ({ takes: [timestampType(time)] }));
}

function ofClock(unit: number, period: number): Builtin {
  return ofTime(integer, (time, context) =>
    valued(integer, floorDivide(floorModulo(clockOf(time, context), period), unit), time.missing),
  );
}

function intervalField(part: Builtin): Overload {
  const counting = (gives: DataType, size: number, period?: number): Overload => ({
    gives,
    lower([{ value, missing }]) {
      const whole = ops.truncate(ops.divide(value, size));
      return valued(gives, period ? ops.remainder(whole, period) : whole, missing);
    },
  });
  if (part === year || part === day) return counting(integer, part === year ? 12 : SECONDS_IN_DAY);
  if (part === month) return counting(types.byte, 1, 12);
  if (part === hour) return counting(types.byte, 3600, 24);
  if (part === minute) return counting(types.byte, 60, 60);
  return rowByRow(SECONDS, ([micros]) => bigOf(micros) % 60_000_000n);
}

function startOf(days: Node, unit: string): Node | undefined {
  const { year, month } = civilDate(days);
  if (/^(year|yyyy|yy)$/i.test(unit)) return firstOfMonth(year, 1);
  if (/^quarter$/i.test(unit))
    return firstOfMonth(year, ops.subtract(month, floorModulo(ops.subtract(month, 1), 3)));
  if (/^(month|mon|mm)$/i.test(unit)) return monthStart(days);
  return /^week$/i.test(unit) ? ops.subtract(days, sinceMonday(days)) : undefined;
}

function truncated(time: Value, unit: string, context: Context): Value {
  const [seconds, { missing }] = [secondsOf(time), time];
  if (/^microsecond$/i.test(unit)) return time;
  if (/^second$/i.test(unit)) return valued(timestamp, seconds, missing);
  if (/^millisecond$/i.test(unit)) {
    const micros = ops.multiply(floorDivide(microsOf(time, context), 1000), 1000);
    return timeOf(timestamp, seconds, micros, missing, context);
  }
  const clock = clockOf(time, context);
  const size = { minute: 60, hour: 3600, day: SECONDS_IN_DAY, dd: SECONDS_IN_DAY }[
    unit.toLowerCase()
  ];
  if (typeof size === "number") {
    const start = ops.multiply(floorDivide(clock, size), size);
    const instant = toInstant(start, zoneOf(timestamp, context), context, seconds);
    return valued(timestamp, instant, missing);
  }
  const start = startOf(daysOf(clock), unit);
  return start
    ? atClock(timestamp, ops.multiply(start, SECONDS_IN_DAY), ZERO, missing, context)
    : nullOf(timestamp);
}
