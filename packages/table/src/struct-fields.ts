/** A model reads a field of a struct as a column of its own, `column.field`. */

import { isJsonObject } from "@pipeport/files";
import type { Cell } from "./column.js";
import { foldName, holderOf } from "./column-names.js";
import { parseExactJson } from "./exact-json.js";
import { JSON_TEXT } from "./kept.js";
import { holdsTimes } from "./nested-times.js";
import { memberOf } from "./parse-cell.js";
import { type DataType, type Schema, structType } from "./schema.js";

/** The columns to read from a file that has `names`: each field's place is taken by its struct. */
export function withHolders(
  wanted: Schema,
  names: readonly string[],
  declared: Schema = [],
): Schema {
  return wanted.map((field) => {
    const name = holderOf(field.name, names);
    if (name === undefined) return field;
    // A struct that is written as a list of its fields can be read only by its declared type.
    const own = declared.find((each) => foldName(each.name) === foldName(name));
    return { name, type: own?.type.kind === "other" ? withTimesAsGiven(own.type) : JSON_TEXT };
  });
}

/** A field's time is read once, when it is taken out of its struct. */
function withTimesAsGiven(type: DataType): DataType {
  if (!("fields" in type)) return holdsTimes(type) ? JSON_TEXT : type;
  return structType(type.fields.map((field) => ({ ...field, type: withTimesAsGiven(field.type) })));
}

/** A field, by its dotted path, of a struct that is held as JSON text. */
export function fieldIn(struct: Cell, path: string): unknown {
  let value = struct === null ? null : parseExactJson(String(struct));
  // A CSV file holds a struct as text.
  if (typeof value === "string") value = parseExactJson(value) ?? value;
  for (const step of path.split(".")) {
    if (value === null) return null;
    // What is no struct is handed on whole, and so is reported as a bad value.
    if (!isJsonObject(value)) return { notAStruct: value };
    value = memberOf(value, step);
  }
  return value;
}
