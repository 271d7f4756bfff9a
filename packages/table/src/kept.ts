/**
 * A kept column is not ours to interpret. It takes a type only where that leaves its values as they
 * are, and the run stops where the output's format cannot hold one.
 */

import { isDeepStrictEqual } from "node:util";
import { InputError, quote } from "@pipeport/errors";
import { isSparse } from "./cell.js";
import { foldName } from "./column-names.js";
import { DIGITS_IN_DOUBLE, unitsOfText } from "./exact.js";
import { hasOffset, type Notation } from "./notation.js";
import { BadCell, parseVector } from "./parse-cell.js";
import {
  type DataType,
  describeType,
  type Field,
  isIntegral,
  isNumeric,
  type Schema,
  types,
} from "./schema.js";
import { describeStored, leavesOf, type Stored, typesIn } from "./stored/type.js";

/** Where kept columns go, and what is known of their types. */
export interface Keeping {
  /** The name of the output's format. */
  readonly output: string;
  /** The columns whose types the user has stated. */
  readonly declared: Schema;
  /** Those that the model reads. */
  readonly inputs: Schema;
}

/** Any JSON value, as its text. */
export const JSON_TEXT: DataType = { kind: "other", name: "json" };

/** Whether a column has one type throughout a file of this format. */
export function isTypedFormat(name: string): boolean {
  return !["csv", "tsv", "jsonl"].includes(name);
}

/** The type that the schema or else the model gives a column, if the output has a use for it. */
export function suggestedType(name: string, keeping: Keeping): DataType | undefined {
  const [declared, input] = [keeping.declared, keeping.inputs].map(
    (schema) => schema.find((field) => foldName(field.name) === foldName(name))?.type,
  );
  const [type, isTyped] = [declared ?? input, isTypedFormat(keeping.output)];
  if (type?.kind === "float" && !(declared && isTyped)) return types.double;
  return type?.kind === "timestamp" && !isTyped ? undefined : type;
}

/** Whether reading a text as the type leaves all that it says. What it cannot read is no change. */
export function survives(text: string, type: DataType, { timeZone }: Notation): boolean {
  if (type.kind === "timestamp") {
    const hasItsZone = "isLocal" in type ? !hasOffset(text) : hasOffset(text) || Boolean(timeZone);
    return hasItsZone && !/\.\d{6}0*[1-9]/.test(text);
  }
  if (type.kind === "vector") return hasSize(text, type.size);
  if (!isNumeric(type)) return true;
  // A code such as 007, and a flag, are more than the numbers that they are read as.
  if (/^\s*([+-]?0\d|(true|false|yes|no)\s*$)/i.test(text)) return false;
  const isShort = text.length <= DIGITS_IN_DOUBLE && !/e/i.test(text);
  if (isIntegral(type)) return true;
  if (type.kind === "double" && (isShort || String(Number(text)) === text)) return true;
  const units = unitsOfText(text.trim(), FINEST_SCALE);
  if (units === undefined) return true;
  const isSame = (digits: string): boolean => unitsOfText(digits, FINEST_SCALE) === units;
  if (type.kind === "decimal") {
    const rounded = unitsOfText(text.trim(), type.scale);
    return (
      isSame(`${rounded}e${-type.scale}`) && `${rounded}`.replace("-", "").length <= type.precision
    );
  }
  const number = type.kind === "float" ? Math.fround(Number(text)) : Number(text);
  const digits = text.replace(/e.*|\D/gi, "").replace(/^0+/, "").length;
  return isSame(String(number)) || isSame(number.toPrecision(Math.min(Math.max(digits, 1), 100)));
}

/** Past the least double. */
const FINEST_SCALE = 350;

function hasSize(text: string, size: number | undefined): boolean {
  try {
    const vector = parseVector(text);
    return vector === null || (isSparse(vector) ? vector.size : vector.length) === size;
  } catch (error) {
    if (error instanceof BadCell) return true;
    throw error;
  }
}

/** For a value that does not fit the type that the first rows settled. */
export function wouldChange(place: string, { name, type }: Field, value: string): InputError {
  return new InputError(
    `${place}: the kept column ${quote(name)} is written as ${describeType(type)}, which would ` +
      `change ${value.slice(0, 80)}. Give it a type that holds that in --schema, or write CSV.`,
  );
}

export function cannotHold(format: string, name: string, what: string): InputError {
  return new InputError(
    `Cannot keep the column ${quote(name)}: a ${format} file cannot hold ${what}. ` +
      "Write another format, or leave the column out.",
  );
}

/** Where every column is kept, those of the first rows are all that the output has. */
export function checkAllKept(
  names: Iterable<string>,
  schema: Schema,
  place: (name: string) => string,
): void {
  const kept = new Set(schema.filter(({ isKept }) => isKept).map(({ name }) => foldName(name)));
  const late = [...names].find((name) => !kept.has(foldName(name)));
  if (late === undefined) return;
  throw new InputError(
    `${place(late)} has the column ${quote(late)}, which the first rows lack, so --keep-all has ` +
      "no place for it. Name each column with --keep.",
  );
}

export function describeKept(field: Field): string {
  return field.stored ? describeStored(field.stored.type) : describeType(field.type);
}

/** Whether a column that is written as the first holds the values of the second as they are. */
export function isKeptAlike(first: Field, second: Field): boolean {
  // A table's own column does not show how its values were stored.
  if (first.type.kind !== "other" || !first.stored || !second.stored)
    return describeType(first.type) === describeType(second.type);
  const layoutOf = ({ type }: Stored): unknown[] => [
    describeStored(type),
    leavesOf(type).map(({ element }) => [element.type, element.type_length ?? 0]),
    typesIn(type).map((each) => each !== type && Boolean(each.isRequired)),
  ];
  return isDeepStrictEqual(layoutOf(first.stored), layoutOf(second.stored));
}
