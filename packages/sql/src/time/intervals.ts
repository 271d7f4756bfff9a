/** Sums and differences of dates, timestamps and intervals. */
import { floorModulo, itemsOf, type Node, ops } from "@pipeport/plan";
import { type DataType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { commonType } from "../coercion.js";
import { inRange, wrapped } from "../rounding.js";
import { fail, rowWise } from "../rows/row-wise.js";
import { bigOf, divided, inIntegral, tenTo } from "../rows/whole-numbers.js";
import {
  CALENDAR_INTERVAL,
  DURATION,
  intervalType,
  isDuration,
  isFloating,
  isMonths,
  isNullType,
  isSameType,
  isTime,
  MONTHS,
} from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  type Context,
  nullable,
  nullOf,
  throwsIf,
  type Value,
  valued,
} from "../value.js";
import { plusMonths } from "./calendar.js";
import {
  clockOf,
  daysOf,
  microsOf,
  SECONDS_IN_DAY,
  secondsOf,
  timeOf,
  toInstant,
  zoneOf,
} from "./moment.js";

const ZERO = ops.constant(0);
const DAYS = intervalType("day");

/** Months and days go by the calendar, and the rest by the clock. Each is a whole number. */
export interface Span {
  readonly months?: Node;
  readonly days?: Node;
  readonly seconds?: Node;
  readonly micros?: Node;
}

export function isInterval(type: DataType): boolean {
  return isMonths(type) || isDuration(type) || isSameType(type, CALENDAR_INTERVAL);
}

/** `a + b`, or with a sign of -1 `a - b`. Undefined where neither is a time or an interval. */
export function timeSum(a: Value, b: Value, sign: 1 | -1, context: Context): Value | undefined {
  const isTemporal = ({ type }: Value): boolean => isTime(type) || isInterval(type);
  if (!isTemporal(a) && !isTemporal(b)) return undefined;
  const missing = anyMissing([a, b]);
  if (isInterval(a.type) && (isInterval(b.type) || isNullType(b.type)))
    return intervalSum(a, b, sign, context);
  if (isInterval(b.type)) return plusInterval(a, b, sign, context);
  if (sign > 0 && isNullType(b.type) && !context.release.isBefore(4, 1))
    return plusInterval(a, nullOf(DURATION), sign, context);
  if (
    sign > 0 &&
    (isInterval(a.type) || a.type.kind !== "date") &&
    (isTime(b.type) || isInterval(a.type))
  ) {
    return isTime(a.type) ? undefined : timeSum(b, a, sign, context);
  }
  if (a.type.kind === "date" && (isIntegral(b.type) || (isNullType(b.type) && sign > 0))) {
    const days = cast(b, types.integer, context).value;
    return valued(
      types.date,
      wrapped(ops.add(a.value, ops.multiply(days, sign)), types.integer),
      missing,
    );
  }
  if (sign > 0) return undefined;
  if (context.release.isBefore(3, 2))
    throw new Unsupported("a difference of two times, which had another type before Spark 3.2");
  const local = [a.type, b.type].find((each) => "isLocal" in each);
  const type = local ?? commonType(a.type, b.type, "comparison", context);
  const [x, y] = [a, b].map((value) => cast(value, type, context));
  if (type.kind !== "date") return elapsed(y, x, context);
  return timeOf(
    DAYS,
    ops.multiply(ops.subtract(x.value, y.value), SECONDS_IN_DAY),
    ZERO,
    anyMissing([x, y]),
    context,
  );
}

/** By the clocks of the zone, so a day is 24 hours even where they change. */
export function elapsed(start: Value, end: Value, context: Context): Value {
  const seconds = ops.subtract(clockOf(end, context), clockOf(start, context));
  const micros = ops.subtract(microsOf(end, context), microsOf(start, context));
  return timeOf(DURATION, seconds, micros, anyMissing([start, end]), context);
}

function intervalSum(a: Value, b: Value, sign: number, context: Context): Value {
  const type = commonType(a.type, b.type, "union", context);
  const [x, y, missing] = [
    spanOf(a, 1, context),
    spanOf(cast(b, type, context), sign, context),
    anyMissing([a, b]),
  ];
  if (isMonths(type))
    return valued(
      type,
      inRange(ops.add(x.months, y.months), types.integer, { ...context, ansi: true }),
      missing,
    );
  if (!isDuration(type))
    throw new Unsupported("a sum of two intervals that have both months and days");
  const seconds = ops.add(
    ops.multiply(ops.add(x.days, y.days), SECONDS_IN_DAY),
    ops.add(x.seconds, y.seconds),
  );
  return timeOf(type, seconds, ops.add(x.micros, y.micros), missing, context);
}

export function negatedInterval(interval: Value, context: Context): Value {
  return intervalSum(valued(interval.type, ZERO, ops.FALSE), interval, -1, context);
}

