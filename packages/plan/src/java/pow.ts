/** Java's two powers. JavaScript's `**` is neither, and differs between releases of Node. */

/** A number in two parts. `high` is short, so its product with another such part is exact. */
interface Split {
  readonly high: number;
  readonly low: number;
}

/** For 3/2 (ln x - 2s - 2s³/3), in powers of s². */
const LOG_SERIES = [
  0.5999999999999946, 0.4285714285785502, 0.33333332981837743, 0.272728123808534,
  0.23066074577556175, 0.20697501780033842,
];
const EXP_SERIES = [
  0.16666666666666602, -0.0027777777777015593, 0.00006613756321437934, -0.0000016533902205465252,
  4.1381367970572385e-8,
];
const LN_2: Split = { high: 0.6931471824645996, low: -1.904654299957768e-9 };
const LOG2_E: Split = { high: 1.4426950216293335, low: 1.9259629911266175e-8 };
const TWO_THIRDS_LOG2_E: Split = { high: 0.9617967009544373, low: -7.028461650952758e-9 };
const LOG2_OF_THREE_HALVES: Split = { high: 0.5849624872207642, low: 1.350039202129749e-8 };
const ZERO: Split = { high: 0, low: 0 };

/** The double nearest to the power, as `Math.pow` and C's `pow` give it in all but rare cases. */
export function pow(x: number, y: number): number {
  const rough = strictPow(x, y);
  const size = Math.abs(rough);
  const isNormal = size >= 2 ** -1022 && size < Infinity;
  if (!isNormal || y === 0 || y === 2 || y === 0.5 || Math.abs(y) > 2 ** 12) return rough;
  // The logarithms have some ten bits more than a double, and so show what the rough power lost.
  const [wanted, found] = [times(log2(Math.abs(x)), y), log2(size)];
  return rough + rough * ((wanted.high - found.high + (wanted.low - found.low)) * Math.LN2);
}

/** `StrictMath.pow`. Java fixes each rounding, so no constant and no order of a sum below is free. */
export function strictPow(x: number, y: number): number {
  if (y === 1) return x;
  if (y === 2) return x * x;
  if (y === -1) return 1 / x;
  if (y === 0.5 && x > -Infinity) return Math.sqrt(x + 0);
  const size = Math.abs(x);
  const areFinite = Number.isFinite(x) && Number.isFinite(y);
  // The language itself settles these, and as Java does.
  if (!areFinite || size === 0 || size === 1 || y === 0) return x ** y;
  if (x < 0 && !Number.isInteger(y)) return Number.NaN;
  const sign = x < 0 && y % 2 !== 0 ? -1 : 1;
  const isHuge = Math.abs(y) >= 2 ** 31 + 2 ** 11;
  if (isHuge && (size < 1 - 2 ** -21 || size >= 1 + 2 ** -20))
    return sign * (size > 1 === y > 0 ? Infinity : 0);
  return sign * exp2(times(isHuge ? log2NearOne(size - 1) : log2(size), y));
}

function times({ high, low }: Split, factor: number): Split {
  const short = shortened(factor);
  return { high: short * high, low: (factor - short) * high + factor * low };
}

function log2NearOne(offset: number): Split {
  const rest = offset * offset * (0.5 - offset * (1 / 3 - offset * 0.25));
  return splitSum(LOG2_E.high * offset, offset * LOG2_E.low - rest * Math.LOG2E);
}

/** By the series in s = (m - c) / (m + c), for a mantissa m and a centre c of 1 or 1.5. */
function log2(size: number): Split {
  const normal = size < 2 ** -1022 ? size * 2 ** 53 : size;
  const fraction = topWord(normal) & 0xfffff;
  const isMiddle = fraction > 0x3988e && fraction < 0xbb67a;
  const shift = (topWord(normal) >> 20) - 1023 + Number(fraction >= 0xbb67a);
  const exponent = normal === size ? shift : shift - 53;
  const mantissa = scaled(normal, -shift);
  const [centre, ofCentre] = isMiddle ? [1.5, LOG2_OF_THREE_HALVES] : [1, ZERO];

  const difference = mantissa - centre;
  const inverse = 1 / (mantissa + centre);
  const s = difference * inverse;
  const sHigh = shortened(s);
  const sumHigh = fromTopWord(
    ((topWord(mantissa) >> 1) | 0x20000000) + (isMiddle ? 0xc0000 : 0x80000),
  );
  const sumLow = mantissa - (sumHigh - centre);
  const sLow = inverse * (difference - sHigh * sumHigh - sHigh * sumLow);

  const square = s * s;
  const tail = square * square * polynomial(LOG_SERIES, square) + sLow * (sHigh + s);
  const factorHigh = shortened(3 + sHigh * sHigh + tail);
  const factorLow = tail - (factorHigh - 3 - sHigh * sHigh);
  const product = splitSum(sHigh * factorHigh, sLow * factorHigh + factorLow * s);

  const main = TWO_THIRDS_LOG2_E.high * product.high;
  const rest =
    TWO_THIRDS_LOG2_E.low * product.high + product.low * 0.9617966939259756 + ofCentre.low;
  const high = shortened(main + rest + ofCentre.high + exponent);
  return { high, low: rest - (high - exponent - ofCentre.high - main) };
}

function exp2({ high, low }: Split): number {
  const power = low + high;
  if (power > 1025) return Infinity;
  if (power < -1076) return 0;
  const size = shortened(Math.abs(power));
  const whole = size > 0.5 ? Math.sign(power) * Math.floor(size + 0.5) : 0;
  const rest = splitSum(high - whole, low);
  const main = rest.high * LN_2.high;
  const lesser = rest.low * Math.LN2 + rest.high * LN_2.low;
  const z = main + lesser;
  const lost = lesser - (z - main);
  const reduced = z - z * z * polynomial(EXP_SERIES, z * z);
  const correction = (z * reduced) / (reduced - 2) - (lost + z * lost);
  return scaled(1 - (correction - z), whole);
}

function polynomial(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let at = coefficients.length - 1; at >= 0; at--) sum = coefficients[at] + x * sum;
  return sum;
}

function splitSum(a: number, b: number): Split {
  const high = shortened(a + b);
  return { high, low: b - (high - a) };
}

/** Times a power of two, which itself may be beyond the range of doubles. */
function scaled(x: number, power: number): number {
  const half = power >> 1;
  return x * fromTopWord((half + 1023) << 20) * fromTopWord((power - half + 1023) << 20);
}

const bits = new DataView(new ArrayBuffer(8));

function topWord(x: number): number {
  bits.setFloat64(0, x);
  return bits.getInt32(0);
}

function fromTopWord(word: number): number {
  bits.setInt32(0, word);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
}

function shortened(x: number): number {
  return fromTopWord(topWord(x));
}
