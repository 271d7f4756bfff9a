/**
 * Doubles to and from decimal digits, several times as fast as `String` and `Number` and with the
 * same results. Products are kept exact in pairs of doubles, and a case that is too close to call
 * is left to those two.
 */

/** Each is exact. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const SPLITTER = 2 ** 27 + 1;

/** What `a * b` lost to rounding, by Dekker's method. */
function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The double nearest `(high * scale + low) / divisor`, for whole numbers; or NaN if in doubt. */
export function quotientOf(high: number, scale: number, low: number, divisor: number): number {
  const product = high * scale;
  const guess = product / divisor;
  const rest = product - guess * divisor - productError(guess, divisor);
  const step = (rest + (productError(high, scale) + low)) / divisor;
  const doubt = guess * 2 ** -80;
  const nearest = guess + (step + doubt);
  return nearest === guess + (step - doubt) ? nearest : Number.NaN;
}

/** The room that writing any double takes. */
export const LONGEST_DOUBLE = 26;

const bits = new DataView(new ArrayBuffer(8));
const POWERS_OF_TWO = Float64Array.from({ length: 128 }, (_, power) => 2 ** (power - 64 - 53));
const DOUBT = 1e-6;

/** Writes what `String(value)` gives, but `-0.0` for that zero, and gives where it ends. */
export function writeDouble(out: DataView, start: number, value: number): number {
  const size = Math.abs(value);
  if (Number.isInteger(size) && size < 10 && Object.is(value, size)) {
    out.setUint8(start, ZERO + size);
    return start + 1;
  }
  // Where there is no sign, a digit overwrites it. That costs less than a branch.
  out.setUint8(start, MINUS);
  const end = size >= 1e-6 && size < 1e15 ? writeShortest(out, start + +(value < 0), size) : -1;
  if (end >= 0) return end;
  const text = Object.is(value, -0) ? "-0.0" : String(value);
  for (let at = 0; at < text.length; at++) out.setUint8(start + at, text.charCodeAt(at));
  return start + text.length;
}

/** Gives -1 where it is in doubt. */
function writeShortest(out: DataView, start: number, value: number): number {
  bits.setFloat64(0, value);
  const exponent = (bits.getUint32(0) >>> 20) - 1023;
  // The number of digits before the point. The factor is the logarithm of 2, in 4096ths.
  let whole = ((exponent * 1233) >> 12) + 1;
  if (whole < -5 || value * POWERS_OF_TEN[17 - whole] >= 1e17) whole++;

  // The value's first 17 digits are `high`'s nine and `low`'s eight, and `low` has a fraction too.
  const scale = POWERS_OF_TEN[17 - whole];
  let high = Math.floor((value * scale) / 1e8);
  const low = value * scale - high * 1e8 + productError(value, scale);
  // Whatever is this near reads as the value. Below a power of two, only half as far does.
  const reach = POWERS_OF_TWO[exponent + 64] * scale;
  const isPowerOfTwo = ((bits.getUint32(0) & 0xfffff) | bits.getUint32(4)) === 0;
  let digits = 0;
  for (let unit = 100; ; unit /= 10) {
    digits = Math.floor(low / unit + 0.5) * unit;
    const gap = Math.abs(digits - low);
    const isClose = Math.abs(gap - reach) < DOUBT || (gap < reach && unit / 2 - gap < DOUBT);
    if (isClose || (isPowerOfTwo && gap > 0)) return -1;
    if (gap < reach) break;
    if (unit === 1) return -1;
  }
  const carry = Math.floor(digits / 1e8);
  high += carry;
  if (high < 1e8 || high >= 1e9) return -1;
  return writeDigits(out, start, high | 0, (digits - carry * 1e8) | 0, whole);
}

/** The four digits of each number below 10,000, as bytes: those of its tenth, and one more. */
const QUARTETS = new Int32Array(1e4).fill(0x01010101 * ZERO);
for (let at = 1; at < 1e4; at++) QUARTETS[at] = (QUARTETS[(at / 10) | 0] << 8) | (ZERO + (at % 10));

function writeEight(out: DataView, start: number, digits: number): void {
  const upper = (digits / 1e4) | 0;
  out.setInt32(start, QUARTETS[upper]);
  out.setInt32(start + 4, QUARTETS[digits - 1e4 * upper]);
}

/** Writes 17 digits with the point after `whole` of them, and no zeros that end the fraction. */
function writeDigits(
  out: DataView,
  start: number,
  high: number,
  low: number,
  whole: number,
): number {
  const first = start + 1 + Math.max(1 - whole, 0);
  const leading = (high / 1e8) | 0;
  writeEight(out, start, 0);
  out.setUint8(first, ZERO + leading);
  writeEight(out, first + 1, high - 1e8 * leading);
  writeEight(out, first + 9, low);
  for (let at = 0; at < whole; at++) out.setUint8(start + at, out.getUint8(first + at));
  out.setUint8(start + Math.max(whole, 1), POINT);
  let end = first + 17;
  while (out.getUint8(end - 1) === ZERO) end--;
  return out.getUint8(end - 1) === POINT ? end - 1 : end;
}
