/** The digits that Java 8 to 17 print for a number. They are mostly the fewest that give it back. */

export interface Precision {
  readonly bits: number;
  /** The power of two that the least number is. */
  readonly least: number;
}

export const DOUBLE: Precision = { bits: 53, least: -1074 };
export const FLOAT: Precision = { bits: 24, least: -149 };

/** As `toExponential` spells them, for a finite number other than 0. */
export function javaDigits(value: number, precision: Precision): string {
  const size = Math.abs(value);
  const [digits, power] =
    size >= 2 ** precision.bits && size < 2 ** 63
      ? ofWhole(BigInt(size), precision)
      : oneByOne(size, precision);
  const [first, ...rest] = String(digits);
  const fraction = rest.join("").replace(/0+$/, "");
  return `${value < 0 ? "-" : ""}${first}${fraction && "."}${fraction}e${power + rest.length}`;
}

/** A whole number that fits a long keeps every digit that its bits may tell. */
function ofWhole(whole: bigint, { bits }: Precision): [bigint, number] {
  const power = Math.max(0, Math.floor((whole.toString(2).length - bits - 2) * Math.log10(2)));
  const unit = 10n ** BigInt(power);
  return [(whole + unit / 2n) / unit, power];
}

/** Takes digits until what is left is within half the gap to the next number. */
function oneByOne(size: number, { bits, least }: Precision): [bigint, number] {
  let top = Math.floor(Math.log2(size));
  if (2 ** top > size) top--;
  const gap = Math.max(least, top - bits + 1);
  const first = Number(size.toExponential(30).split("e")[1]);
  // Java guesses the first digit's place from a tangent of log10. Too high a guess gives a 0, which counts.
  const guess = Math.log10(1.5) + top * Math.log10(2) + (size / 2 ** top / 1.5 - 1) / Math.LN10;
  const raised = (base: bigint, power: number): bigint => base ** BigInt(Math.max(power, 0));
  // All are in quarters of the gap. A power of two has a nearer neighbour below it.
  const quarter = raised(2n, gap - 2) * raised(10n, -first);
  const unit = raised(2n, 2 - gap) * raised(10n, first);
  let rest = 4n * BigInt(size / 2 ** gap) * quarter;
  let reach = size === 2 ** top ? quarter : 2n * quarter;
  const hasLeadingZero = guess >= first + 1 && rest + reach > 10n * unit;
  // With an exponent, Java prints at least two digits.
  const wantsTwoDigits = (first < -3 || first >= 8) && !hasLeadingZero;
  for (let [digits, power] = [0n, first]; ; power--, rest *= 10n, reach *= 10n) {
    digits = 10n * digits + rest / unit;
    rest %= unit;
    const [mayStay, mayRise] = [rest < reach, rest + reach > unit];
    if (!(mayStay || mayRise) || (power === first && wantsTwoDigits)) continue;
    const isNearerAbove = 2n * rest > unit || (2n * rest === unit && digits % 2n === 1n);
    return [mayRise && (!mayStay || isNearerAbove) ? digits + 1n : digits, power];
  }
}
