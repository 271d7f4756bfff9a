/** Spark's casts of a string to a date or a timestamp. The usual forms need no exact fallback. */

import { type Node, ops, regex } from "@pipeport/plan";
import { type DataType, instantIn, types, zoneNamed } from "@pipeport/table";
import { type Context, missingOr, within } from "../context.js";
import { parsedWhere, spells } from "../java-pattern.js";
import { failOrNull, rowWise } from "../rows/row-wise.js";
import { dateOf, dayNumber, secondsInto } from "../time/calendar.js";
import { MAX_SECONDS, SECONDS_IN_DAY, timeOf, toInstant, zoneOf } from "../time/moment.js";
import { fractionMicros, offsetFrom } from "../time/parse.js";
import { Unsupported } from "../unsupported.js";
import { known, nullable, type Value } from "../value.js";
import { withExactFallback } from "../wide.js";

const UNUSUAL =
  "a date or a time is not written as yyyy-MM-dd HH:mm:ss, the form that a file reads";
const ANY_DATE = String.raw`([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?`;
const ANY_CLOCK = String.raw`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?`;
const ANY_TIMESTAMP = String.raw`([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]${ANY_CLOCK})?)?)?`;
const CLOCK_ALONE = String.raw`T\d\d?|T?\d\d?:\d\d?(:\d\d?(\D.*)?)?`;
const [DATE_PARTS, TIMESTAMP_PARTS] = [ANY_DATE, ANY_TIMESTAMP].map(
  (source) => new RegExp(`^${source}$`, "s"),
);

export function dateFromText(given: Value, context: Context): Value {
  refuseSpecialWords(given);
  const isUsual = spells(given.value, String.raw`\d{4}-\d\d-\d\d([ T].*)?`);
  const { node, exists } = usualDate(given.value, isUsual);
  return withExactFallback(
    context,
    { rows: ops.and(spells(given.value, ANY_DATE), ops.not(isUsual)), reason: UNUSUAL },
    (plain) => nullable(types.date, node, missingIn(given, exists, plain)),
    (exact) =>
      rowWise([given], types.date, exact, ([text]) => {
        const [, year, month = 1, day = 1] = DATE_PARTS.exec(String(text)) ?? [];
        const days = dayNumber(Number(year), Number(month), Number(day));
        return days !== undefined && days === (days | 0)
          ? days
          : failOrNull(exact, "there is no such date or time");
      }),
  );
}

export function timestampFromText(given: Value, type: DataType, context: Context): Value {
  refuseSpecialWords(given);
  const isUsual = spells(
    given.value,
    String.raw`\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?)?`,
  );
  const rows = ops.and(spells(given.value, `${ANY_TIMESTAMP}|${CLOCK_ALONE}`), ops.not(isUsual));
  const session = zoneOf(type, context);
  return withExactFallback(
    context,
    { rows, reason: UNUSUAL },
    (plain) => usualTimestamp(given, isUsual, type, plain),
    (exact) =>
      rowWise([given], type, exact, ([text]) => {
        const [
          whole,
          year,
          month = 1,
          day = 1,
          hours = 0,
          minutes = 0,
          seconds = 0,
          fraction = "",
          id,
        ] = TIMESTAMP_PARTS.exec(String(text)) ?? [];
        if (!whole && !("isLocal" in type))
          throw new Unsupported("a time with no date, which is today's");
        const days = dayNumber(Number(year), Number(month), Number(day));
        const zone = id === undefined ? session : zoneNamed(id.trim());
        if (days === undefined || !zone || +hours > 23 || +minutes > 59 || +seconds > 59)
          return failOrNull(exact, "there is no such date or time");
        const clock = days * SECONDS_IN_DAY + +hours * 3600 + +minutes * 60 + +seconds;
        const instant = "isLocal" in type ? clock : instantIn(zone, clock);
        if (Math.abs(instant) > MAX_SECONDS)
          return failOrNull(exact, "there is no such date or time");
        return BigInt(instant) * 1_000_000n + BigInt(fraction.slice(0, 6).padEnd(6, "0"));
      }),
  );
}

function usualDate(text: Node, isUsual: Node): ReturnType<typeof dateOf> {
  const part = (start: number, length: number): Node =>
    parsedWhere(isUsual, ops.substring(text, start, length));
  return dateOf(part(0, 4), part(5, 2), part(8, 2));
}

function usualTimestamp(given: Value, isUsual: Node, type: DataType, context: Context): Value {
  const text = given.value;
  const has = (source: string): Node => ops.and(isUsual, spells(text, source));
  const orZero = (node: Node): Node => ops.choose(ops.isNotANumber(node), 0, node);
  const [hours, minutes, seconds] = [11, 14, 17].map((start) =>
    orZero(parsedWhere(has(`.{${start + 2},}`), ops.substring(text, start, 2))),
  );
  const hasOffset = has(".{19,}[+-].....");
  const offset = offsetFrom(ops.choose(hasOffset, ops.substring(text, -6), "Z"));
  // What follows the digits is an offset, which ends in digits too, or a Z.
  const fraction = ops.trim(ops.substring(text, 20), regex.charsOf("0-9:Z"), "end");
  const unzoned = ops.trim(fraction, regex.charsOf("+-"), "end");
  const bare = ops.trim(ops.substring(text, 20), regex.charsOf("Z"), "end");
  const digits = ops.choose(hasOffset, unzoned, bare);
  const micros = orZero(fractionMicros(has(".{19}\\..*"), digits));
  const date = usualDate(text, isUsual);
  const isClock = ops.and(ops.atMost(hours, 23), ops.atMost(minutes, 59), ops.atMost(seconds, 59));
  const exists = ops.and(date.exists, offset.exists, isClock);
  const midnight = ops.multiply(date.node, SECONDS_IN_DAY);
  const clock = ops.add(midnight, secondsInto(hours, minutes, seconds));
  const isZoned = "isLocal" in type ? ops.FALSE : ops.or(hasOffset, has(".*Z"));
  const inner = within(context, ops.and(exists, ops.not(isZoned)));
  const local = toInstant(clock, zoneOf(type, context), inner);
  const instant = ops.choose(isZoned, ops.subtract(clock, offset.node), local);
  return timeOf(type, instant, micros, missingIn(given, exists, context), within(context, exists));
}

function missingIn({ missing }: Value, exists: Node, context: Context): Node {
  return missingOr(context, missing, ops.not(exists), "is given a text that is no date or time");
}

function refuseSpecialWords(given: Value): void {
  const word = /^(epoch|now|today|tomorrow|yesterday)\b/i.exec(String(known(given)))?.[0];
  if (word) throw new Unsupported(`the special time '${word}'`);
}
