/**
 * The fast path of `assemble.ts`, for numbers, flags, times and text: a page's values go into a
 * table's column with no object made of any. Each function gives undefined for what it leaves.
 */

import type { Column } from "../../column.js";
import { codedColumn } from "../../dictionary.js";
import { POWERS_OF_TEN } from "../../digits.js";
import { DIGITS_IN_DOUBLE, SECONDS_WITH_MICROS } from "../../exact.js";
import { asBuffer } from "../../io/text.js";
import type { Notation } from "../../notation.js";
import { type DataType, isIntegral, isNumeric } from "../../schema.js";
import { dataTypeOf } from "../../stored/data-type.js";
import type { StoredLeaf } from "../../stored/type.js";
import { integerOf, JULIAN_1970 } from "../../stored/values.js";
import { newDoubles } from "../arena.js";
import { cellsOf, valueAt } from "./assemble.js";
import { doublesOf, type FixedBytes, type Values } from "./encodings.js";
import type { Run, Slice } from "./leaf-reader.js";

/** A page's values as the numbers that a column holds. */
export type Conversion = (values: Values) => Float64Array | undefined;

/** Gives the means to make a column of a type from a leaf's slices. */
export function quickScalars(
  leaf: StoredLeaf,
  type: DataType,
  notation: Notation,
): ((slice: Slice) => Column | undefined) | undefined {
  if (type.kind === "string") return leaf.meaning.kind === "string" ? textColumn : undefined;
  const convert = conversionOf(leaf, type, notation);
  return convert && ((slice) => numberColumn(slice, convert));
}

export function conversionOf(
  leaf: StoredLeaf,
  type: DataType,
  { timeZone, requireTimeZone }: Notation,
): Conversion | undefined {
  const [{ meaning }, own] = [leaf, dataTypeOf(leaf)];
  const isWidened =
    (type.kind === "double" && (isNumeric(own) || own.kind === "boolean")) ||
    (type.kind === "long" && isIntegral(own));
  if (type.kind !== own.kind && !isWidened) return undefined;
  switch (meaning.kind) {
    case "integer":
      return meaning.isSigned ? remembered(asDoubles) : undefined;
    case "float":
    case "boolean":
    case "date":
      return asDoubles;
    case "decimal": {
      const isRescaled = type.kind === "decimal" && type.scale !== meaning.scale;
      const mayRound = type.kind === "double";
      return isRescaled
        ? undefined
        : remembered((values) => decimalsOf(values, meaning.scale, mayRound));
    }
    case "timestamp": {
      const needsZone = !meaning.isInstant && !("isLocal" in type) && (timeZone || requireTimeZone);
      return needsZone ? undefined : remembered((values) => secondsOf(values, meaning.digits));
    }
    default:
      return undefined;
  }
}

/** A page, and more so a dictionary, serves many batches. */
function remembered(convert: Conversion): Conversion {
  const known = new WeakMap<Values, Float64Array | undefined>();
  return (values) => {
    if (!known.has(values)) known.set(values, convert(values));
    return known.get(values);
  };
}

function asDoubles(values: Values): Float64Array | undefined {
  if (values instanceof BigInt64Array) return doublesOf(values);
  return values instanceof Float64Array ? values : undefined;
}

/** Unless it `mayRound`, a page with more digits than a double holds is left. */
function decimalsOf(values: Values, scale: number, mayRound: boolean): Float64Array | undefined {
  const units = "width" in values ? bigEndianDoubles(values) : asDoubles(values);
  const numbers = new Float64Array(values.length);
  const [divisor, limit] = [POWERS_OF_TEN[scale] ?? Number.NaN, POWERS_OF_TEN[DIGITS_IN_DOUBLE]];
  for (let at = 0; at < numbers.length; at++) {
    // Both are exact, so their quotient is the nearest double.
    numbers[at] = units && Math.abs(units[at]) < limit ? units[at] / divisor : Number.NaN;
    if (!Number.isNaN(numbers[at])) continue;
    if (!mayRound) return undefined;
    numbers[at] = Number(`${integerOf(valueAt(values, at))}e${-scale}`);
  }
  return numbers;
}

