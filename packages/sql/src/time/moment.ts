/** Timestamps and durations as whole seconds and microseconds, in which arithmetic is exact. */

import { floorDivide, floorModulo, isWhole, type Node, ops, upTo } from "@pipeport/plan";
import {
  type DataType,
  HISTORY_ENDS,
  instantIn,
  SECONDS_WITH_MICROS,
  types,
  UTC,
  type Zone,
} from "@pipeport/table";
import { type Context, throwsIf } from "../context.js";
import { type RowFunction, rowWise } from "../rows/row-wise.js";
import { bigOf } from "../rows/whole-numbers.js";
import { nullable, type Value, valued } from "../value.js";
import { reaches, withExactFallback } from "../wide.js";

export const SECONDS_IN_DAY = 86_400;
/** A long holds no more microseconds. */
export const MAX_SECONDS = 9_223_372_036_854;

const FAR_FRACTION = "a time far from 1970 has a fraction of a second, which a file cannot hold";

export function secondsOf({ value }: Value): Node {
  return ops.math("floor", value);
}

/** From 0 to 999,999. */
export function microsOf(time: Value, context: Context): Node {
  if (isWhole(time.value)) return ops.constant(0);
  const fraction = ops.subtract(time.value, secondsOf(time));
  const rows = ops.and(reaches(time.value, SECONDS_WITH_MICROS), ops.greater(fraction, 0));
  return withExactFallback(
    context,
    { rows, reason: FAR_FRACTION },
    () => valued(types.integer, ops.math("rint", ops.multiply(fraction, 1e6)), time.missing),
    (exact) => rowWise([time], types.integer, exact, microsIn),
  ).value;
}

/** Both parts are whole. `micros` may be negative, or more than a second. */
export function timeOf(
  type: DataType,
  seconds: Node,
  micros: Node,
  missing: Node,
  context: Context,
): Value {
  const [whole, rest] = [ops.add(seconds, floorDivide(micros, 1e6)), floorModulo(micros, 1e6)];
  // The earliest time lies in the second before the one that mirrors the latest.
  const overflows = reaches(ops.add(whole, 0.5), MAX_SECONDS + 1);
  throwsIf(context, ops.and(overflows, ops.not(missing)), "is beyond the range of times");
  const rows = ops.and(reaches(whole, SECONDS_WITH_MICROS), ops.greater(rest, 0), ops.not(missing));
  const parts = [whole, rest].map((part) => valued(types.double, part, missing));
  return withExactFallback(
    context,
    { rows, reason: FAR_FRACTION },
    () => nullable(type, ops.add(whole, ops.divide(rest, 1e6)), missing),
    (exact) =>
      rowWise(parts, type, exact, ([first, second]) => bigOf(first) * 1_000_000n + bigOf(second)),
  );
}

/** The zone in which a time of this type is read. The session's is not saved with a model. */
export function zoneOf(type: DataType, context: Context): Zone {
  return "isLocal" in type ? UTC : context.zone();
}

/** The zone's offset at an instant. */
export function offsetAt(seconds: Node, zone: Zone, context: Context): Node {
  const { changes } = zone.history();
  return fromHistory(seconds, zone, changes, context, (instant) => zone.offsetAt(instant));
}

/** What the zone's clocks read at an instant, in seconds since they read 1970. */
export function toLocal(seconds: Node, zone: Zone, context: Context): Node {
  return ops.add(seconds, offsetAt(seconds, zone, context));
}

/** Where the clocks read `local` twice, it is the earlier instant, unless that has another offset than `since`. */
export function toInstant(local: Node, zone: Zone, context: Context, since?: Node): Node {
  const { changes, offsets } = zone.history();
  const bounds = changes.map((change, at) => change + Math.max(offsets[at], offsets[at + 1]));
  const beyond = (clock: number): number => clock - instantIn(zone, clock);
  const offset = fromHistory(local, zone, bounds, context, beyond);
  const usual = ops.subtract(local, offset);
  if (!since || changes.length === 0) return usual;
  const former = offsetAt(since, zone, context);
  const kept = ops.subtract(local, former);
  return ops.choose(ops.equal(offsetAt(kept, zone, context), former), kept, usual);
}

function fromHistory(
  seconds: Node,
  zone: Zone,
  bounds: readonly number[],
  context: Context,
  beyond: (seconds: number) => number,
): Node {
  const { changes, offsets } = zone.history();
  if (changes.length === 0) return ops.constant(offsets[0]);
  const table = { keys: upTo(offsets.length), values: offsets, otherwise: Number.NaN };
  const stillChanges = changes[changes.length - 1] > HISTORY_ENDS - 366 * SECONDS_IN_DAY;
  const given = valued(types.double, seconds, ops.isNotANumber(seconds));
  return withExactFallback(
    context,
    {
      rows: stillChanges ? ops.atLeast(seconds, HISTORY_ENDS) : ops.FALSE,
      reason: `a time is past 2099, where the file's table for ${zone.id} ends`,
    },
    () => valued(types.integer, ops.lookUp(ops.bucket(seconds, bounds), table), given.missing),
    (exact) => rowWise([given], types.integer, exact, ([each]) => beyond(Number(each))),
  ).value;
}

/** A timestamp's reading on the clocks of its zone, in whole seconds. */
export function clockOf(time: Value, context: Context): Node {
  return toLocal(secondsOf(time), zoneOf(time.type, context), context);
}

/** The timestamp at which the clocks of its type's zone read `local`. */
export function atClock(
  type: DataType,
  local: Node,
  micros: Node,
  missing: Node,
  context: Context,
): Value {
  return timeOf(type, toInstant(local, zoneOf(type, context), context), micros, missing, context);
}

export function daysOf(seconds: Node): Node {
  return floorDivide(seconds, SECONDS_IN_DAY);
}

const microsIn: RowFunction = ([units]) => (Number(bigOf(units) % 1_000_000n) + 1e6) % 1e6;
