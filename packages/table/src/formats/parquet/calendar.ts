/**
 * Spark before 3.0, and any later one that is told to, writes dates in Java's old calendar, which is
 * Julian up to October 1582. They are read as Spark reads them: with the same year, month and day.
 */

import type { KeyValue } from "hyparquet";
import { parseDate } from "../../dates.js";
import { asBuffer } from "../../io/text.js";
import type { StoredLeaf } from "../../stored/type.js";
import { JULIAN_1970, nanosOf } from "../../stored/values.js";
import { instantIn, sessionZone } from "../../zone.js";
import type { Values } from "./encodings.js";

/** How a column's old values are to be moved. It is plain data. */
export interface Rebase {
  /** Of a second, in a timestamp. Absent for a date. */
  readonly digits?: number;
  /** The writer's. Spark before 3.2 does not record it. */
  readonly timeZone?: string;
}

const DAY = 86_400;
const GREGORIAN_START = -141_427;
/** Java's old zones have no history before 1900. */
const ZONES_START = -2_208_988_800;

/** Undefined where the leaf needs none. `timeZone` is the session's. */
export function rebaseOf(
  { meaning, element }: StoredLeaf,
  metadata: readonly KeyValue[],
  timeZone: string | undefined,
): Rebase | undefined {
  const entry = (key: string): KeyValue | undefined =>
    metadata.find((each) => each.key === `org.apache.spark.${key}`);
  const [mark, since] =
    element.type === "INT96" ? ["legacyINT96", "3.1"] : ["legacyDateTime", "3.0"];
  if ((entry("version")?.value ?? since) >= since && !entry(mark)) return undefined;
  if (meaning.kind === "date") return {};
  if (meaning.kind !== "timestamp" || !meaning.isInstant) return undefined;
  return { digits: meaning.digits, timeZone: entry("timeZone")?.value ?? timeZone };
}

/** Changes the values in place. */
export function rebase(values: Values, { digits, timeZone }: Rebase): void {
  if (values instanceof Float64Array) {
    for (let at = 0; at < values.length; at++) values[at] = gregorianDay(values[at]);
  } else if (values instanceof BigInt64Array && digits !== undefined) {
    const unit = 10n ** BigInt(digits);
    const start = BigInt(ZONES_START) * unit;
    for (let at = 0; at < values.length; at++)
      if (values[at] < start) values[at] = rebased(values[at], unit, timeZone);
  } else if ("width" in values) {
    const bytes = asBuffer(values.bytes);
    const [unit, dayUnit] = [10n ** 9n, 10n ** 9n * BigInt(DAY)];
    for (let at = 0; at < bytes.length; at += values.width) {
      if ((bytes.readInt32LE(at + 8) - JULIAN_1970) * DAY >= ZONES_START) continue;
      const nanos = rebased(nanosOf(bytes.subarray(at), 9), unit, timeZone);
      const days = floorDivided(nanos, dayUnit);
      bytes.writeBigInt64LE(nanos - days * dayUnit, at);
      bytes.writeInt32LE(Number(days) + JULIAN_1970, at + 8);
    }
  }
}

function floorDivided(count: bigint, unit: bigint): bigint {
  return (count - (((count % unit) + unit) % unit)) / unit;
}

function rebased(count: bigint, unit: bigint, timeZone: string | undefined): bigint {
  if (timeZone === undefined) throw new UnknownZone();
  const zone = sessionZone(timeZone);
  const seconds = Number(floorDivided(count, unit));
  // Where it has no history, an old zone keeps today's standard time.
  const standard = Math.min(...[0, 6].map((month) => zone.offsetAt(Date.UTC(2036, month) / 1000)));
  const day = Math.floor((seconds + standard) / DAY);
  const clock = seconds + standard + (gregorianDay(day) - day) * DAY;
  return count + BigInt(instantIn(zone, clock) - seconds) * unit;
}

/** A time before 1900 cannot be moved without the zone in which it was written. */
export class UnknownZone extends Error {}

function gregorianDay(days: number): number {
  if (days >= GREGORIAN_START) return days;
  // Days since the 1st of March of the Julian year 0, so that a leap day ends its year.
  const since = days + 719_470;
  const year = Math.floor((4 * since + 3) / 1461);
  const march = Math.floor((1461 * year) / 4);
  const sign = year < 0 ? "-" : "+";
  const gregorian = parseDate(`${sign}${String(Math.abs(year)).padStart(4, "0")}-03-01`);
  return (gregorian ?? Number.NaN) + since - march;
}
