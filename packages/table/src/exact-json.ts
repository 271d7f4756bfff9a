import { isTypedArray } from "node:util/types";
import { checkBrackets, isJsonObject, outsideStrings, quoteBareNumbers } from "@pipeport/files";
import { toBase64 } from "./cell.js";
import type { Cell } from "./column.js";
import type { DataType } from "./schema.js";

const MAY_HOLD_LONG = /[:,[]\s*-?\d{16}/;
const NUMBER = outsideStrings(/-?\d[\d.eE+-]*/);
const LONG = "\0long";

/**
 * JSON in which a whole number beyond 2^53 reads as a bigint, and Python's bare NaN and Infinity
 * as strings of those names. Undefined where the text is not JSON.
 */
export function parseExactJson(text: string): unknown {
  checkBrackets(text, "A row");
  const plain = MAY_HOLD_LONG.test(text) ? undefined : attempt(text);
  if (plain !== undefined) return plain;
  return attempt(quoteBareNumbers(text).replace(NUMBER, spelled), (_, value) =>
    isJsonObject(value) && typeof value[LONG] === "string" ? BigInt(value[LONG]) : value,
  );
}

function spelled(token: string): string {
  const isLong = /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return isLong ? JSON.stringify({ [LONG]: token }) : token;
}

function attempt(text: string, reviver?: (key: string, value: unknown) => unknown): unknown {
  try {
    return JSON.parse(text, reviver);
  } catch {
    return undefined;
  }
}

/** JSON has no NaN or infinity, so they are written as strings. Bytes are written in base64. */
export function toJson(value: unknown): string {
  if (typeof value === "number") return numberToJson(value);
  if (typeof value === "bigint") return String(value);
  if (Array.isArray(value)) return `[${value.map(toJson).join(",")}]`;
  if (value instanceof Uint8Array) return `"${toBase64(value)}"`;
  if (isTypedArray(value)) return toJson(Array.from<number | bigint>(value));
  if (!isJsonObject(value) || value instanceof Date) return JSON.stringify(value) ?? "null";
  const members = Object.entries(value).map(([key, item]) => `${toJson(key)}:${toJson(item)}`);
  return `{${members.join(",")}}`;
}

/** A map or a struct is JSON text already. */
export function cellToJson(cell: Cell, type: DataType): string {
  if (type.kind === "other") return String(cell);
  if (type.kind !== "array" || !Array.isArray(cell)) return toJson(cell);
  return `[${cell.map((item) => cellToJson(item, type.element))}]`;
}

function numberToJson(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  return Number.isFinite(value) ? String(value) : `"${value}"`;
}
