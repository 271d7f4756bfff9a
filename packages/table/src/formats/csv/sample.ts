/** The types that a CSV file's first rows suggest. */

import { ColumnNames } from "../../column-names.js";
import { inferSchema } from "../../infer-schema.js";
import { type Keeping, suggestedType, survives } from "../../kept.js";
import { isTime, type Notation, readings } from "../../notation.js";
import { spellsNull } from "../../parse-cell.js";
import { type DataType, isNumeric, type Schema, types } from "../../schema.js";
import { firstFieldsOf, type Layout } from "./layout.js";
import { Records } from "./records.js";

/** The texts that each column has, by its position. Nulls are left out. */
export type Sample = ReadonlyMap<number, readonly string[]>;

export function sampleOf(head: Buffer, layout: Layout): Sample {
  const records = new Records(head, layout.dialect);
  const firsts = firstFieldsOf(records, layout);
  return new Map(
    layout.names.map((_, at) => {
      const texts = [...new Set(firsts.flatMap((first) => records.text(first + at) ?? []))];
      return [at, texts.filter((text) => !layout.nullValues.includes(text))];
    }),
  );
}

export function sampledTypes(sample: Sample, { names, unnamed, notation }: Layout): Schema {
  const plain = (text: string): string =>
    readings(text, false, notation)[0] ?? readings(text, true, notation)[0] ?? text;
  const named = [...sample].filter(([at]) => !unnamed.includes(at));
  return inferSchema(new Map(named.map(([at, texts]) => [names[at], texts.map(plain)])), true);
}

/** Text, unless the schema or the model gives a type that the first rows survive. */
export function keptType(
  name: string,
  keeping: Keeping,
  sample: () => Sample,
  layout: Layout,
): DataType {
  const suggested = suggestedType(name, keeping);
  if (!suggested) return types.string;
  const texts =
    sample().get(new ColumnNames(layout.names, layout.source).position(name) ?? -1) ?? [];
  if (texts.every((text) => fieldSurvives(text, suggested, layout.notation))) return suggested;
  const areFlags = texts.every((text) => spellsNull(text) || /^\s*(true|false)\s*$/i.test(text));
  return areFlags && isNumeric(suggested) ? types.boolean : types.string;
}

export function fieldSurvives(text: string, type: DataType, notation: Notation): boolean {
  if (spellsNull(text.trim()) || (isTime(type) && notation.epochUnit && /^-?[\d.]+$/.test(text)))
    return true;
  const [plain = text] =
    isNumeric(type) || isTime(type) ? readings(text, isTime(type), notation) : [];
  return survives(plain, type, notation);
}
