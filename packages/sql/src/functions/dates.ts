/** The fields of dates and times, and sums and differences of them. */

import { civilDate, firstOfMonth, floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { castEach } from "../coercion.js";
import { rounded, wrapped } from "../rounding.js";
import { infallible, rowWise } from "../rows/row-wise.js";
import { bigOf, divided } from "../rows/whole-numbers.js";
import { TIME_UNIT } from "../syntax/parse-expression.js";
import {
  DAY_NAMES,
  isLastOfMonth,
  monthStart,
  monthsOf,
  quarterOf,
  sinceMonday,
  sinceNewYear,
  thursdayOf,
} from "../time/calendar.js";
import { formatted } from "../time/format.js";
import { elapsed, plusDays, plusSpan, type Span } from "../time/intervals.js";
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
import { isDuration, isMonths, UNIT_SIZES } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  type Context,
  failsIf,
  fixedText,
  givesUpIf,
  isTrue,
  known,
  nullable,
  nullOf,
  text,
  type Value,
  valued,
  within,
} from "../value.js";
import { reaches, withDetour } from "../wide.js";
import {
  applied,
  type FunctionTable,
  neverFolded,
  ofFirst,
  type SqlFunction,
  strict,
  typed,
  withConstants,
} from "./function.js";

const { date, integer, long, string, timestamp } = types;
const ZERO = ops.constant(0);

const year = ofDate((days) => civilDate(days).year);
const quarter = ofDate(quarterOf);
const month = ofDate((days) => civilDate(days).month);
const week = ofDate((days) => ops.add(floorDivide(sinceNewYear(thursdayOf(days)), 7), 1));
const day = ofDate((days) => civilDate(days).day);
const dayOfWeek = ofDate((days) => ops.add(floorModulo(ops.add(days, 4), 7), 1));
const dayOfYear = ofDate((days) => ops.add(sinceNewYear(days), 1));
const [hour, minute, second] = [ofClock(3600, SECONDS_IN_DAY), ofClock(60, 3600), ofClock(1, 60)];
const dateAdd = ofTwo([date, integer], date, ops.add);
const dateDiff = ofTwo([date, date], integer, ops.subtract);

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

