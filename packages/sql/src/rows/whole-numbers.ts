/** Exact arithmetic on longs, and on decimals as whole numbers of their last digit. */

import type { Datum } from "@pipeport/plan";
import { type DataType, describeType } from "@pipeport/table";
import type { Session } from "../context.js";
import { bitsOf, type Decimal } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { fail, failOrNull } from "./row-wise.js";

export type Rounding = "up" | "even" | "floor" | "ceiling" | "down";

export function bigOf(datum: Datum): bigint {
  return typeof datum === "bigint" ? datum : BigInt(Number(datum));
}

export function sizeOf(whole: bigint): bigint {
  return whole < 0n ? -whole : whole;
}

export function tenTo(power: number): bigint {
  return 10n ** BigInt(power);
}

/** "up" and "even" say where a half goes, and "down" is towards zero. */
export function divided(a: bigint, b: bigint, rounding: Rounding): bigint {
  const [quotient, rest] = [a / b, sizeOf(a % b)];
  if (rest === 0n) return quotient;
  const isNegative = a < 0n !== b < 0n;
  const pastHalf = 2n * rest - sizeOf(b);
  const goesAway = {
    up: pastHalf >= 0n,
    even: pastHalf > 0n || (pastHalf === 0n && quotient % 2n !== 0n),
    floor: isNegative,
    ceiling: !isNegative,
    down: false,
  }[rounding];
  return goesAway ? quotient + (isNegative ? -1n : 1n) : quotient;
}

/** Units of one scale, as units of another. */
export function rescaled(
  units: bigint,
  from: number,
  to: number,
  rounding: Rounding = "up",
): bigint {
  return to >= from ? units * tenTo(to - from) : divided(units, tenTo(from - to), rounding);
}

export function inDecimal(units: bigint, { precision }: Decimal, session: Session): bigint | null {
  return sizeOf(units) < tenTo(precision)
    ? units
    : failOrNull(session, "a result has too many digits for its decimal");
}

/** A whole number in an integral type. Outside ANSI mode, one that is too large wraps. */
export function inIntegral(whole: bigint, type: DataType, { ansi }: Pick<Session, "ansi">): Datum {
  const held = BigInt.asIntN(bitsOf(type), whole);
  if (ansi && held !== whole) fail(`a result overflows its ${describeType(type)}`);
  return type.kind === "long" ? held : Number(held);
}

export function plainText(units: bigint, scale: number): string {
  const digits = String(sizeOf(units)).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}`;
}

/** As `BigDecimal.toString`, which gives a very small number an exponent. */
export function javaText(units: bigint, scale: number): string {
  const decimals = String(sizeOf(units)).length - 1;
  return decimals - scale >= -6
    ? plainText(units, scale)
    : `${plainText(units, decimals)}E${decimals - scale}`;
}

/** Spark takes the size of a count from the end, which overflows for the least integer. */
export function negatable(count: number): number {
  if (count === -(2 ** 31)) throw new Unsupported("a count that overflows");
  return count;
}
