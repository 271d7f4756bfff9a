/** Dates and times that are made from numbers or text, written as text, or moved between zones. */

import { quote } from "@pipeport/errors";
import { floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import {
  type DataType,
  isIntegral,
  LOCAL_TIMESTAMP,
  types,
  type Zone,
  zoneNamed,
} from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { type Context, failsIf, strictly, throwsIf, unsupportedIf, within } from "../context.js";
import { inRange } from "../rounding.js";
import { fail, failOrNull, rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, rescaled, tenTo } from "../rows/whole-numbers.js";
import { dateOf, isBetween, secondsInto } from "../time/calendar.js";
import { formatted } from "../time/format.js";
import {
  clockOf,
  MAX_SECONDS,
  microsOf,
  offsetAt,
  SECONDS_IN_DAY,
  secondsOf,
  timeOf,
  toInstant,
  toLocal,
  zoneOf,
} from "../time/moment.js";
import { parsed } from "../time/parse.js";
import type { Lowering, Overload } from "../tree.js";
import { CALENDAR_INTERVAL, DURATION, isTime, MONTHS } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  anyMissing,
  constantOf,
  fixedText,
  known,
  nullable,
  nullOf,
  text,
  type Value,
  valued,
} from "../value.js";
import { reaches, withExactFallback } from "../wide.js";
import { ofTime } from "./date-fields.js";
import { microsAsLong, nearEnough } from "./dates.js";
import {
  type Builtin,
  type FunctionTable,
  generic,
  type PlainLowering,
  tried,
  typed,
  withConstants,
} from "./function.js";

const { date, integer, long, string, timestamp } = types;
const USUAL = "yyyy-MM-dd HH:mm:ss";
const SECONDS: DataType = { kind: "decimal", precision: 18, scale: 6 };
const STRICT = { ansi: true };

const toTimestamp = reading(timestamp);
const toUnix: Builtin = {
  ...generic(1, 2, ([{ type }]) => ({ ...byPattern(type), gives: long, lower: unixSeconds })),
  hints: () => (before) => (before.length > 0 ? string : undefined),
};
const [makeInstant, makeLocal] = [timestamp, LOCAL_TIMESTAMP].map(making);
const makeInterval = typed(
  [...new Array<DataType>(6).fill(integer), SECONDS],
  CALENDAR_INTERVAL,
  calendarInterval,
  {
    minArgs: 0,
  },
);

export const TIMESTAMPS = {
  to_date: reading(date),
  try_to_date: tried(reading(date)),
  to_timestamp: toTimestamp,
  to_timestamp_ltz: toTimestamp,
  to_timestamp_ntz: reading(LOCAL_TIMESTAMP),
  try_to_timestamp: tried(toTimestamp),
  unix_timestamp: toUnix,
  to_unix_timestamp: toUnix,
  date_format: typed([timestamp, string], string, (values, context) => dateFormat(values, context)),
  from_unixtime: typed(
    [long, string],
    string,
    ([seconds, pattern = constantOf(string, USUAL)], context) => {
      unsupportedIf(
        context,
        reaches(seconds.value, MAX_SECONDS),
        "is beyond the range of timestamps",
      );
      return dateFormat([{ ...seconds, type: timestamp }, pattern], context);
    },
    { minArgs: 1 },
  ),
  unix_date: typed([date], integer, ([day]) => day),
  date_from_unix_date: typed([integer], date, ([days], context) => nearEnough(days, context)),
  unix_seconds: ofTime(long, (time) => valued(long, secondsOf(time), time.missing)),
  unix_millis: ofTime(long, (time, context) => microsAsLong(time, 1000, "floor", context)),
  unix_micros: ofTime(long, (time, context) => microsAsLong(time, 1, "floor", context)),
  timestamp_seconds: generic(1, 1, () => ({
    gives: timestamp,
    lower: ([seconds], context) => fromSeconds(seconds, context),
  })),
  timestamp_millis: typed([long], timestamp, ([count], context) => fromCount(count, 1000, context)),
  timestamp_micros: typed([long], timestamp, ([count], context) => fromCount(count, 1, context)),
  make_date: typed([integer, integer, integer], date, (parts, context) => {
    const { node, exists } = dateOf(parts[0].value, parts[1].value, parts[2].value);
    const missing = missingUnless(
      ops.and(exists, isBetween(parts[0].value, -999_999_999, 999_999_999)),
      parts,
      context,
    );
    return nullable(
      date,
      inRange(node, integer, strictly(within(context, ops.not(missing)))),
      missing,
    );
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
      return valued(
        MONTHS,
        checked(ops.add(checked(ops.multiply(years, 12)), months)),
        anyMissing(parts),
      );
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
      return timeOf(
        DURATION,
        whole,
        ops.math("rint", ops.multiply(seconds, 1e6)),
        anyMissing(parts),
        context,
      );
    },
    { minArgs: 0 },
  ),
  from_utc_timestamp: shifted(toLocal),
  to_utc_timestamp: shifted(toInstant),
  convert_timezone: generic(2, 3, (operands) => ({
    takes: [string, string, LOCAL_TIMESTAMP].slice(-operands.length),
    gives: LOCAL_TIMESTAMP,
    lower(values, context) {
      const [from, to, time] = values.length === 3 ? values : [sessionZoneName(context), ...values];
      return convertZone([time, from, to], context);
    },
  })),
  current_timezone: typed([], string, (_, context) => sessionZoneName(context)),
} satisfies FunctionTable;

