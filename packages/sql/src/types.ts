/** The types that only SQL has, and facts about those of a table. */

import { type DataType, describeType, type MapType, type StructType } from "@pipeport/table";
import { Unsupported } from "./unsupported.js";

export type Decimal = Extract<DataType, { kind: "decimal" }>;

/** The type of a bare NULL. */
export const NULL_TYPE: DataType = { kind: "other", name: "void" };
/** Months, days and microseconds together, as `make_interval` gives them. */
export const CALENDAR_INTERVAL: DataType = { kind: "other", name: "interval" };

export const INTERVAL_UNITS = ["year", "month", "day", "hour", "minute", "second"] as const;
export type IntervalUnit = (typeof INTERVAL_UNITS)[number];
/** In months for the first two, and else in seconds. */
export const UNIT_SIZES = { year: 12, month: 1, day: 86_400, hour: 3600, minute: 60, second: 1 };

export function intervalType(first: IntervalUnit, last = first): DataType {
  return { kind: "other", name: `interval ${first === last ? first : `${first} to ${last}`}` };
}

export const MONTHS = intervalType("year", "month");
export const DURATION = intervalType("day", "second");

/** The first unit of an interval's type, and its last. Any other type has none. */
export function unitsOf(type: DataType): IntervalUnit[] {
  const words = type.kind === "other" ? type.name.split(" ") : [];
  if (words[0] !== "interval") return [];
  return [words[1], words.at(-1)].flatMap((word) => INTERVAL_UNITS.filter((unit) => unit === word));
}

export const isMonths = (type: DataType): boolean => ["year", "month"].includes(unitsOf(type)[0]);
export const isDuration = (type: DataType): boolean => unitsOf(type).length > 0 && !isMonths(type);
export const isNullType = (type: DataType): boolean => isSameType(type, NULL_TYPE);
export const isFloating = ({ kind }: DataType): boolean => kind === "double" || kind === "float";
export const isTime = ({ kind }: DataType): boolean => kind === "date" || kind === "timestamp";

export function isSameType(a: DataType, b: DataType): boolean {
  return describeType(a) === describeType(b);
}

export function arrayOf(element: DataType): DataType {
  return { kind: "array", element };
}

export function elementOf(type: DataType): DataType {
  if (isNullType(type)) return type;
  if (type.kind === "array" && type.element.kind !== "vector") return type.element;
  throw misplaced(type, "an array");
}

export function asMap(type: DataType): MapType {
  if ("key" in type) return type;
  throw misplaced(type, "a map");
}

export function asStruct(type: DataType): StructType {
  if ("fields" in type) return type;
  throw misplaced(type, "a struct");
}

export function misplaced(type: DataType, wanted: string): Unsupported {
  return new Unsupported(`a value of the type ${describeType(type)} where ${wanted} is needed`);
}

const BITS: Readonly<Record<string, number>> = { byte: 8, short: 16, integer: 32, long: 64 };

export function bitsOf({ kind }: DataType): number {
  return BITS[kind];
}

/** The first whole number that an integral type cannot hold. */
export function limitOf(type: DataType): number {
  return 2 ** (bitsOf(type) - 1);
}
