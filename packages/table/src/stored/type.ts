/**
 * A column's type as a Parquet or Arrow file has it, which is richer than Spark's. Both are put in
 * Parquet's terms. A value is a `Cell` that holds just what Parquet stores: a list or a struct is an
 * array, a map an array of pairs, and a leaf its number, text or bytes.
 */

import type { JsonObject } from "@pipeport/files";
import type { SchemaElement } from "hyparquet-writer";

/** All that a file says of a column's type. It is plain data. */
export interface Stored {
  readonly type: StoredType;
  /** Arrow's field, as the message of a schema, in base64. It has what Parquet's types leave out. */
  readonly arrow?: string;
  /** Spark's field, likewise. */
  readonly spark?: JsonObject;
}

export type StoredType = StoredLeaf | StoredList | StoredStruct;

interface Nullability {
  /** Absent where a value may be null. */
  readonly isRequired?: boolean;
}

export interface StoredLeaf extends Nullability {
  readonly kind: "leaf";
  readonly element: Element;
  readonly meaning: Meaning;
}

export interface StoredList extends Nullability {
  readonly kind: "list";
  /** Of a map, the struct of a key and its value. */
  readonly item: StoredType;
  readonly isMap?: boolean;
}

export interface StoredStruct extends Nullability {
  readonly kind: "struct";
  readonly fields: readonly { readonly name: string; readonly type: StoredType }[];
  readonly annotation?: LogicalType;
}

export type LogicalType = NonNullable<SchemaElement["logical_type"]>;

/** A leaf's physical type and its annotations. */
export type Element = Omit<SchemaElement, "name" | "repetition_type" | "num_children" | "field_id">;

/** How many digits of a second a unit has. */
export const DIGITS_OF_UNIT = { SECONDS: 0, MILLIS: 3, MICROS: 6, NANOS: 9 } as const;

export type Meaning =
  | {
      readonly kind:
        | "null"
        | "boolean"
        | "string"
        | "json"
        | "binary"
        | "uuid"
        | "date"
        | "interval";
    }
  | { readonly kind: "integer"; readonly bits: number; readonly isSigned: boolean }
  | { readonly kind: "float"; readonly bits: number }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "time" | "duration"; readonly digits: number }
  | { readonly kind: "timestamp"; readonly digits: number; readonly isInstant: boolean }
  /** What Parquet has no type for, held as JSON text. */
  | { readonly kind: "arrow"; readonly name: string };

export function leafOf(element: Element, meaning = meaningOf(element)): StoredLeaf {
  return { kind: "leaf", element, meaning };
}

function meaningOf(element: Element): Meaning {
  const { type, logical_type: logical = annotationOf(element) } = element;
  switch (logical?.type) {
    case "STRING":
    case "ENUM":
      return { kind: "string" };
    case "JSON":
      return { kind: "json" };
    case "UUID":
      return { kind: "uuid" };
    case "DATE":
      return { kind: "date" };
    case "NULL":
      return { kind: "null" };
    case "INTERVAL":
      return { kind: "interval" };
    case "FLOAT16":
      return { kind: "float", bits: 16 };
    case "INTEGER":
      return { kind: "integer", bits: logical.bitWidth, isSigned: logical.isSigned };
    case "DECIMAL":
      return { kind: "decimal", precision: logical.precision, scale: logical.scale };
    case "TIME":
      return { kind: "time", digits: DIGITS_OF_UNIT[logical.unit] };
    case "TIMESTAMP": {
      const digits = DIGITS_OF_UNIT[logical.unit];
      return { kind: "timestamp", digits, isInstant: logical.isAdjustedToUTC };
    }
  }
  if (type === "INT96") return { kind: "timestamp", digits: 9, isInstant: true };
  if (type === "INT32" || type === "INT64")
    return { kind: "integer", bits: type === "INT32" ? 32 : 64, isSigned: true };
  if (type === "FLOAT" || type === "DOUBLE")
    return { kind: "float", bits: type === "FLOAT" ? 32 : 64 };
  return { kind: type === "BOOLEAN" ? "boolean" : "binary" };
}

/** The logical type that an older file's converted type stands for. */
function annotationOf(element: Element): LogicalType | undefined {
  const { converted_type: converted, precision = 38, scale = 0 } = element;
  const [name, detail] = converted?.split("_") ?? [];
  if (name === "INT" || name === "UINT")
    return { type: "INTEGER", bitWidth: Number(detail), isSigned: name === "INT" };
  if (name === "TIME" || name === "TIMESTAMP")
    return { type: name, isAdjustedToUTC: true, unit: detail === "MILLIS" ? "MILLIS" : "MICROS" };
  if (name === "DECIMAL") return { type: name, precision, scale };
  if (name === "UTF8") return { type: "STRING" };
  const isAlike = name === "ENUM" || name === "JSON" || name === "DATE" || name === "INTERVAL";
  return isAlike ? { type: name } : undefined;
}

/** Whether a leaf's values are strings, and not bytes. */
export function holdsText({ meaning: { kind } }: StoredLeaf): boolean {
  return kind === "string" || kind === "json";
}

/** Spark's vector is a struct of these four. */
export function isVector(type: StoredType): boolean {
  return (
    type.kind === "struct" &&
    type.fields.map(({ name }) => name).join() === "type,size,indices,values"
  );
}

/** The type and all that it holds, depth first. */
export function typesIn(type: StoredType): StoredType[] {
  if (type.kind === "leaf") return [type];
  const inner = type.kind === "list" ? [type.item] : type.fields.map((field) => field.type);
  return [type, ...inner.flatMap(typesIn)];
}

export function leavesOf(type: StoredType): StoredLeaf[] {
  return typesIn(type).filter((each) => each.kind === "leaf");
}

/** For messages. */
export function describeStored(type: StoredType): string {
  if (type.kind === "list") return `${type.isMap ? "map" : "list"}<${describeStored(type.item)}>`;
  if (type.kind === "struct")
    return `struct<${type.fields.map((field) => `${field.name}:${describeStored(field.type)}`)}>`;
  const { meaning } = type;
  switch (meaning.kind) {
    case "integer":
      return `${meaning.isSigned ? "" : "u"}int${meaning.bits}`;
    case "float":
      return `float${meaning.bits}`;
    case "decimal":
      return `decimal(${meaning.precision},${meaning.scale})`;
    case "time":
    case "duration":
      return `${meaning.kind}(${meaning.digits})`;
    case "timestamp":
      return `timestamp${meaning.isInstant ? "" : "_ntz"}(${meaning.digits})`;
    default:
      return "name" in meaning ? meaning.name : meaning.kind;
  }
}
