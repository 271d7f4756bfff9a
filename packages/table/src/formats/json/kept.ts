/** The type that a kept JSON value has in a format that needs one. */

import { parseExactJson } from "../../exact-json.js";
import { isTypedFormat, JSON_TEXT, type Keeping, suggestedType, survives } from "../../kept.js";
import { isTime, type Notation } from "../../notation.js";
import { BadCell, parseCell } from "../../parse-cell.js";
import { type DataType, isIntegral, isNumeric, types } from "../../schema.js";
import { itemTexts } from "./members.js";

const SCALARS = [types.string, types.long, types.double, types.boolean];
const OWN_TYPES = [...SCALARS, ...SCALARS.map((element): DataType => ({ kind: "array", element }))];

/** The first type that holds each of these texts. What none holds stays JSON. */
export function keptType(
  name: string,
  texts: readonly string[],
  keeping: Keeping,
  notation: Notation,
): DataType {
  if (!isTypedFormat(keeping.output)) return JSON_TEXT;
  const candidates = [suggestedType(name, keeping) ?? [], OWN_TYPES].flat();
  const fitting = candidates.find(
    (type) => type.kind !== "other" && texts.every((text) => holds(type, text, notation)),
  );
  return fitting ?? JSON_TEXT;
}

/** Whether a column of the type gives back the value that a JSON text has. */
export function holds(type: DataType, text: string, notation: Notation): boolean {
  if (text === "null") return true;
  if (type.kind === "array")
    return (
      text.startsWith("[") && itemTexts(text).every((item) => holds(type.element, item, notation))
    );
  if (!spellingOf(type).test(text)) return false;
  if (type.kind === "string") return true;
  const value = text.startsWith('"') ? String(parseExactJson(text)) : text;
  try {
    parseCell(value, type);
  } catch (error) {
    if (error instanceof BadCell) return false;
    throw error;
  }
  return survives(value, type, notation);
}

function spellingOf(type: DataType): RegExp {
  if (type.kind === "string" || type.kind === "binary" || isTime(type)) return /^"/;
  if (type.kind === "boolean") return /^[tf]/;
  if (isIntegral(type)) return /^-?\d+$/;
  if (type.kind === "decimal") return /^-?\d/;
  if (isNumeric(type)) return /^(-?\d|"(NaN|-?Infinity)"$)/;
  return type.kind === "vector" ? /^[[{]/ : /^$/;
}