function plusInterval(given: Value, interval: Value, sign: number, context: Context): Value {
  const span = spanOf(interval, sign, context);
  const missing = anyMissing([given, interval]);
  const isCalendar = isSameType(interval.type, CALENDAR_INTERVAL);
  if (given.type.kind === "date" && (isMonths(interval.type) || isSameType(interval.type, DAYS))) {
    return plusDays(given, span, missing, context);
  }
  const type = given.type.kind === "timestamp" ? given.type : types.timestamp;
  const time = cast(given, type, context);
  const later = plusSpan(time, span, ops.or(missing, time.missing), context);
  // Before Spark 3.2 every interval was of the calendar's kind, and a date stayed a date.
  const staysDate = given.type.kind === "date" && (isCalendar || context.release.isBefore(3, 2));
  if (staysDate && context.ansi) {
    const hasClock = ops.isNonZero(ops.add(ops.multiply(span.seconds, 1e6), span.micros));
    throwsIf(context, ops.and(hasClock, ops.not(missing)), "it adds hours or less to a date");
  }
  return staysDate || given.type.kind === "string" ? cast(later, given.type, context) : later;
}

export function plusDays(
  date: Value,
  { months = ZERO, days = ZERO }: Span,
  missing: Node,
  context: Context,
): Value {
  const moved = inRange(
    plusMonths(date.value, months, context.release.isBefore(3)),
    types.integer,
    { ...context, ansi: true },
  );
  return nullable(types.date, wrapped(ops.add(moved, days), types.integer), missing);
}

export function plusSpan(time: Value, span: Span, missing: Node, context: Context): Value {
  const { months = ZERO, days = ZERO, seconds = ZERO, micros = ZERO } = span;
  let instant = secondsOf(time);
  const move = (later: (day: Node) => Node): void => {
    const clock = clockOf(valued(time.type, instant, missing), context);
    const local = ops.add(
      ops.multiply(later(daysOf(clock)), SECONDS_IN_DAY),
      floorModulo(clock, SECONDS_IN_DAY),
    );
    instant = toInstant(local, zoneOf(time.type, context), context, instant);
  };
  if (!ops.is(months, 0)) move((day) => plusMonths(day, months, context.release.isBefore(3)));
  // Spark 2 takes every day to be 24 hours.
  if (context.release.isBefore(3)) instant = ops.add(instant, ops.multiply(days, SECONDS_IN_DAY));
  else if (!ops.is(days, 0)) move((day) => ops.add(day, days));
  return timeOf(
    time.type,
    ops.add(instant, seconds),
    ops.add(microsOf(time, context), micros),
    missing,
    context,
  );
}

function spanOf(interval: Value, sign: number, context: Context): Required<Span> {
  const signed = (node: Node): Node => (sign > 0 ? node : ops.subtract(0, node));
  if (isMonths(interval.type))
    return { months: signed(interval.value), days: ZERO, seconds: ZERO, micros: ZERO };
  if (isDuration(interval.type)) {
    const days = ops.truncate(ops.divide(interval.value, SECONDS_IN_DAY));
    const seconds = ops.subtract(secondsOf(interval), ops.multiply(days, SECONDS_IN_DAY));
    return {
      months: ZERO,
      days: signed(ops.add(days, 0)),
      seconds: signed(seconds),
      micros: signed(microsOf(interval, context)),
    };
  }
  const [months, days, rest] = [types.integer, types.integer, DURATION].map((type, at) =>
    rowWise([interval], type, context, ([parts]) => itemsOf(parts)[at]),
  );
  return {
    months: signed(months.value),
    days: signed(days.value),
    seconds: signed(secondsOf(rest)),
    micros: signed(microsOf(rest, context)),
  };
}

/** An interval times a number, or divided by one. Undefined for any other operands. */
export function scaledInterval(
  a: Value,
  b: Value,
  divides: boolean,
  context: Context,
): Value | undefined {
  if (!divides && isInterval(b.type) && !isInterval(a.type))
    return scaledInterval(b, a, false, context);
  if (!isMonths(a.type) && !isDuration(a.type)) return undefined;
  const factor = isNumeric(b.type) ? b : cast(b, types.double, context);
  const [type, holder] = isMonths(a.type) ? [MONTHS, types.integer] : [DURATION, types.long];
  const unit = tenTo(factor.type.kind === "decimal" ? factor.type.scale : 0);
  return rowWise([a, factor], type, context, ([size, by]) => {
    if (divides && Number(by) === 0) fail();
    if (!isFloating(factor.type)) {
      const [over, under] = divides ? [unit, bigOf(by)] : [bigOf(by), unit];
      return inIntegral(divided(bigOf(size) * over, under, "up"), holder, { ansi: true });
    }
    const result = divides ? Number(size) / Number(by) : Number(size) * Number(by);
    if (!Number.isFinite(result)) fail();
    return inIntegral(BigInt(Math.sign(result) * Math.round(Math.abs(result))), holder, {
      ansi: true,
    });
  });
}
