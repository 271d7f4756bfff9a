import { InputError, messageOf, quote } from "@pipeport/errors";
import { isJsonObject, type JsonObject } from "@pipeport/files";
import type { Column } from "../../column.js";
import { ColumnNames, foldName } from "../../column-names.js";
import { parseExactJson } from "../../exact-json.js";
import { linesOf, type TextBlock } from "../../io/text.js";
import { checkAllKept, wouldChange } from "../../kept.js";
import type { Notation } from "../../notation.js";
import type { Field, Schema } from "../../schema.js";
import { type Decoded, decodedBy } from "../decoded.js";
import { holds } from "./kept.js";
import { memberTexts } from "./members.js";
import { objectsOf } from "./objects.js";

export interface JsonLayout {
  readonly source: string;
  /** False for one JSON array, and for objects that are spread over lines. */
  readonly isByLine: boolean;
  readonly notation: Notation;
}

export interface JsonBlock extends TextBlock, JsonLayout {
  readonly kind: "json";
  readonly schema: Schema;
  readonly keepsAll?: boolean;
}

export interface JsonRecord {
  readonly text: string;
  readonly line: number;
  /** Absent where the text is no JSON object. */
  readonly row?: JsonObject;
}

export function recordsOf(block: TextBlock, isByLine: boolean): JsonRecord[] {
  return (isByLine ? linesOf(block) : objectsOf(block)).map(([text, line]) => {
    const json = parseExactJson(text.endsWith(",") ? text.slice(0, -1) : text);
    return { text, line, row: isJsonObject(json) ? json : undefined };
  });
}

export function keysOf(records: readonly JsonRecord[]): string[] {
  const keys = new Set<string>();
  for (const { row } of records) for (const key in row) keys.add(key);
  return [...keys];
}

export function valuesOf(records: readonly JsonRecord[], key: string): unknown[] {
  return records.map(({ row }) => (row && Object.hasOwn(row, key) ? row[key] : null));
}

/** As `valuesOf`, but each value is the text that its row has. */
export function textsOf(records: readonly JsonRecord[]): (key: string) => (string | null)[] {
  let members: (Map<string, string> | undefined)[] | undefined;
  return (key) => {
    members ??= records.map(({ row, text }) => row && memberTexts(text));
    return members
      .map((own) => own?.get(key) ?? "null")
      .map((text) => (text === "null" ? null : text));
  };
}

export function decodeJson(block: JsonBlock): Decoded {
  const { schema, source, notation } = block;
  const records = recordsOf(block, block.isByLine);
  const place = (row: number): string => `${source}, line ${records[row].line}`;
  const names = new ColumnNames(keysOf(records), source);
  if (block.keepsAll) {
    const firstWith = (key: string): number =>
      records.findIndex(({ row = {} }) => Object.hasOwn(row, key));
    checkAllKept(names.names, schema, (key) => place(firstWith(key)));
  }
  const written = textsOf(records);
  const spellingsOf = spellingsIn(names.names, records, schema);
  const column = (field: Field): Column | unknown[] => {
    const { name, type, isKept } = field;
    const keys = spellingsOf(name);
    if (keys.length === 0) {
      const slots = names.slots(name).map((at) => valuesOf(records, names.names[at]));
      return records.map((_, row) => (slots.length > 0 ? slots.map((slot) => slot[row]) : null));
    }
    const merged = <Value>(of: (key: string) => Value[]): Value[] =>
      keys.map(of).reduce((found, more) => found.map((value, row) => value ?? more[row]));
    if (!isKept) return merged((key) => valuesOf(records, key));
    const texts = merged(written);
    if (type.kind === "other") return { kind: "list", values: texts };
    const changed = texts.findIndex((text) => text !== null && !holds(type, text, notation));
    if (changed >= 0) throw wouldChange(place(changed), field, texts[changed] ?? "");
    return type.kind === "decimal" ? texts : merged((key) => valuesOf(records, key));
  };
  const problems = new Map<number, string>();
  records.forEach(({ row, text }, at) => {
    if (!row) problems.set(at, `this is not a JSON object${syntaxFault(text)}`);
  });
  return decodedBy(schema, column, { rowCount: records.length, place, notation, problems });
}

/** Gives the keys that stand for a column. Rows may differ in its case, but no row may have two. */
function spellingsIn(
  keys: readonly string[],
  records: readonly JsonRecord[],
  schema: Schema,
): (name: string) => string[] {
  const taken = new Set(schema.map(({ name }) => name));
  const byFolded = new Map<string, string[]>();
  for (const key of keys)
    byFolded.set(foldName(key), [...(byFolded.get(foldName(key)) ?? []), key]);
  return (name) => {
    const alike = (byFolded.get(foldName(name)) ?? []).filter(
      (key) => key === name || !taken.has(key),
    );
    const hasTwo = ({ row = {} }: JsonRecord): boolean =>
      alike.filter((key) => Object.hasOwn(row, key)).length > 1;
    if (alike.length < 2 || !records.some(hasTwo)) return alike;
    if (alike.includes(name)) return [name];
    throw new InputError(`Either of ${alike.map(quote).join(" and ")} could be ${quote(name)}.`);
  };
}

function syntaxFault(text: string): string {
  try {
    JSON.parse(text);
    return "";
  } catch (error) {
    return ` (${messageOf(error)})`;
  }
}