/** Exact up to 2^53. */
function bigEndianDoubles({ bytes, width, length }: FixedBytes): Float64Array {
  const numbers = new Float64Array(length);
  for (let at = 0, next = 0; at < length; at++) {
    let value = (bytes[next++] << 24) >> 24;
    for (let byte = 1; byte < width; byte++) value = value * 256 + bytes[next++];
    numbers[at] = value;
  }
  return numbers;
}

/** To the microsecond. A page with a time so far off that a double would lose those is left. */
function secondsOf(values: Values, digits: number): Float64Array | undefined {
  const micros = microsOf(values, digits);
  if (!micros) return undefined;
  for (let at = 0; at < micros.length; at++) {
    const fraction = ((micros[at] % 1e6) + 1e6) % 1e6;
    const whole = (micros[at] - fraction) / 1e6;
    if (Math.abs(whole) >= SECONDS_WITH_MICROS) return undefined;
    micros[at] = whole + fraction / 1e6;
  }
  return micros;
}

function microsOf(values: Values, digits: number): Float64Array | undefined {
  if (values instanceof BigInt64Array) {
    if (digits <= 6) return doublesOf(values)?.map((count) => count * POWERS_OF_TEN[6 - digits]);
    return doublesOf(values.map((nanos) => (nanos < 0n ? nanos - 999n : nanos) / 1000n));
  }
  if (!("width" in values)) return undefined;
  const bytes = asBuffer(values.bytes);
  return new Float64Array(values.length).map((_, at) => {
    const nanos = bytes.readInt32LE(12 * at + 4) * 2 ** 32 + bytes.readUInt32LE(12 * at);
    return (bytes.readInt32LE(12 * at + 8) - JULIAN_1970) * 86_400e6 + Math.floor(nanos / 1000);
  });
}

/** The values that are there, end to end. */
export function numbersOf({ runs, arena }: Slice, convert: Conversion): Float64Array | undefined {
  const [only] = runs;
  if (runs.length === 1 && !only.codes)
    return convert(only.values)?.subarray(only.first, only.first + only.count);
  const out = newDoubles(
    runs.reduce((sum, { count }) => sum + count, 0),
    arena,
  );
  let filled = 0;
  for (const { values, codes, first, count } of runs) {
    const numbers = convert(values);
    if (!numbers) return undefined;
    if (codes) for (let at = 0; at < count; at++) out[filled + at] = numbers[codes[at]];
    else out.set(numbers.subarray(first, first + count), filled);
    filled += count;
  }
  return out;
}

function numberColumn(slice: Slice, convert: Conversion): Column | undefined {
  const { count, definitions, present } = slice;
  const stored = numbersOf(slice, convert);
  if (!stored || !definitions || stored.length === count)
    return stored && { kind: "number", values: stored };
  const [values, nulls] = [new Float64Array(count), new Uint8Array(count)];
  for (let row = 0, next = 0; row < count; row++) {
    if (definitions[row] === present) values[row] = stored[next++];
    else {
      values[row] = Number.NaN;
      nulls[row] = 1;
    }
  }
  return { kind: "number", values, nulls };
}

function isTexts(values: Values): values is readonly string[] {
  return Array.isArray(values) && typeof (values[0] ?? "") === "string";
}

/** Rows that share a dictionary keep it. */
function textColumn(slice: Slice): Column {
  const { runs, count, definitions, present } = slice;
  const [{ values: entries }] = runs;
  if (!isTexts(entries) || runs.some((run) => run.values !== entries || !run.codes)) {
    const values = cellsOf(slice).map((cell) => (typeof cell === "string" ? cell : null));
    return { kind: "text", values };
  }
  const stored = runs.length === 1 && runs[0].codes ? runs[0].codes : joinedCodes(runs);
  if (!definitions) return codedColumn({ entries, codes: stored });
  const codes = new Int32Array(count);
  for (let row = 0, next = 0; row < count; row++)
    codes[row] = definitions[row] === present ? stored[next++] : -1;
  return codedColumn({ entries, codes });
}

function joinedCodes(runs: readonly Run[]): Int32Array {
  const joined = new Int32Array(runs.reduce((sum, { count }) => sum + count, 0));
  let filled = 0;
  for (const { codes = [], count } of runs) {
    joined.set(codes, filled);
    filled += count;
  }
  return joined;
}
