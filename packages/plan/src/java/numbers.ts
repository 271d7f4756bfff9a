import { DOUBLE, FLOAT, javaDigits } from "./digits.js";

/** Java's `Double.toString`: "1.0", "0.001", "1.0E7", "1.0E-4". */
export function javaDouble(value: number): string {
  const size = Math.abs(value);
  const isUsual = size < 2 ** 53 && size > 1e-300 && 2 ** Math.round(Math.log2(size)) !== size;
  return javaText(value, () => (isUsual ? value.toExponential() : javaDigits(value, DOUBLE)));
}

/** Java's `Float.toString`. */
export function javaFloat(value: number): string {
  return javaText(Math.fround(value), () => javaDigits(Math.fround(value), FLOAT));
}

/** Whether Java 19 and later are sure to print a number as these do. They give the fewest digits that tell it. */
export function printsAlikeInEveryJava(value: number, kind: "double" | "float"): boolean {
  if (!Number.isFinite(value) || value === 0) return true;
  const [text, narrow] =
    kind === "double" ? [javaDouble(value), Number] : [javaFloat(value), Math.fround];
  const digits = text.replace(/E.*|\D/g, "").replace(/^0+|0+$/g, "");
  const count = Math.max(digits.length, 2);
  const [nearest, power] = Math.abs(value)
    .toExponential(count - 1)
    .replace(".", "")
    .split("e");
  const tells = (units: bigint): boolean =>
    narrow(Number(`${units}e${Number(power) - count + 2}`)) === Math.abs(value);
  const hasShorter = count > 2 && [0n, 1n].some((up) => tells(BigInt(nearest) / 10n + up));
  // Of two that are as near, every Java takes the even one.
  const isTie = /^50*e/.test(
    Math.abs(value)
      .toExponential(60)
      .slice(count + 1),
  );
  const isNearest =
    digits.padEnd(2, "0") === String(BigInt(nearest) - (isTie ? BigInt(nearest) % 2n : 0n));
  return isNearest && !hasShorter;
}

function javaText(value: number, digitsOf: () => string): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const scientific = digitsOf();
  const [mantissa, exponent] = scientific.split("e");
  const withPoint = (digits: string): string => (digits.includes(".") ? digits : `${digits}.0`);
  const isPlain = Number(exponent) >= -3 && Number(exponent) < 7;
  if (isPlain) return withPoint(String(Number(scientific)));
  return `${withPoint(mantissa)}E${Number(exponent)}`;
}

/** Rounds the decimal text of a number, as `BigDecimal.setScale` does, so 1.005 goes up to 1.01. */
export function roundDecimal(value: number, scale: number, half: "up" | "even"): number {
  if (!Number.isFinite(value) || value === 0) return value + 0;
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const dropped = digits.length - 1 - Number(exponent) - scale;
  if (dropped <= 0) return value;
  const unit = 10n ** BigInt(dropped);
  const [kept, rest] = [BigInt(digits) / unit, BigInt(digits) % unit];
  const goesUp = rest * 2n > unit || (rest * 2n === unit && (half === "up" || kept % 2n === 1n));
  return Math.sign(value) * Number(`${goesUp ? kept + 1n : kept}e${-scale}`) + 0;
}