function sessionZoneName(context: Context): Value {
  return constantOf(string, context.zone().id);
}

export const dateFormat: PlainLowering = withConstants(
  (at) => at === 1,
  string,
  ([time, pattern], inner) =>
    text(
      formatted(fixedText(pattern), {
        clock: clockOf(time, inner),
        micros: () => microsOf(time, inner),
        offset: () => offsetAt(secondsOf(time), zoneOf(time.type, inner), inner),
      }),
    ),
);

/** A date or a timestamp needs no pattern, and pays it no heed. */
function byPattern(given: DataType): Partial<Overload> {
  return isTime(given) ? { order: { probesFrom: 1 } } : { takes: [string, string] };
}

/** Spark divides its microseconds, and so rounds towards 1970. */
function unixSeconds(
  [given, pattern = constantOf(string, USUAL)]: readonly Value[],
  context: Context,
): Value {
  const time = read([given, pattern], timestamp, context);
  const isEarly = ops.less(time.value, 0);
  const hasFraction = ops.greater(microsOf(time, within(context, isEarly)), 0);
  const seconds = ops.add(secondsOf(time), ops.indicator(ops.and(isEarly, hasFraction)));
  return valued(long, seconds, time.missing);
}

function read(operands: readonly Value[], type: DataType, context: Context): Value {
  const [given] = operands;
  // A date is its midnight in the session's zone, and no time is moved to fit the type.
  if (isTime(given.type))
    return { ...(given.type.kind === "date" ? cast(given, timestamp, context) : given), type };
  const parse = withConstants(
    (at) => at === 1,
    type,
    ([source, own], inner) => parsed(source, fixedText(own), type, inner),
  );
  return parse(operands, context);
}

function reading(type: DataType): Builtin {
  const lower: Lowering = (values, context) => {
    const own = type.kind === "date" ? timestamp : type;
    return cast(values.length > 1 ? read(values, own, context) : values[0], type, context);
  };
  return {
    ...generic(1, 2, ([given, pattern]) => ({
      ...(pattern && byPattern(given.type)),
      gives: type,
      lower,
    })),
    hints:
      ({ length }) =>
      () =>
        length > 1 ? string : type,
  };
}

function missingUnless(exists: Node, parts: readonly Value[], context: Context): Node {
  const missing = anyMissing(parts);
  return ops.or(
    missing,
    failsIf(context, ops.not(ops.or(exists, missing)), "names no such date or time"),
  );
}

/** Undefined for a name that is no zone, on which Spark throws. */
function zoneIn(name: Value, rows: Node, context: Context): Zone | undefined {
  const zone = zoneNamed(fixedText(name));
  if (!zone) throwsIf(context, rows, `names ${fixedText(name)}, which is no time zone`);
  return zone;
}

