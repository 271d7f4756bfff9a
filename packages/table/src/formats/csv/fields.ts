import type { Notation } from "../../notation.js";
import type { DataType } from "../../schema.js";
import type { Records } from "./records.js";

// The fast paths of reading CSV. Each takes a field's number, or -1 for a field that is absent.

const SLOTS = 256;
const LONGEST_REMEMBERED = 32;

/** Gives the text of a field. Categories repeat, so short texts are made once and remembered. */
export function textReader(
  records: Records,
  nullValues: readonly string[],
): (field: number) => string | null {
  const { bytes, bounds } = records;
  const starts = new Int32Array(SLOTS);
  const lengths = new Int32Array(SLOTS);
  const texts = new Array<string | null>(SLOTS).fill(null);
  const read = (field: number): string | null => {
    const text = records.text(field);
    return text !== null && nullValues.includes(text) ? null : text;
  };
  return (field) => {
    if (field < 0) return null;
    const start = bounds[2 * field];
    const length = bounds[2 * field + 1] - start;
    if (length === 0 || length > LONGEST_REMEMBERED || hasEscapes(bytes, start, length)) {
      return read(field);
    }
    let hash = length;
    for (let at = 0; at < length; at++) hash = (Math.imul(hash, 31) + bytes[start + at]) | 0;
    const slot = hash & (SLOTS - 1);
    let same = 0;
    if (lengths[slot] === length) {
      while (same < length && bytes[starts[slot] + same] === bytes[start + same]) same++;
    }
    if (same < length) {
      starts[slot] = start;
      lengths[slot] = length;
      texts[slot] = read(field);
    }
    return texts[slot];
  };
}

/** Such bytes mean one thing inside quotes and another outside. */
function hasEscapes(bytes: Buffer, start: number, length: number): boolean {
  for (let at = start; at < start + length; at++) {
    if (bytes[at] === 0x22 || bytes[at] === 0x5c) return true;
  }
  return false;
}

const LARGEST: Readonly<Record<string, number>> = {
  byte: 2 ** 7 - 1,
  short: 2 ** 15 - 1,
  integer: 2 ** 31 - 1,
  long: Number.MAX_SAFE_INTEGER,
};
/** A double holds this many digits and their power of ten exactly, so one division rounds right. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** Gives the value of a field like `-12.5`, and NaN for one that needs a closer look. */
export function plainNumberReader(
  { bytes, bounds }: Records,
  { kind }: DataType,
  { decimal, doubtsPoints }: Notation,
  nullValues: readonly string[],
): (field: number) => number {
  const isWhole = kind in LARGEST;
  const isReal = kind === "double" || kind === "float" || kind === "decimal";
  const hasNumberForNull = nullValues.some((text) => /\d/.test(text));
  if (!(isWhole || isReal) || hasNumberForNull) return () => Number.NaN;
  const mark = isWhole ? -1 : (decimal?.charCodeAt(0) ?? (doubtsPoints ? -1 : POINT));
  const [largest, isFloat] = [LARGEST[kind] ?? Number.MAX_VALUE, kind === "float"];
  return (field) => {
    if (field < 0) return Number.NaN;
    const end = bounds[2 * field + 1];
    const isNegative = bytes[bounds[2 * field]] === MINUS;
    const start = bounds[2 * field] + (isNegative ? 1 : 0);
    let value = 0;
    let markAt = -1;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (bytes[at] === mark && markAt < 0 && at + 1 < end) markAt = at;
      else return Number.NaN;
    }
    const digits = end - start - (markAt < 0 ? 0 : 1);
    if (digits <= 0) return Number.NaN;
    if (digits > EXACT_DIGITS) value = Number(bytes.toString("latin1", start, end));
    else if (markAt >= 0) value /= POWERS_OF_TEN[end - markAt - 1];
    if (value > largest) return Number.NaN;
    // Whole numbers have no negative zero.
    if (isNegative) value = kind === "double" || isFloat ? -value : 0 - value;
    return isFloat ? Math.fround(value) : value;
  };
}
