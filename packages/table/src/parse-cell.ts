import { isJsonObject } from "@pipeport/files";
import { type Cell, numberCell, type SparseVector } from "./cell.js";
import { parseDate, parseTimestamp } from "./dates.js";
import { type DataType, describeType, isIntegral, types } from "./schema.js";

/** A value that does not fit its column's type. It makes one row invalid, not the whole file. */
export class BadCell extends Error {
  constructor(value: unknown, wanted: string) {
    const shown = typeof value === "object" || typeof value === "string";
    super(`${(shown ? JSON.stringify(value) : String(value)).slice(0, 80)} is not ${wanted}`);
  }
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["nan", Number.NaN],
  ["inf", Infinity],
  ["infinity", Infinity],
  ["-inf", -Infinity],
  ["-infinity", -Infinity],
]);
const INTEGER_BITS: Readonly<Record<string, number>> = {
  byte: 8,
  short: 16,
  integer: 32,
  long: 64,
};

/** The number that a `NumberColumn` of this type holds for a value, or null. */
export function parseNumber(value: unknown, type: DataType): number | null {
  const given = typeof value === "string" ? value.trim() : value;
  if (given === null || given === undefined || given === "") return null;
  const isTime = type.kind === "date" || type.kind === "timestamp";
  const number = isTime ? timeOf(given, type) : numberOf(given);
  if (number !== undefined) {
    if (type.kind === "double") return number;
    if (type.kind === "float") return Math.fround(number);
    // These types have no NaN; pandas writes one for null.
    if (Number.isNaN(number)) return null;
    if (fits(number, type)) return number + 0;
  }
  throw new BadCell(value, `${type.kind === "integer" ? "an" : "a"} ${describeType(type)}`);
}

function numberOf(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value === "boolean" || typeof value === "bigint") return Number(value);
  if (typeof value !== "string") return undefined;
  return DECIMAL.test(value) ? Number(value) : WORDS.get(value.toLowerCase());
}

function timeOf(value: unknown, { kind }: DataType): number | undefined {
  if (typeof value === "string") return kind === "date" ? parseDate(value) : parseTimestamp(value);
  if (!(value instanceof Date)) return typeof value === "number" ? value : undefined;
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
  if (typeof value === "object") throw new BadCell(value, "text");
  return String(value);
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
    case "binary":
      return parseText(value);
    case "vector":
      return parseVector(value);
    case "array":
      return parseArray(value, type.element);
    case "other":
      throw new BadCell(value, `readable: pipeport has no ${type.name} columns`);
    default: {
      const number = parseNumber(value, type);
      return number === null ? null : numberCell(number, type);
    }
  }
}

function parseArray(value: unknown, element: DataType): Cell {
  const given = typeof value === "string" ? fromText(value, "an array") : value;
  if (given === null || given === undefined) return null;
  const items = itemsOf(given);
  if (!items) throw new BadCell(value, "an array");
  return items.map((item) => parseCell(item, element));
}

function itemsOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  const isTyped = value instanceof Float64Array || value instanceof Float32Array;
  return isTyped || value instanceof Int32Array ? Array.from<number>(value) : undefined;
}

function fromText(text: string, wanted: string): unknown {
  if (text.trim() === "") return null;
  const json = text
    .replace(/^\s*\((\d+),\s*(\[.*?\]),\s*(\[.*\])\)\s*$/, '{"size":$1,"indices":$2,"values":$3}')
    .replace(/"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)/g, (token, bare) => (bare ? `"${bare}"` : token));
  try {
    return JSON.parse(json);
  } catch {
    throw new BadCell(text, wanted);
  }
}
