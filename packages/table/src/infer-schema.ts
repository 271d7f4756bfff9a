import { isJsonObject } from "@pipeport/files";
import { parseDate, parseTimestamp } from "./dates.js";
import { parseExactJson } from "./exact-json.js";
import { itemsOf, spellsNull } from "./parse-cell.js";
import { type DataType, isNumeric, type Schema, types } from "./schema.js";

/** No leading zero: `007` is a code, not a number. */
const NUMBER = /^-?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d+)?$|^(NaN|-?Infinity)$/;

/**
 * The narrowest type that holds every value of each column; a column of nulls is left out.
 * With `fromText`, strings are read for what they spell, as the fields of a CSV file are.
 */
export function inferSchema(
  columns: ReadonlyMap<string, readonly unknown[]>,
  fromText: boolean,
): Schema {
  return [...columns].flatMap(([name, values]) => {
    const type = commonType(values, fromText);
    return type ? [{ name, type }] : [];
  });
}

function commonType(values: readonly unknown[], fromText: boolean): DataType | undefined {
  let common: DataType | undefined;
  let hasNullWord = false;
  for (const value of values) {
    if (fromText && typeof value === "string" && spellsNull(value)) {
      hasNullWord ||= value !== "";
      continue;
    }
    const type = typeof value === "string" ? typeOfText(value, fromText) : typeOf(value);
    if (type) common = common ? widen(common, type) : type;
  }
  return common ?? (hasNullWord ? types.string : undefined);
}

function typeOf(value: unknown): DataType | undefined {
  if (typeof value === "boolean") return types.boolean;
  if (typeof value === "bigint") return typeOfText(String(value), true);
  // JavaScript cannot tell 3.0 from 3, and double is the guess that loses nothing.
  if (typeof value === "number") return types.double;
  if (value instanceof Date) return types.timestamp;
  if (value instanceof Uint8Array) return types.binary;
  const items = itemsOf(value);
  if (items) {
    const element = commonType(items, false);
    if (!element) return undefined;
    const isVector = isNumeric(element) && !items.some((item) => typeof item === "bigint");
    return isVector ? { kind: "vector", size: items.length } : { kind: "array", element };
  }
  if (!isJsonObject(value)) return undefined;
  if (typeof value.size === "number") return { kind: "vector", size: value.size };
  return Array.isArray(value.values) ? typeOf(value.values) : { kind: "other", name: "struct" };
}

function typeOfText(text: string, fromText: boolean): DataType | undefined {
  if (/^(NaN|-?Infinity)$/.test(text)) return types.double;
  if (!fromText) return types.string;
  if (text.startsWith("[")) return typeOf(parseExactJson(text)) ?? types.string;
  if (/^(true|false)$/i.test(text)) return types.boolean;
  if (NUMBER.test(text)) {
    if (!/^-?\d+$/.test(text)) return types.double;
    if (Math.abs(Number(text)) < 2 ** 31) return types.integer;
    // More digits than a long holds make an identifier, which a double would round.
    return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? types.long : types.string;
  }
  if (parseDate(text) !== undefined) return types.date;
  return parseTimestamp(text) === undefined ? types.string : types.timestamp;
}

function elementOf(type: DataType): DataType | undefined {
  if (type.kind === "vector") return types.double;
  return type.kind === "array" ? type.element : undefined;
}

function widen(a: DataType, b: DataType): DataType {
  const [first, second] = [elementOf(a), elementOf(b)];
  const areAlike = a.kind === "vector" && b.kind === "vector" && a.size === b.size;
  if (first && second && !areAlike) {
    const hasLongs = first.kind === "long" || second.kind === "long";
    return { kind: "array", element: hasLongs ? types.long : widen(first, second) };
  }
  if (a.kind === b.kind) return a;
  const kinds = new Set([a.kind, b.kind]);
  if (isNumeric(a) && isNumeric(b)) return kinds.has("double") ? types.double : types.long;
  return kinds.has("date") && kinds.has("timestamp") ? types.timestamp : types.string;
}
