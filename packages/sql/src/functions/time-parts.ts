/** Dates, times and intervals that are made from their parts. */

import { floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import { type DataType, LOCAL_TIMESTAMP, types } from "@pipeport/table";
import { type Context, missingOr, strictly, unsupportedIf, within } from "../context.js";
import { inRange } from "../rounding.js";
import { failOrNull, rowWise } from "../rows/row-wise.js";
import { bigOf } from "../rows/whole-numbers.js";
import { dateOf, isBetween, secondsInto } from "../time/calendar.js";
import { MAX_SECONDS, SECONDS_IN_DAY, timeOf, toInstant, zoneOf } from "../time/moment.js";
import { CALENDAR_INTERVAL, DURATION, MONTHS } from "../types.js";
import { anyMissing, nullable, nullOf, type Value, type Values, valued } from "../value.js";
import { reaches } from "../wide.js";
import {
  type Builtin,
  type FunctionTable,
  type PlainLowering,
  tried,
  typed,
  withConstants,
} from "./function.js";
import { zoneIn } from "./timestamps.js";

const { date, integer, string, timestamp } = types;
const SECONDS: DataType = { kind: "decimal", precision: 18, scale: 6 };

const [makeInstant, makeLocal] = [timestamp, LOCAL_TIMESTAMP].map(making);
const INTERVAL_PARTS = [...new Array<DataType>(6).fill(integer), SECONDS];
const makeInterval = typed(INTERVAL_PARTS, CALENDAR_INTERVAL, calendarInterval, { minArgs: 0 });

export const TIMES_FROM_PARTS = {
  make_date: typed([integer, integer, integer], date, (parts, context) => {
    const { node, exists } = dateOf(parts[0].value, parts[1].value, parts[2].value);
    const isDate = ops.and(exists, isBetween(parts[0].value, -999_999_999, 999_999_999));
    const missing = missingUnless(isDate, parts, context);
    const inner = strictly(within(context, ops.not(missing)));
    return nullable(date, inRange(node, integer, inner), missing);
  }),
  make_timestamp: makeInstant,
  make_timestamp_ltz: makeInstant,
  make_timestamp_ntz: makeLocal,
  try_make_timestamp: tried(makeInstant),
  try_make_timestamp_ltz: tried(makeInstant),
  try_make_timestamp_ntz: tried(makeLocal),
  make_interval: makeInterval,
  try_make_interval: tried(makeInterval),
  make_ym_interval: typed(
    [integer, integer],
    MONTHS,
    (parts, context) => {
      const [years = 0, months = 0] = parts.map(({ value }) => value);
      const inner = within(strictly(context), ops.not(anyMissing(parts)));
      const checked = (node: Node): Node => inRange(node, integer, inner);
      const total = checked(ops.add(checked(ops.multiply(years, 12)), months));
      return valued(MONTHS, total, anyMissing(parts));
    },
    { minArgs: 0 },
  ),
  make_dt_interval: typed(
    [integer, integer, integer, SECONDS],
    DURATION,
    (parts, context) => {
      const [days = 0, hours = 0, minutes = 0, seconds = 0] = parts.map(({ value }) => value);
      unsupportedIf(context, reaches(ops.constant(seconds), 1e9), "has a thousand million seconds");
      const whole = secondsInto(ops.add(ops.multiply(days, 24), hours), minutes, 0);
      const micros = ops.math("rint", ops.multiply(seconds, 1e6));
      return timeOf(DURATION, whole, micros, anyMissing(parts), context);
    },
    { minArgs: 0 },
  ),
} satisfies FunctionTable;

function missingUnless(exists: Node, parts: Values, context: Context): Node {
  return missingOr(context, anyMissing(parts), ops.not(exists), "names no such date or time");
}

function making(type: DataType): Builtin {
  const takes = [...new Array<DataType>(5).fill(integer), { ...SECONDS, precision: 16 }, string];
  const build: PlainLowering = (parts, context) => {
    const [year, month, day, hours, minutes, seconds] = parts.map(({ value }) => value);
    const mayWrap = ops.and(reaches(seconds, 2 ** 31 / 1e6), ops.not(anyMissing(parts)));
    unsupportedIf(context, mayWrap, "has so many seconds that Spark may wrap them");
    const days = dateOf(year, month, day);
    const isMinute = ops.and(isBetween(hours, 0, 23), isBetween(minutes, 0, 59));
    const isClock = ops.and(isMinute, isBetween(seconds, 0, 60));
    const zone = parts[6]
      ? zoneIn(parts[6], ops.not(anyMissing(parts)), context)
      : zoneOf(type, context);
    const exists = ops.and(days.exists, isClock, isBetween(year, -999_999_999, 999_999_999));
    const missing = missingUnless(exists, parts, context);
    if (!zone) return nullOf(type);
    const micros = ops.math("rint", ops.multiply(seconds, 1e6));
    const ofDay = secondsInto(hours, minutes, floorDivide(micros, 1e6));
    const clock = ops.add(ops.multiply(days.node, SECONDS_IN_DAY), ofDay);
    const inner = within(context, ops.not(missing));
    unsupportedIf(inner, reaches(clock, MAX_SECONDS), "is beyond the range of timestamps");
    return timeOf(type, toInstant(clock, zone, inner), floorModulo(micros, 1e6), missing, inner);
  };
  const arity = { minArgs: 6, maxArgs: "isLocal" in type ? 6 : 7 };
  const lower = withConstants((at) => at === 6, type, build);
  return typed(takes, type, lower, arity);
}

function calendarInterval(parts: Values, context: Context): Value {
  return rowWise(parts, CALENDAR_INTERVAL, context, (data) => {
    const [years = 0n, months = 0n, weeks = 0n, days = 0n, hours = 0n, minutes = 0n, micros = 0n] =
      data.map(bigOf);
    const sums = [years * 12n, years * 12n + months, weeks * 7n, weeks * 7n + days];
    const rest = (hours * 60n + minutes) * 60_000_000n + micros;
    if (sums.some((sum) => BigInt.asIntN(32, sum) !== sum) || BigInt.asIntN(64, rest) !== rest)
      return failOrNull(context, "the interval overflows");
    return [Number(sums[1]), Number(sums[3]), rest];
  });
}
