/** What a stored value means: as a loose value that any column can be built from, and as JSON. */

import { parseFloat16 } from "hyparquet/src/convert.js";
import { decodeVariantColumn } from "hyparquet/src/variant.js";
import type { Cell } from "../column.js";
import { formatDate, formatMicros } from "../dates.js";
import { parseExactJson, toJson } from "../exact-json.js";
import { decimalText } from "../formats/decimals.js";
import { asBuffer } from "../io/text.js";
import { isVector, type StoredLeaf, type StoredType } from "./type.js";

/** An INT96 counts days from the start of the Julian period. */
export const JULIAN_1970 = 2_440_588;

function itemsIn(cell: Cell): readonly Cell[] {
  return Array.isArray(cell) ? cell : [];
}

/** A decimal, a date or a time is text, at any depth. A struct or a map is an object. */
export function plainValue(cell: Cell, type: StoredType): unknown {
  if (cell === null) return null;
  if (type.kind === "leaf") return plainLeaf(cell, type);
  const items = itemsIn(cell);
  if (type.kind === "list") {
    if (!type.isMap) return items.map((item) => plainValue(item, type.item));
    const pairs = membersOf(items, type);
    return Object.fromEntries(
      pairs.map(([name, value, inner]) => [name, plainValue(value, inner)]),
    );
  }
  const struct = Object.fromEntries(
    type.fields.map((field, at) => [field.name, plainValue(items[at], field.type)]),
  );
  return type.annotation?.type === "VARIANT" ? decodeVariantColumn(struct) : struct;
}

/** With every digit. A vector is an array, or `{size, indices, values}`. */
export function jsonOf(cell: Cell, type: StoredType): string {
  if (cell === null) return "null";
  if (type.kind === "leaf") {
    const { kind } = type.meaning;
    if (kind === "json" || kind === "arrow") return oneLine(String(cell));
    const plain = plainLeaf(cell, type);
    return kind === "decimal" ? String(plain) : toJson(plain);
  }
  const items = itemsIn(cell);
  if (type.kind === "list" && !type.isMap)
    return `[${items.map((item) => jsonOf(item, type.item))}]`;
  const members = membersOf(items, type);
  if (isVector(type) && items[2] === null) return jsonOf(items[3], members[3][2]);
  const shown = isVector(type) ? members.slice(1) : members;
  return `{${shown.map(([name, value, inner]) => `${toJson(name)}:${jsonOf(value, inner)}`)}}`;
}

/** A column that is marked as JSON may hold any text. */
function oneLine(text: string): string {
  try {
    JSON.parse(text);
    return text.replace(/[\r\n]/g, " ").trim();
  } catch {
    return toJson(text);
  }
}

/** The fields of a struct, or the entries of a map, with each key as text. */
function membersOf(items: readonly Cell[], type: StoredType): [string, Cell, StoredType][] {
  if (type.kind === "struct")
    return type.fields.map((field, at) => [field.name, items[at], field.type]);
  const [key, value] = type.kind === "list" && type.item.kind === "struct" ? type.item.fields : [];
  return items.map(itemsIn).map((pair) => {
    const json = jsonOf(pair[0], key.type);
    return [json.startsWith('"') ? JSON.parse(json) : json, pair[1], value.type];
  });
}

function plainLeaf(cell: Cell, { meaning }: StoredLeaf): unknown {
  switch (meaning.kind) {
    case "integer":
      if (meaning.isSigned) return cell;
      return typeof cell === "bigint" ? BigInt.asUintN(64, cell) : Number(cell) >>> 0;
    case "float":
      return cell instanceof Uint8Array ? parseFloat16(cell) : cell;
    case "decimal":
      return decimalText(integerOf(cell), meaning.scale);
    case "date":
      return formatDate(Number(cell));
    case "timestamp":
      return formatNanos(nanosOf(cell, meaning.digits)) + (meaning.isInstant ? "Z" : "");
    case "time": {
      const text = formatNanos(nanosOf(cell, meaning.digits));
      // DuckDB and PostgreSQL have the midnight that ends a day.
      return text === "1970-01-02T00:00:00" ? "24:00:00" : text.slice(text.indexOf("T") + 1);
    }
    case "duration":
      return `PT${decimalText(integerOf(cell), meaning.digits)}S`;
    case "interval": {
      const [months, days, millis] = [0, 4, 8].map((at) => bytesOf(cell).readUInt32LE(at));
      return periodText(months, days, BigInt(millis) * 1_000_000n);
    }
    case "uuid":
      return bytesOf(cell)
        .toString("hex")
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    case "json":
    case "arrow":
      return parseExactJson(String(cell)) ?? (cell === "null" ? null : cell);
    default:
      return cell;
  }
}

/** As ISO 8601 writes it. */
export function periodText(months: number, days: number, nanos: bigint): string {
  return `P${months}M${days}DT${decimalText(nanos, 9).replace(/\.?0+$/, "")}S`;
}

function bytesOf(cell: Cell): Buffer {
  if (cell instanceof Uint8Array) return asBuffer(cell);
  throw new TypeError("a column's type does not fit its values");
}

/** Bytes have the highest first, in two's complement. */
export function integerOf(cell: Cell): bigint {
  if (typeof cell === "bigint" || typeof cell === "number") return BigInt(cell);
  const bytes = bytesOf(cell);
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString("hex")}`));
}

/** A count of some unit, or an INT96: the nanoseconds of a day, and then the day. */
export function nanosOf(cell: Cell, digits: number): bigint {
  if (!(cell instanceof Uint8Array)) return integerOf(cell) * 10n ** BigInt(9 - digits);
  const days = BigInt(asBuffer(cell).readInt32LE(8) - JULIAN_1970);
  return days * 86_400_000_000_000n + asBuffer(cell).readBigInt64LE();
}

function formatNanos(nanos: bigint): string {
  const rest = ((nanos % 1000n) + 1000n) % 1000n;
  const text = formatMicros((nanos - rest) / 1000n);
  if (rest === 0n) return text;
  return text + (text.includes(".") ? "" : ".000000") + String(rest).padStart(3, "0");
}