export const DATES: FunctionTable = {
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
  last_day: ofDate((days) => ops.subtract(monthStart(days, 1), 1), date),
  next_day: ofFirst([date, string], date, ([{ value, missing }, name], context) => {
    const given = fixedText(name).toUpperCase();
    const target = DAY_NAMES.findIndex((each) =>
      [2, 3, 9].some((length) => each.slice(0, length).toUpperCase() === given),
    );
    if (target < 0)
      return nullable(
        date,
        value,
        ops.or(missing, failsIf(context, ops.not(missing), `${given} is no day of the week`)),
      );
    return valued(
      date,
      ops.add(ops.add(value, 1), floorModulo(ops.subtract(target + 6, sinceMonday(value)), 7)),
      missing,
    );
  }),
  datediff: dateDiff,
  date_diff: dateDiff,
  date_add: dateAdd,
  dateadd: dateAdd,
  date_sub: ofTwo([date, integer], date, ops.subtract),
  add_months: typed([date, integer], ([start, months], context) =>
    plusDays(start, { months: months.value }, anyMissing([start, months]), context),
  ),
  months_between: typed([timestamp, timestamp, types.boolean], monthsBetween, { least: 2 }),
  trunc: truncating(
    1,
    ofFirst([date, string], date, ([{ value, missing }, unit]) => {
      const start = startOf(value, fixedText(unit));
      return start ? valued(date, start, missing) : nullOf(date);
    }),
  ),
  date_trunc: truncating(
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
  timestampadd: strict(3, 3, ([unit, count, start], context) => {
    const amount = cast(count, context.release.isBefore(4) ? integer : long, context);
    const time = asTimestamp(start, within(context, ops.not(amount.missing)));
    return plusSpan(time, spanOf(unitIn(unit), amount.value), anyMissing([amount, time]), context);
  }),
  timestampdiff: strict(3, 3, ([unit, ...ends], context) => {
    const [start, end] = castEach(ends, [timestamp, timestamp], context);
    return unitsBetween(unitIn(unit), start, end, context);
  }),
};

function unitIn(given: Value): string {
  const unit = fixedText(given).toLowerCase();
  if (TIME_UNIT.test(unit)) return unit;
  throw new Unsupported(`the unit ${unit} of time`);
}

function ofDate(build: (days: Node) => Node, type: DataType = integer): SqlFunction {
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

function ofTwo(
  takes: readonly DataType[],
  type: DataType,
  build: (a: Node, b: Node) => Node,
): SqlFunction {
  return typed(takes, ([a, b], context) => {
    const result = valued(type, wrapped(build(a.value, b.value), integer), anyMissing([a, b]));
    const isShort = known(b) !== undefined && Math.abs(Number(known(b))) < 1e9;
    return type === date && !isShort ? nearEnough(result, context) : result;
  });
}

/** Spark's arithmetic on a date overflows near the limits of an integer. */
export function nearEnough(day: Value, context: Context): Value {
  givesUpIf(context, reaches(day.value, 2e9), "a date is millions of years off");
  return day;
}

/** A timestamp of either kind. */
export function asTimestamp(value: Value, context: Context): Value {
  return value.type.kind === "timestamp" ? value : cast(value, timestamp, context);
}

function ofTime(build: (time: Value, context: Context) => Value): SqlFunction {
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

/** Whole where both are the same day of their months, or the last. Else a month has 31 days. */
function monthsBetween(values: readonly Value[], context: Context): Value {
  const [later, earlier] = values.slice(0, 2).map((time) => {
    const days = daysOf(clockOf(time, context));
    const midnight = toInstant(
      ops.multiply(days, SECONDS_IN_DAY),
      zoneOf(timestamp, context),
      context,
    );
    const seconds = ops.add(
      ops.multiply(civilDate(days).day, SECONDS_IN_DAY),
      ops.subtract(secondsOf(time), midnight),
    );
    return { days, seconds };
  });
  const months = ops.subtract(monthsOf(later.days), monthsOf(earlier.days));
  const isWhole = ops.or(
    ops.equal(civilDate(later.days).day, civilDate(earlier.days).day),
    ops.and(isLastOfMonth(later.days), isLastOfMonth(earlier.days)),
  );
  const fine = ops.add(
    months,
    ops.divide(ops.subtract(later.seconds, earlier.seconds), 31 * SECONDS_IN_DAY),
  );
  const short = ops.divide(ops.math("floor", ops.add(ops.multiply(fine, 1e8), 0.5)), 1e8);
  const node = ops.choose(
    isWhole,
    months,
    ops.choose(values[2] ? isTrue(values[2]) : ops.TRUE, short, fine),
  );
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
    return nullable(
      long,
      ops.truncate(ops.divide(ops.add(ops.subtract(to, from), nudge), SECONDS_IN[unit])),
      missing,
    );
  }
  const [first, last] = [from, to].map(daysOf);
  const ofDay = ops.add(
    ops.subtract(floorModulo(to, SECONDS_IN_DAY), floorModulo(from, SECONDS_IN_DAY)),
    nudge,
  );
  // Java first takes off the day that is not complete.
  const short = ops.subtract(
    ops.indicator(ops.and(ops.less(last, first), ops.greater(ofDay, 0))),
    ops.indicator(ops.and(ops.greater(last, first), ops.less(ofDay, 0))),
  );
  const packed = (days: Node): Node =>
    ops.add(ops.multiply(monthsOf(days), 32), civilDate(days).day);
  const months = ops.divide(
    ops.subtract(packed(ops.add(last, short)), packed(first)),
    32 * MONTHS_IN[unit],
  );
  return nullable(long, ops.truncate(months), missing);
}

/** A time or a duration as a long, in units of so many microseconds. */
export function microsAsLong(
  time: Value,
  unit: number,
  rounding: "floor" | "down",
  context: Context,
): Value {
  const units = ops.add(
    ops.multiply(secondsOf(time), 1e6 / unit),
    ops.divide(microsOf(time, context), unit),
  );
  return withDetour(
    context,
    { rows: reaches(units, unit === 1 ? 2 ** 53 : 2 ** 43) },
    () => valued(long, rounded(units, 0, rounding), time.missing),
    (exact) =>
      rowWise([time], long, exact, ([micros]) => divided(bigOf(micros), BigInt(unit), rounding)),
  );
}

/** Given a constant unit that is none, Spark does not evaluate the time. */
function truncating(unitAt: number, fn: SqlFunction): SqlFunction {
  return {
    ...fn,
    build(operands, context) {
      if (known(operands[unitAt](infallible(context), string)) === undefined)
        return fn.build(operands, context);
      const quiet = fn.build(operands, infallible(context));
      return ops.is(quiet.missing, 1) ? quiet : fn.build(operands, context);
    },
  };
}
