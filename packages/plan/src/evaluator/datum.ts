/** Single values, for the functions that a `call` runs row by row. */

import { isJsonObject } from "@pipeport/files";
import {
  type Cell,
  type Column,
  cellToJson,
  type DataType,
  doubleOf,
  exactCell,
  exactUnits,
  isWide,
  numberCell,
  parseExactJson,
  parseNumber,
  toJson,
  unitsOf,
} from "@pipeport/table";
import type { ValueType } from "../nodes/node.js";

/**
 * A long is a bigint, and so are a decimal, in units of its last digit, and a timestamp, in
 * microseconds. A date is its days. A struct is the list of its fields, and a map that of its pairs.
 */
export type Datum = null | boolean | number | bigint | string | Uint8Array | readonly Datum[];

/** A span of days and time is held as a timestamp is. */
export function hasUnits(type: DataType): boolean {
  if (type.kind === "other") return /^interval (day|hour|minute|second)/.test(type.name);
  return type.kind === "long" || type.kind === "decimal" || type.kind === "timestamp";
}

/** How the plan holds a column of this type. */
export function valueTypeOf(type: DataType): ValueType {
  if (type.kind === "string") return "text";
  if (type.kind === "other") return /^(interval |void$)/.test(type.name) ? "number" : "tokens";
  return type.kind === "array" || type.kind === "binary" ? "tokens" : "number";
}

/** NaN reads as null, unless the type has NaN. */
export function datumAt(column: Column, type: DataType, row: number): Datum {
  if (column.kind === "text") return column.values[row];
  if (column.kind === "list") return asDatum(column.values[row]);
  const value = column.values[row];
  if (type.kind === "double" || type.kind === "float") return value;
  if (Number.isNaN(value)) return null;
  if (!hasUnits(type)) return type.kind === "boolean" ? value !== 0 : value + 0;
  // Only a row that has thrown, and whose values mean nothing, can have an infinite long.
  if (!Number.isFinite(value)) return null;
  return (column.kind === "number" && column.exact?.get(row)) || unitsOf(value, type);
}

/** As `datumAt`, for a column beside its flag for null. */
export function datumOrNull(column: Column, missing: Column, type: DataType, row: number): Datum {
  return missing.values[row] === 1 ? null : datumAt(column, type, row);
}

/** A list column that a call made holds data as they are, and so does one of strings. */
function asDatum(cell: Cell): Datum;
function asDatum(cell: Cell): unknown {
  return cell;
}

export function columnFrom(data: readonly Datum[], type: DataType): Column {
  const held = valueTypeOf(type);
  if (held === "tokens") return { kind: "list", values: data };
  if (held === "text") {
    return { kind: "text", values: data.map((text) => (text === null ? null : String(text))) };
  }
  const [values, nulls] = [new Float64Array(data.length), new Uint8Array(data.length)];
  const exact = new Map<number, bigint>();
  data.forEach((datum, row) => {
    nulls[row] = Number(datum === null);
    values[row] = typeof datum === "bigint" ? doubleOf(datum, type) : Number(datum ?? Number.NaN);
    if (typeof datum === "bigint" && isWide(values[row], type)) exact.set(row, datum);
  });
  return { kind: "number", values, nulls, exact: exact.size > 0 ? exact : undefined };
}

export function itemsOf(datum: Datum): readonly Datum[] {
  return Array.isArray(datum) ? datum : [];
}

/** What a table holds, as a datum. A member of a map or a struct is given as parsed JSON. */
export function datumOf(cell: unknown, type: DataType): Datum {
  if (cell === null || cell === undefined) return null;
  if (type.kind === "string") return String(cell);
  if (type.kind === "binary")
    return cell instanceof Uint8Array ? cell : Buffer.from(String(cell), "base64");
  if (type.kind === "array") {
    return Array.isArray(cell) ? cell.map((item) => datumOf(item, type.element)) : null;
  }
  if (type.kind === "other") {
    const json = typeof cell === "string" ? parseExactJson(cell) : cell;
    if (!isJsonObject(json)) return null;
    if ("fields" in type) return type.fields.map((field) => datumOf(json[field.name], field.type));
    if (!("key" in type)) return null;
    return Object.entries(json).map(([key, value]) => [
      datumOf(key, type.key),
      datumOf(value, type.value),
    ]);
  }
  const number = parseNumber(cell, type);
  if (number === null) return null;
  if (hasUnits(type)) return exactUnits(cell, number, type) ?? unitsOf(number, type);
  return type.kind === "boolean" ? number !== 0 : number;
}

/** A datum as a table holds it. */
export function cellOf(datum: Datum, type: DataType): Cell {
  if (typeof datum === "number") return numberCell(datum, type);
  if (typeof datum === "bigint") {
    const value = doubleOf(datum, type);
    return (isWide(value, type) && exactCell(datum, type)) || numberCell(value, type);
  }
  if (!Array.isArray(datum)) return datum;
  if (type.kind === "array") return datum.map((item) => cellOf(item, type.element));
  const member = (name: unknown, value: Datum, inner: DataType): string =>
    `${JSON.stringify(typeof name === "object" ? toJson(name) : String(name))}:${cellToJson(cellOf(value, inner), inner)}`;
  if ("fields" in type)
    return `{${type.fields.map((field, at) => member(field.name, datum[at], field.type))}}`;
  if (!("key" in type)) return null;
  return `{${datum.map(([key, value]) => member(cellOf(key, type.key), value, type.value))}}`;
}
