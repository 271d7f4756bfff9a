import { isUtf8 } from "node:buffer";
import { isTypedArray } from "node:util/types";
import { checkLimit } from "@pipeport/errors";
import type { JsonObject } from "@pipeport/files";
import { isJsonObject } from "@pipeport/files";
import { exactCell, filledIn, isSparse, numberCell } from "./cell.js";
import type { Cell, SparseVector } from "./column.js";
import { foldName } from "./column-names.js";
import { microsOf, parseDate, parseTimestamp } from "./dates.js";
import { fitsCalendar } from "./epochs.js";
import { isWide, unitsOfText } from "./exact.js";
import { cellToJson, parseExactJson, toJson } from "./exact-json.js";
import type { MapType, StructType } from "./schema.js";
import { type DataType, describeType, isIntegral, types } from "./schema.js";

/** A value that does not fit its column's type. It makes one row invalid, not the whole file. */
export class BadCell extends Error {
  constructor(value: unknown, wanted: string) {
    const shown = typeof value === "object" || typeof value === "string";
    super(`${(shown ? toJson(value) : String(value)).slice(0, 80)} is not ${wanted}`);
  }
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["yes", 1],
  ["no", 0],
  ["nan", Number.NaN],
  ["inf", Infinity],
  ["infinity", Infinity],
  ["+inf", Infinity],
  ["+infinity", Infinity],
  ["-inf", -Infinity],
  ["-infinity", -Infinity],
]);
const BOOLEAN_WORDS = new Map([
  ["t", 1],
  ["f", 0],
  ["y", 1],
  ["n", 0],
  ["on", 1],
  ["off", 0],
]);
const INTEGER_BITS: Readonly<Record<string, number>> = {
  byte: 8,
  short: 16,
  integer: 32,
  long: 64,
};

/** How R, pandas, Hive and spreadsheets write null. In a column of text, each is just text. */
export function spellsNull(text: string): boolean {
  return /^(|null|none|na|n\/a|#n\/a|<na>|nat|\\n)$/i.test(text);
}

/** The number that a `NumberColumn` of this type holds for a value, or null. */
export function parseNumber(value: unknown, type: DataType): number | null {
  const given = typeof value === "string" ? value.trim() : value;
  if (given === null || given === undefined) return null;
  if (typeof given === "string" && spellsNull(given)) return null;
  const isTime = type.kind === "date" || type.kind === "timestamp";
  const number = isTime ? timeOf(given, type) : numberOf(given, type);
  if (number !== undefined) {
    if (type.kind === "double") return number;
    if (type.kind === "float") return Math.fround(number);
    // These types have no NaN; pandas writes one for null.
    if (Number.isNaN(number)) return null;
    if (fits(number, type)) return number + 0;
  }
  throw new BadCell(value, `${type.kind === "integer" ? "an" : "a"} ${describeType(type)}`);
}

/** What `NumberColumn.exact` holds for a value whose double is `number`. */
export function exactUnits(value: unknown, number: number, type: DataType): bigint | undefined {
  if (type.kind === "long") return exactLong(value, number);
  if (type.kind !== "decimal" && type.kind !== "timestamp") return undefined;
  if (typeof value === "object" || typeof value === "number" || !isWide(number, type))
    return undefined;
  if (type.kind === "decimal") return unitsOfText(String(value).trim(), type.scale);
  return BigInt(Math.floor(number)) * 1_000_000n + BigInt(microsOf(String(value)));
}

/** The true value of a long whose nearest double is `number`, if the two can differ. */
function exactLong(value: unknown, number: number): bigint | undefined {
  if (Number.isSafeInteger(number)) return undefined;
  const digits = /^\s*([+-]?\d+)(\.0*)?\s*$/.exec(typeof value === "number" ? "" : String(value));
  const long = BigInt(digits?.[1] ?? number);
  if (BigInt.asIntN(64, long) !== long) throw new BadCell(value, "a long");
  return long;
}

function numberOf(value: unknown, { kind }: DataType): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value === "boolean" || typeof value === "bigint") return Number(value);
  if (typeof value !== "string") return undefined;
  if (DECIMAL.test(value)) return Number(value);
  const word = value.toLowerCase();
  return WORDS.get(word) ?? (kind === "boolean" ? BOOLEAN_WORDS.get(word) : undefined);
}

function timeOf(value: unknown, { kind }: DataType): number | undefined {
  if (typeof value === "string") {
    if (kind === "timestamp") return parseTimestamp(value);
    // Spreadsheets and pandas write a date as its midnight.
    return parseDate(value.replace(/[T ]00:00(:00(\.0+)?)?Z?$/, ""));
  }
  if (typeof value === "number") {
    return Number.isNaN(value) || fitsCalendar(value, { kind }) ? value : undefined;
  }
  if (!(value instanceof Date)) return undefined;
  return kind === "date" ? Math.floor(value.getTime() / 86_400_000) : value.getTime() / 1000;
}

function fits(number: number, type: DataType): boolean {
  if (type.kind === "boolean") return number === 0 || number === 1;
  if (!isIntegral(type)) return Number.isFinite(number);
  const limit = 2 ** (INTEGER_BITS[type.kind] - 1);
  return Number.isInteger(number) && number >= -limit && number <= limit - 1;
}

