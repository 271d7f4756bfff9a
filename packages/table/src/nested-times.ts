/** A date or a timestamp is read by its file's notation, however deep in a value it lies. */

import { isJsonObject } from "@pipeport/files";
import { parseExactJson } from "./exact-json.js";
import { isTime, type Notation, plainTime } from "./notation.js";
import { itemsOf, memberOf } from "./parse-cell.js";
import type { DataType, Field } from "./schema.js";

/** A column's loose values, with each time in a plain form. `place` names a row's value. */
export function withPlainTimes(
  values: readonly unknown[],
  { type, isKept }: Field,
  notation: Notation,
  place: (row: number) => string,
): readonly unknown[] {
  if (!holdsTimes(type)) return values;
  const own = isKept ? { ...notation, requireTimeZone: false } : notation;
  return values.map((value, row) =>
    changeTimes(value, type, (time, its) => plainTime(time, its, own, () => place(row))),
  );
}

export function holdsTimes(type: DataType): boolean {
  if ("fields" in type) return type.fields.some((field) => holdsTimes(field.type));
  if ("key" in type) return holdsTimes(type.value);
  return type.kind === "array" ? holdsTimes(type.element) : isTime(type);
}

function changeTimes(
  value: unknown,
  type: DataType,
  change: (time: unknown, type: DataType) => unknown,
): unknown {
  if (isTime(type)) return change(value, type);
  if (!holdsTimes(type)) return value;
  const given = typeof value === "string" ? (parseExactJson(value) ?? value) : value;
  const inner = (item: unknown, its: DataType): unknown => changeTimes(item, its, change);
  if (type.kind === "array")
    return itemsOf(given)?.map((item) => inner(item, type.element)) ?? value;
  if ("key" in type) {
    const pairs = isJsonObject(given) ? Object.entries(given) : itemsOf(given);
    const changed = (pair: unknown): unknown =>
      itemsOf(pair)?.map((item, at) => (at === 1 ? inner(item, type.value) : item));
    return pairs?.map(changed) ?? value;
  }
  const fields = "fields" in type ? type.fields : [];
  const members = isJsonObject(given)
    ? fields.map(({ name }) => memberOf(given, name))
    : itemsOf(given);
  if (members?.length !== fields.length) return value;
  return members.map((member, at) => inner(member, fields[at].type));
}
