/** Numbers, intervals and types, as a statement spells them. */

import { InputError } from "@pipeport/errors";
import { type DataType, mapType, parseType, structType, types, unitsOfText } from "@pipeport/table";
import {
  arrayOf,
  INTERVAL_UNITS,
  type IntervalUnit,
  intervalType,
  isMonths,
  UNIT_SIZES,
} from "../types.js";
import { Unsupported } from "../unsupported.js";
import type { Expression } from "./syntax.js";
import { type Cursor, stringValue } from "./tokens.js";

const SUFFIXES: Readonly<Record<string, DataType>> = {
  s: types.short,
  y: types.byte,
  f: types.float,
  d: types.double,
};

/** A number with a point is a decimal, and one with an exponent a double. */
export function numberLiteral(text: string): Expression {
  const [, digits, suffix] = /^(.*?)(bd|[lsyfd])?$/.exec(text.toLowerCase()) ?? [];
  const plain = SUFFIXES[suffix] ?? (!suffix && digits.includes("e") ? types.double : undefined);
  if (plain)
    return {
      kind: "literal",
      value: suffix === "f" ? Math.fround(Number(digits)) : Number(digits),
      type: plain,
    };
  const [, fraction = "", exponent = 0] = /(?:\.(\d*))?(?:e(.*))?$/.exec(digits) ?? [];
  const scale = Math.max(0, fraction.length - Number(exponent));
  const value = unitsOfText(digits, scale) ?? 0n;
  const isWhole = suffix !== "bd" && !digits.includes(".");
  if (isWhole && !suffix && BigInt.asIntN(32, value) === value)
    return { kind: "literal", value: Number(value), type: types.integer };
  if (isWhole && BigInt.asIntN(64, value) === value)
    return { kind: "literal", value, type: types.long };
  const precision = Math.max(String(value).replace("-", "").length, scale);
  return { kind: "literal", value, type: { kind: "decimal", precision, scale } };
}

/** The units that stand for a number of another. A second's are in millionths. */
const LESSER_UNITS: Readonly<Record<string, [IntervalUnit, bigint]>> = {
  week: ["day", 7_000_000n],
  millisecond: ["second", 1000n],
  microsecond: ["second", 1n],
};

function unitNamed(word: string): [IntervalUnit, bigint] | undefined {
  const name = word.toLowerCase().replace(/s$/, "");
  const unit = INTERVAL_UNITS.find((each) => each === name);
  return unit
    ? [unit, 1_000_000n]
    : Object.hasOwn(LESSER_UNITS, name)
      ? LESSER_UNITS[name]
      : undefined;
}

/** What follows INTERVAL: `1 DAY 2 HOURS`, `'1 day'` or `'1 02:30' DAY TO MINUTE`. */
export function intervalLiteral(cursor: Cursor): Expression {
  const terms: [string, string][] = [];
  while (
    ["string", "number"].includes(cursor.peek(Number(/^[+-]$/.test(cursor.peek().text))).kind)
  ) {
    const isSigned = /^[+-]$/.test(cursor.peek().text);
    if (terms.length > 0 && !unitNamed(cursor.peek(isSigned ? 2 : 1).text)) break;
    const sign = cursor.takeAny("-", "+") === "-" ? "-" : "";
    const { kind, text } = cursor.next();
    const amount = kind === "string" ? stringValue(text, cursor.flags).trim() : text;
    if (!unitNamed(cursor.peek().text)) {
      const words = amount.replace(/^interval\s+/i, "").split(/\s+/);
      return intervalOf(
        words.flatMap((word, at) => (at % 2 === 0 ? [[word, words[at + 1] ?? ""] as const] : [])),
      );
    }
    const unit = cursor.name();
    const signed = (sign + amount).replace(/^--|^-\+/, (both) => (both === "--" ? "" : "-"));
    if (cursor.take("TO")) return intervalOf(rangeTerms(signed, unit, cursor.name()));
    terms.push([signed, unit]);
  }
  return intervalOf(terms);
}

function rangeTerms(text: string, first: string, last: string): [string, string][] {
  const [from, to] = [first, last].map((word) =>
    INTERVAL_UNITS.indexOf(unitNamed(word)?.[0] ?? "year"),
  );
  const amounts = text.replace(/^[+-]/, "").split(/[-: ]/);
  if (amounts.length !== to - from + 1)
    throw new Unsupported(`the interval '${text}' ${first} TO ${last}`);
  return amounts.map((amount, at) => [
    (text.startsWith("-") ? "-" : "") + amount,
    INTERVAL_UNITS[from + at],
  ]);
}

function intervalOf(terms: readonly (readonly [string, string])[]): Expression {
  const unsupported = new Unsupported(`the interval ${terms.flat().join(" ")}`);
  const parts = terms.map(([amount, word]) => {
    const [[unit, millionths] = [], size] = [unitNamed(word), unitsOfText(amount, 6)];
    if (!unit || !millionths || size === undefined) throw unsupported;
    return { unit, micros: (size * millionths * BigInt(UNIT_SIZES[unit])) / 1_000_000n };
  });
  const units = INTERVAL_UNITS.filter((unit) => parts.some((part) => part.unit === unit));
  const type = intervalType(units[0], units.at(-1));
  if (units.length === 0 || units.some((unit) => isMonths(intervalType(unit)) !== isMonths(type)))
    throw unsupported;
  const total = parts.reduce((sum, { micros }) => sum + micros, 0n);
  return { kind: "literal", value: isMonths(type) ? Number(total / 1_000_000n) : total, type };
}

export function typeAt(cursor: Cursor): DataType {
  const inside = <T>(read: () => T): T[] => {
    const members = cursor.list(read);
    cursor.expect(">");
    return members;
  };
  if (cursor.take("ARRAY", "<")) return arrayOf(inside(() => typeAt(cursor))[0]);
  if (cursor.take("MAP", "<")) {
    const [key, value = key] = inside(() => typeAt(cursor));
    return mapType(key, value);
  }
  if (cursor.take("STRUCT", "<")) return structType(inside(() => fieldAt(cursor)));
  let text = cursor.name();
  const first = text.toUpperCase() === "INTERVAL" && unitNamed(cursor.peek().text)?.[0];
  if (first && cursor.next())
    return intervalType(first, cursor.take("TO") ? unitNamed(cursor.name())?.[0] : first);
  if (cursor.take("(")) {
    text += `(${cursor.list(() => cursor.next().text)})`;
    cursor.expect(")");
  }
  try {
    return parseType(text);
  } catch (error) {
    if (error instanceof InputError) throw new Unsupported(`the type ${text}`);
    throw error;
  }
}

export function fieldAt(cursor: Cursor): { name: string; type: DataType } {
  const name = cursor.name();
  cursor.take(":");
  return { name, type: typeAt(cursor) };
}
