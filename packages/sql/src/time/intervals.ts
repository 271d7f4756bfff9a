/** Sums and differences of dates, timestamps and intervals. */

import { type Datum, floorModulo, itemsOf, type Node, ops } from "@pipeport/plan";
import { type DataType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { commonType } from "../coercion.js";
import { type Context, type Session, strictly, throwsIf } from "../context.js";
import { UNTIL_NULL } from "../order.js";
import { inRange, wrapped } from "../rounding.js";
import { fail, rowWise } from "../rows/row-wise.js";
import { bigOf, divided, inIntegral, tenTo } from "../rows/whole-numbers.js";
import type { Lowering, Overload } from "../tree.js";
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
import { anyMissing, nullable, type Value, valued } from "../value.js";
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

/** The overload with its two operands the other way round. Spark evaluates them so, too. */
function turned({ takes = [], gives, lower }: Overload): Overload {
  return {
    takes: [takes[1], takes[0]],
    gives,
    order: { ...UNTIL_NULL, isReversed: true },
    lower: ([a, b], context) => lower([b, a], context, []),
  };
}

/** `a + b`, or with a sign of -1 `a - b`. Undefined where neither is a time or an interval. */
export function timeSum(
  a: DataType,
  b: DataType,
  sign: 1 | -1,
  session: Session,
): Overload | undefined {
  if (![a, b].some((type) => isTime(type) || isInterval(type))) return undefined;
  if (isInterval(a) && (isInterval(b) || isNullType(b))) {
    const gives = commonType(a, b, "union", session);
    return {
      takes: [a, gives],
      gives,
      lower: ([x, y], context) => intervalSum(x, y, sign, context),
    };
  }
  if (isInterval(b)) return plusInterval(a, b, sign, session);
  if (sign > 0 && isNullType(b) && session.flags.has("addsNullAsDuration"))
    return plusInterval(a, DURATION, sign, session);
  if (a.kind === "date" && (isIntegral(b) || (isNullType(b) && sign > 0))) {
    const lower: Lowering = ([date, days]) => {
      const later = wrapped(ops.add(date.value, ops.multiply(days.value, sign)), types.integer);
      return valued(a, later, anyMissing([date, days]));
    };
    return { takes: [a, types.integer], gives: a, lower };
  }
  if (sign < 0) return timeDifference(a, b, session);
  const other = isTime(a) ? undefined : timeSum(b, a, sign, session);
  return other && turned(other);
}

function timeDifference(a: DataType, b: DataType, session: Session): Overload {
  if (session.flags.has("hasOnlyCalendarIntervals"))
    throw new Unsupported("a difference of two times, which had another type before Spark 3.2");
  const type = [a, b].find((each) => "isLocal" in each) ?? commonType(a, b, "comparison", session);
  const takes = [type, type];
  if (type.kind !== "date")
    return { takes, gives: DURATION, lower: ([x, y], context) => elapsed(y, x, context) };
  const lower: Lowering = ([x, y], context) => {
    const seconds = ops.multiply(ops.subtract(x.value, y.value), SECONDS_IN_DAY);
    return timeOf(DAYS, seconds, ZERO, anyMissing([x, y]), context);
  };
  return { takes, gives: DAYS, lower };
}

/** By the clocks of the zone, so a day is 24 hours even where they change. */
export function elapsed(start: Value, end: Value, context: Context): Value {
  const seconds = ops.subtract(clockOf(end, context), clockOf(start, context));
  const micros = ops.subtract(microsOf(end, context), microsOf(start, context));
  return timeOf(DURATION, seconds, micros, anyMissing([start, end]), context);
}

function intervalSum(a: Value, b: Value, sign: number, context: Context): Value {
  const [{ type }, missing] = [b, anyMissing([a, b])];
  const [x, y] = [spanOf(a, 1, context), spanOf(b, sign, context)];
  if (isMonths(type)) {
    const months = inRange(ops.add(x.months, y.months), types.integer, strictly(context));
    return valued(type, months, missing);
  }
  if (!isDuration(type))
    throw new Unsupported("a sum of two intervals that have both months and days");
  const ofDays = ops.multiply(ops.add(x.days, y.days), SECONDS_IN_DAY);
  const seconds = ops.add(ofDays, ops.add(x.seconds, y.seconds));
  return timeOf(type, seconds, ops.add(x.micros, y.micros), missing, context);
}

export function negatedInterval(interval: Value, context: Context): Value {
  return intervalSum(valued(interval.type, ZERO, ops.FALSE), interval, -1, context);
}

function plusInterval(
  start: DataType,
  interval: DataType,
  sign: number,
  session: Session,
): Overload {
  if (start.kind === "date" && (isMonths(interval) || isSameType(interval, DAYS))) {
    const lower: Lowering = ([date, by], context) =>
      plusDays(date, spanOf(by, sign, context), anyMissing([date, by]), context);
    return { gives: start, lower };
  }
  const type = start.kind === "timestamp" ? start : types.timestamp;
  const isCalendar =
    isSameType(interval, CALENDAR_INTERVAL) || session.flags.has("hasOnlyCalendarIntervals");
  const staysDate = start.kind === "date" && isCalendar;
  const gives = staysDate || start.kind === "string" ? start : type;
  const lower: Lowering = ([time, by], context) => {
    const [span, missing] = [spanOf(by, sign, context), anyMissing([time, by])];
    const later = plusSpan(time, span, missing, context);
    if (staysDate && context.ansi) {
      const hasClock = ops.isNonZero(ops.add(ops.multiply(span.seconds, 1e6), span.micros));
      throwsIf(context, ops.and(hasClock, ops.not(missing)), "adds hours or less to a date");
    }
    return cast(later, gives, context);
  };
  return { takes: [type, interval], gives, lower };
}

export function plusDays(
  date: Value,
  { months = ZERO, days = ZERO }: Span,
  missing: Node,
  context: Context,
): Value {
  const later = plusMonths(date.value, months, context.flags.has("hasOldCalendarSums"));
  const moved = inRange(later, types.integer, strictly(context));
  return nullable(types.date, wrapped(ops.add(moved, days), types.integer), missing);
}

export function plusSpan(time: Value, span: Span, missing: Node, context: Context): Value {
  const { months = ZERO, days = ZERO, seconds = ZERO, micros = ZERO } = span;
  let instant = secondsOf(time);
  const move = (later: (day: Node) => Node): void => {
    const clock = clockOf(valued(time.type, instant, missing), context);
    const midnight = ops.multiply(later(daysOf(clock)), SECONDS_IN_DAY);
    const local = ops.add(midnight, floorModulo(clock, SECONDS_IN_DAY));
    instant = toInstant(local, zoneOf(time.type, context), context, instant);
  };
  if (!ops.is(months, 0))
    move((day) => plusMonths(day, months, context.flags.has("hasOldCalendarSums")));
  if (context.flags.has("hasOldCalendarSums"))
    instant = ops.add(instant, ops.multiply(days, SECONDS_IN_DAY));
  else if (!ops.is(days, 0)) move((day) => ops.add(day, days));
  const fraction = ops.add(microsOf(time, context), micros);
  return timeOf(time.type, ops.add(instant, seconds), fraction, missing, context);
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

/** An interval times a number, in either order. Undefined for any other operands. */
export function intervalProduct(a: DataType, b: DataType): Overload | undefined {
  if (isInterval(a)) return scaledInterval(a, b, false);
  const other = scaledInterval(b, a, false);
  return other && turned(other);
}

/** An interval times a number, or divided by one. Undefined for any other operands. */
export function scaledInterval(a: DataType, b: DataType, divides: boolean): Overload | undefined {
  if (!isMonths(a) && !isDuration(a)) return undefined;
  const factor = isNumeric(b) ? b : types.double;
  const [gives, holder] = isMonths(a) ? [MONTHS, types.integer] : [DURATION, types.long];
  const unit = tenTo(factor.kind === "decimal" ? factor.scale : 0);
  const scaled = ([size, by]: readonly Datum[]): bigint => {
    if (divides && Number(by) === 0) fail("it divides by zero");
    const [over, under] = isFloating(factor) ? [] : divides ? [unit, bigOf(by)] : [bigOf(by), unit];
    if (over !== undefined && under !== undefined) return divided(bigOf(size) * over, under, "up");
    const result = divides ? Number(size) / Number(by) : Number(size) * Number(by);
    if (!Number.isFinite(result)) fail("the interval is NaN or infinite");
    return BigInt(Math.sign(result) * Math.round(Math.abs(result)));
  };
  const lower: Lowering = (values, context) =>
    rowWise(values, gives, context, (data) => inIntegral(scaled(data), holder, { ansi: true }));
  return { takes: [a, factor], gives, lower };
}