function making(type: DataType): Builtin {
  const takes = [...new Array<DataType>(5).fill(integer), { ...SECONDS, precision: 16 }, string];
  const build: PlainLowering = (parts, context) => {
    const [year, month, day, hours, minutes, seconds] = parts.map(({ value }) => value);
    const mayWrap = ops.and(reaches(seconds, 2 ** 31 / 1e6), ops.not(anyMissing(parts)));
    unsupportedIf(context, mayWrap, "has so many seconds that Spark may wrap them");
    const days = dateOf(year, month, day);
    const isClock = ops.and(
      isBetween(hours, 0, 23),
      isBetween(minutes, 0, 59),
      isBetween(seconds, 0, 60),
    );
    const zone = parts[6]
      ? zoneIn(parts[6], ops.not(anyMissing(parts)), context)
      : zoneOf(type, context);
    const missing = missingUnless(
      ops.and(days.exists, isClock, isBetween(year, -999_999_999, 999_999_999)),
      parts,
      context,
    );
    if (!zone) return nullOf(type);
    const micros = ops.math("rint", ops.multiply(seconds, 1e6));
    const clock = ops.add(
      ops.multiply(days.node, SECONDS_IN_DAY),
      secondsInto(hours, minutes, floorDivide(micros, 1e6)),
    );
    const inner = within(context, ops.not(missing));
    unsupportedIf(inner, reaches(clock, MAX_SECONDS), "is beyond the range of timestamps");
    return timeOf(type, toInstant(clock, zone, inner), floorModulo(micros, 1e6), missing, inner);
  };
  return typed(
    takes,
    type,
    withConstants((at) => at === 6, type, build),
    { minArgs: 6, maxArgs: "isLocal" in type ? 6 : 7 },
  );
}

function calendarInterval(parts: readonly Value[], context: Context): Value {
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

function shifted(move: (seconds: Node, zone: Zone, context: Context) => Node): Builtin {
  const build = withConstants(
    (at) => at === 1,
    timestamp,
    ([time, name], context) => {
      const zone = zoneIn(name, ops.TRUE, context);
      if (!zone) return nullOf(timestamp);
      return timeOf(
        timestamp,
        move(secondsOf(time), zone, context),
        microsOf(time, context),
        time.missing,
        context,
      );
    },
  );
  return typed([timestamp, string], timestamp, (values, context) => {
    const name = known(values[1]);
    // Spark then fails on every row, even where the function is not reached.
    if (typeof name === "string" && !zoneNamed(name))
      throw new Unsupported(`${quote(name)}, which is no time zone`);
    return build(values, context);
  });
}

const convertZone: PlainLowering = withConstants(
  (at) => at > 0,
  LOCAL_TIMESTAMP,
  ([time, ...names], context) => {
    const [from, to] = names.map((name) => zoneIn(name, ops.not(time.missing), context));
    if (!from || !to) return nullOf(LOCAL_TIMESTAMP);
    const clock = toLocal(toInstant(secondsOf(time), from, context), to, context);
    return timeOf(LOCAL_TIMESTAMP, clock, microsOf(time, context), time.missing, context);
  },
);

/** A count of units of so many microseconds. */
function fromCount(count: Value, unit: number, context: Context): Value {
  const perSecond = 1e6 / unit;
  const micros = ops.multiply(floorModulo(count.value, perSecond), unit);
  return withExactFallback(
    context,
    { rows: reaches(count.value, 2 ** 52) },
    (plain) => timeOf(timestamp, floorDivide(count.value, perSecond), micros, count.missing, plain),
    (exact) =>
      rowWise([count], timestamp, exact, ([units]) => {
        const time = inIntegral(bigOf(units) * BigInt(unit), long, STRICT);
        if (Math.abs(Number(time)) > 9.2e18)
          throw new Unsupported("a time at the end of its range");
        return time;
      }),
  );
}

function fromSeconds(given: Value, context: Context): Value {
  const { type } = given;
  if (isIntegral(type)) return fromCount(given, 1e6, context);
  if (type.kind !== "decimal")
    return cast(cast(given, types.double, context), timestamp, { ...context, ansi: false });
  return rowWise([given], timestamp, context, ([units]) => {
    if (bigOf(units) % tenTo(Math.max(type.scale - 6, 0)) !== 0n)
      fail("a second has more than six decimals");
    return inIntegral(rescaled(bigOf(units), type.scale, 6), long, STRICT);
  });
}
