/** The fields of dates and times, and the starts of their units. */

import { civilDate, firstOfMonth, floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { rowWise } from "../rows/row-wise.js";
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
import { isDuration, isMonths } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { type Context, fixedText, known, nullOf, text, type Value, valued } from "../value.js";
import {
  applied,
  type FunctionTable,
  neverFolded,
  ofFirst,
  type SqlFunction,
  settledBy,
  strict,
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
const FIELDS: readonly (readonly [RegExp, SqlFunction])[] = [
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
    ofTime((time, context) => {
      const micros = ops.add(
        ops.multiply(floorModulo(clockOf(time, context), 60), 1e6),
        microsOf(time, context),
      );
      return valued(SECONDS, ops.divide(micros, 1e6), time.missing);
    }),
  ],
];

const extract = strict(2, 2, ([field, source], context) => {
  if (known(field) === null) return nullOf(types.double);
  const name = fixedText(field, "a field's name").toLowerCase();
  const part = FIELDS.find(([names]) => names.test(name))?.[1];
  if (!part) throw new Unsupported(`the field ${name} of a time`);
  return isMonths(source.type) || isDuration(source.type)
    ? intervalField(part, source, context)
    : applied(part, [source], context);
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
  trunc: settledBy(
    1,
    ofFirst([date, string], date, ([{ value, missing }, unit]) => {
      const start = startOf(value, fixedText(unit));
      return start ? valued(date, start, missing) : nullOf(date);
    }),
  ),
  date_trunc: settledBy(
    0,
    neverFolded(
      typed(
        [string, timestamp],
        withConstants(
          (at) => at === 0,
          timestamp,
          ([unit, time], context) => truncated(time, fixedText(unit), context),
        ),
      ),
    ),
  ),
};

export function ofDate(build: (days: Node) => Node, type: DataType = integer): SqlFunction {
  return typed([date], ([{ value, missing }]) => valued(type, build(value), missing));
}

function nameOf(pattern: string): SqlFunction {
  return typed([date], ([{ value }]) =>
    text(
      formatted(pattern, {
        clock: ops.multiply(value, SECONDS_IN_DAY),
        micros: () => ZERO,
        offset: () => ZERO,
      }),
    ),
  );
}

/** A timestamp of either kind. */
export function asTimestamp(value: Value, context: Context): Value {
  return value.type.kind === "timestamp" ? value : cast(value, timestamp, context);
}

export function ofTime(build: (time: Value, context: Context) => Value): SqlFunction {
  return {
    least: 1,
    most: 1,
    takes: [timestamp],
    build: ([time], context) => build(asTimestamp(time(context, timestamp), context), context),
  };
}

function ofClock(unit: number, period: number): SqlFunction {
  return ofTime((time, context) =>
    valued(integer, floorDivide(floorModulo(clockOf(time, context), period), unit), time.missing),
  );
}

function intervalField(part: SqlFunction, source: Value, context: Context): Value {
  const { value, missing } = source;
  const whole = (size: number): Node => ops.truncate(ops.divide(value, size));
  if (part === year || part === day)
    return valued(integer, whole(part === year ? 12 : SECONDS_IN_DAY), missing);
  const [size, period] =
    part === month ? [1, 12] : part === hour ? [3600, 24] : part === minute ? [60, 60] : [];
  if (size && period) return valued(types.byte, ops.remainder(whole(size), period), missing);
  return rowWise([source], SECONDS, context, ([micros]) => bigOf(micros) % 60_000_000n);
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
    return timeOf(
      timestamp,
      seconds,
      ops.multiply(floorDivide(microsOf(time, context), 1000), 1000),
      missing,
      context,
    );
  }
  const clock = clockOf(time, context);
  const size = { minute: 60, hour: 3600, day: SECONDS_IN_DAY, dd: SECONDS_IN_DAY }[
    unit.toLowerCase()
  ];
  if (typeof size === "number") {
    return valued(
      timestamp,
      toInstant(
        ops.multiply(floorDivide(clock, size), size),
        zoneOf(timestamp, context),
        context,
        seconds,
      ),
      missing,
    );
  }
  const start = startOf(daysOf(clock), unit);
  return start
    ? atClock(timestamp, ops.multiply(start, SECONDS_IN_DAY), ZERO, missing, context)
    : nullOf(timestamp);
}
