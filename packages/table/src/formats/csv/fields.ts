import { POWERS_OF_TEN, quotientOf } from "../../digits.js";
import type { Notation } from "../../notation.js";
import type { DataType } from "../../schema.js";
import type { Records } from "./records.js";

// The fast paths of reading CSV. Each takes a field's number, or -1 for a field that is absent.

/** Gives the text of a field. */
export function textReader(
  records: Records,
  nullValues: readonly string[],
): (field: number) => string | null {
  return (field) => {
    const text = field < 0 ? null : records.text(field);
    return text !== null && nullValues.includes(text) ? null : text;
  };
}

const LARGEST: Readonly<Record<string, number>> = {
  byte: 2 ** 7 - 1,
  short: 2 ** 15 - 1,
  integer: 2 ** 31 - 1,
  long: Number.MAX_SAFE_INTEGER,
};
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** The byte that starts a fraction, or -1 where that is not settled. */
export function markOf({ decimal, doubtsPoints }: Notation): number {
  return decimal?.charCodeAt(0) ?? (doubtsPoints ? -1 : POINT);
}

/**
 * Fills in the value of each field like `-12.5`, and NaN for one that needs a closer look.
 * Says whether none does.
 */
export function readPlainNumbers(
  records: Records,
  fields: Int32Array,
  { kind }: DataType,
  nullValues: readonly string[],
  out: Float64Array,
): boolean {
  const isWhole = kind in LARGEST;
  const isFloat = kind === "float";
  const hasNegativeZero = isFloat || kind === "double";
  const hasNumberForNull = nullValues.some((text) => /\d/.test(text));
  if (!(isWhole || hasNegativeZero || kind === "decimal") || hasNumberForNull) {
    out.fill(Number.NaN);
    return false;
  }
  // A decimal with more digits than a double holds must keep them.
  const [largest, mostBytes] = [LARGEST[kind] ?? 0, kind === "decimal" ? 15 : Infinity];
  const { numbers } = records;
  let areAllPlain = true;
  for (let row = 0; row < fields.length; row++) {
    const field = fields[row];
    let value = numbers && field >= 0 ? numbers[field] : Number.NaN;
    if (Number.isNaN(value) && field >= 0) value = numberIn(records, field, isWhole, mostBytes);
    if (isWhole && !(Number.isInteger(value) && Math.abs(value) <= largest)) value = Number.NaN;
    if (Number.isNaN(value)) areAllPlain = false;
    out[row] = isFloat ? Math.fround(value) : hasNegativeZero ? value : value + 0;
  }
  return areAllPlain;
}

/** Fills in doubles that the split has read, which lie `step` fields apart. Says whether it had read all. */
export function readSplitDoubles(
  numbers: Float64Array,
  first: number,
  step: number,
  out: Float64Array,
): boolean {
  let sum = 0;
  for (let row = 0, field = first; row < out.length; row++, field += step) {
    out[row] = numbers[field];
    sum += numbers[field];
  }
  return !Number.isNaN(sum);
}

/** The value of a field with up to 19 digits that count, which may be quoted or padded. */
function numberIn(
  { bytes, bounds, mark }: Records,
  field: number,
  isWhole: boolean,
  mostBytes: number,
): number {
  const end = bounds[2 * field + 1];
  const isNegative = bytes[bounds[2 * field]] === MINUS;
  const start = bounds[2 * field] + (isNegative ? 1 : 0);
  let high = 0;
  let low = 0;
  let scale = 1;
  let markAt = -1;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (bytes[at] !== mark || isWhole || markAt >= 0 || at + 1 === end) return Number.NaN;
      markAt = at;
    } else if (high < 1e14) high = high * 10 + digit;
    else {
      low = low * 10 + digit;
      scale *= 10;
    }
  }
  const places = markAt < 0 ? 0 : end - markAt - 1;
  if (start >= end || end - start > mostBytes || scale > 1e4 || places >= POWERS_OF_TEN.length)
    return Number.NaN;
  const divisor = POWERS_OF_TEN[places];
  const value = scale === 1 ? high / divisor : quotientOf(high, scale, low, divisor);
  return isNegative ? -value : value;
}