export function parseText(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array && isUtf8(value)) return Buffer.from(value).toString();
  if (typeof value === "object") throw new BadCell(value, "text");
  return String(value);
}

/** Text formats hold bytes in base64, as Spark's JSON does. */
function parseBytes(value: unknown): Uint8Array | null {
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array) return value;
  const isBase64 = typeof value === "string" && /^[A-Za-z0-9+/]*={0,2}$/.test(value);
  if (!isBase64 || value.length % 4 !== 0) throw new BadCell(value, "bytes in base64");
  return new Uint8Array(Buffer.from(value, "base64"));
}

/** An array, `{size, indices, values}`, or either as text, also as Spark prints them. */
export function parseVector(value: unknown): number[] | SparseVector | null {
  const given = typeof value === "string" ? fromText(value, "a vector") : value;
  if (given === null || given === undefined) return null;
  const items = itemsOf(given);
  if (items) return items.map(slotOf);
  if (isJsonObject(given)) {
    const [indices, values] = [itemsOf(given.indices), itemsOf(given.values)];
    if (values && !indices) return values.map(slotOf);
    if (values && indices?.length === values.length && typeof given.size === "number") {
      checkLimit("vector", given.size, "A row's vector");
      const vector = { size: given.size, indices: indices.map(Number), values: values.map(slotOf) };
      if (hasAscendingIndices(vector)) return vector;
    }
  }
  throw new BadCell(value, "a vector");
}

function slotOf(item: unknown): number {
  return parseNumber(item, types.double) ?? Number.NaN;
}

function hasAscendingIndices({ size, indices }: SparseVector): boolean {
  return indices.every(
    (index, entry) => Number.isInteger(index) && index > (indices[entry - 1] ?? -1) && index < size,
  );
}

/** Any value, as the cell that a column of this type would give back. */
export function parseCell(value: unknown, type: DataType): Cell {
  switch (type.kind) {
    case "string":
      return parseText(value);
    case "binary":
      return parseBytes(value);
    case "vector":
      return parseVector(value);
    case "array":
      return parseArray(value, type.element);
    case "other":
      if ("fields" in type || "key" in type) return parseMembers(value, type);
      return value === null || value === undefined ? null : toJson(value);
    default: {
      const number = parseNumber(value, type);
      if (number === null) return null;
      return exactCell(exactUnits(value, number, type), type) ?? numberCell(number, type);
    }
  }
}

/** A struct is an object or a list of its fields. A map is an object or a list of pairs. */
function parseMembers(value: unknown, type: StructType | MapType): Cell {
  const given = typeof value === "string" ? fromText(value, `a ${type.name}`) : value;
  if (given === null || given === undefined) return null;
  const members = membersOf(given, type);
  if (!members) throw new BadCell(value, `a ${type.name}`);
  const texts = members.map(([name, member, inner]) => {
    if ("key" in type) parseCell(name, type.key);
    return `${toJson(name)}:${cellToJson(parseCell(member, inner), inner)}`;
  });
  return `{${texts}}`;
}

function membersOf(
  given: unknown,
  type: StructType | MapType,
): [string, unknown, DataType][] | undefined {
  if ("key" in type) {
    const pairs = isJsonObject(given) ? Object.entries(given) : given;
    if (!Array.isArray(pairs) || !pairs.every((pair) => pair?.length === 2)) return undefined;
    return pairs.map(([key, value]) => [String(key), value, type.value]);
  }
  const isListed = Array.isArray(given) && given.length === type.fields.length;
  if (!isListed && !isJsonObject(given)) return undefined;
  return type.fields.map((field, at) => {
    const member = isJsonObject(given) ? memberOf(given, field.name) : given[at];
    return [field.name, member, field.type];
  });
}

/** As Spark finds a field: whatever its case. */
export function memberOf(object: JsonObject, name: string): unknown {
  if (Object.hasOwn(object, name)) return object[name];
  return Object.entries(object).find(([key]) => foldName(key) === foldName(name))?.[1] ?? null;
}

function parseArray(value: unknown, element: DataType): Cell {
  const given = typeof value === "string" ? fromText(value, "an array") : value;
  if (given === null || given === undefined) return null;
  const items = itemsOf(given) ?? (isJsonObject(given) ? slotsOf(given) : undefined);
  if (!items) throw new BadCell(value, "an array");
  return items.map((item) => parseCell(item, element));
}

function slotsOf(vector: unknown): number[] | undefined {
  const parsed = parseVector(vector);
  return isSparse(parsed) ? filledIn(parsed) : (parsed ?? undefined);
}

export function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return isTypedArray(value) ? Array.from<number | bigint>(value) : undefined;
}

function fromText(text: string, wanted: string): unknown {
  if (spellsNull(text.trim())) return null;
  const sparse = /^\s*\((\d+),\s*(\[.*?\]),\s*(\[.*\])\)\s*$/;
  const parsed = parseExactJson(text.replace(sparse, '{"size":$1,"indices":$2,"values":$3}'));
  if (parsed === undefined) throw new BadCell(text, wanted);
  return parsed;
}
