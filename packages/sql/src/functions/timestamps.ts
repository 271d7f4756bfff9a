/** Dates and times that are made from a count or a text, written as text, or moved between zones. */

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
import { type Context, throwsIf, unsupportedIf, within } from "../context.js";
import { fail, rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, rescaled, tenTo } from "../rows/whole-numbers.js";
import { formatted } from "../time/format.js";
import {
  clockOf,
  MAX_SECONDS,
  microsOf,
  offsetAt,
  secondsOf,
  timeOf,
  toInstant,
  toLocal,
  zoneOf,
} from "../time/moment.js";
import { parsed } from "../time/parse.js";
import type { Lowering, Overload } from "../tree.js";
import { isTime } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  constantOf,
  fixedText,
  known,
  nullOf,
  text,
  type Value,
  type Values,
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
const STRICT = { ansi: true };

const toTimestamp = reading(timestamp);
const toUnix: Builtin = {
  ...generic(1, 2, ([{ type }]) => ({ ...byPattern(type), gives: long, lower: unixSeconds })),
  hints: () => (before) => (before.length > 0 ? string : undefined),
};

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
      const isFar = reaches(seconds.value, MAX_SECONDS);
      unsupportedIf(context, isFar, "is beyond the range of timestamps");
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
  [given, pattern = constantOf(string, USUAL)]: Values,
  context: Context,
): Value {
  const time = read([given, pattern], timestamp, context);
  const isEarly = ops.less(time.value, 0);
  const hasFraction = ops.greater(microsOf(time, within(context, isEarly)), 0);
  const seconds = ops.add(secondsOf(time), ops.indicator(ops.and(isEarly, hasFraction)));
  return valued(long, seconds, time.missing);
}

function read(operands: Values, type: DataType, context: Context): Value {
  const [given] = operands;
  // A date is its midnight in the session's zone, and no time is moved to fit the type.
  if (isTime(given.type))
    return { ...(given.type.kind === "date" ? cast(given, timestamp, context) : given), type };
  const parse: PlainLowering = ([source, own], inner) =>
    parsed(source, fixedText(own), type, inner);
  return withConstants((at) => at === 1, type, parse)(operands, context);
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

/** Undefined for a name that is no zone, on which Spark throws. */
export function zoneIn(name: Value, rows: Node, context: Context): Zone | undefined {
  const zone = zoneNamed(fixedText(name));
  if (!zone) throwsIf(context, rows, `names ${fixedText(name)}, which is no time zone`);
  return zone;
}

function shifted(move: (seconds: Node, zone: Zone, context: Context) => Node): Builtin {
  const build = withConstants(
    (at) => at === 1,
    timestamp,
    ([time, name], context) => {
      const zone = zoneIn(name, ops.TRUE, context);
      if (!zone) return nullOf(timestamp);
      const seconds = move(secondsOf(time), zone, context);
      return timeOf(timestamp, seconds, microsOf(time, context), time.missing, context);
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
