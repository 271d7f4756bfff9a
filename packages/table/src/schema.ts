import type { Stored } from "./stored/type.js";

/** Spark's column types, under the names that its schema JSON gives them. */
export type DataType =
  | { readonly kind: PlainKind }
  /** Spark's `timestamp_ntz`: a reading of a clock, which no time zone changes. */
  | { readonly kind: "timestamp"; readonly isLocal: true }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "vector"; readonly size?: number }
  | { readonly kind: "array"; readonly element: DataType }
  /** A map, a struct or the like: a table holds each value as JSON text. */
  | { readonly kind: "other"; readonly name: string }
  | StructType
  | MapType;

export interface StructType {
  readonly kind: "other";
  readonly name: string;
  readonly fields: Schema;
}

export interface MapType {
  readonly kind: "other";
  readonly name: string;
  readonly key: DataType;
  readonly value: DataType;
}

export type PlainKind = keyof typeof types;

export interface Field {
  readonly name: string;
  readonly type: DataType;
  /** Spark's column metadata. `ml_attr` holds slot names and categories. */
  readonly metadata?: Readonly<Record<string, unknown>>;
  /** @internal The column is only passed through, so a value that its type would change stops the run. */
  readonly isKept?: boolean;
  /** @internal Of a column that is kept from Parquet or Arrow: its type in the file that it came from. */
  readonly stored?: Stored;
}

export type Schema = readonly Field[];

export const types = {
  string: { kind: "string" },
  binary: { kind: "binary" },
  boolean: { kind: "boolean" },
  byte: { kind: "byte" },
  short: { kind: "short" },
  integer: { kind: "integer" },
  long: { kind: "long" },
  float: { kind: "float" },
  double: { kind: "double" },
  date: { kind: "date" },
  timestamp: { kind: "timestamp" },
} as const;

export const LOCAL_TIMESTAMP: DataType = { kind: "timestamp", isLocal: true };

export function structType(fields: Schema): StructType {
  const listed = fields.map(({ name, type }) => `${spelledName(name)}:${describeType(type)}`);
  return { kind: "other", name: `struct<${listed}>`, fields };
}

export function mapType(key: DataType, value: DataType): MapType {
  return { kind: "other", name: `map<${describeType(key)},${describeType(value)}>`, key, value };
}

/** A column's name as a schema's text has it. */
export function spelledName(name: string): string {
  return /^\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

export function isIntegral({ kind }: DataType): boolean {
  return kind === "byte" || kind === "short" || kind === "integer" || kind === "long";
}

export function isNumeric(type: DataType): boolean {
  const { kind } = type;
  return isIntegral(type) || kind === "float" || kind === "double" || kind === "decimal";
}

/** The type as `parseType` reads it. */
export function describeType(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "vector":
      return type.size === undefined ? "vector" : `vector(${type.size})`;
    case "array":
      return `array<${describeType(type.element)}>`;
    case "other":
      return type.name;
    default:
      return "isLocal" in type ? "timestamp_ntz" : type.kind;
  }
}
