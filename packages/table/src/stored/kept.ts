/** Carries a column of a Parquet or Arrow file to the output, with its values as they are. */

import type { Cell, Column } from "../column.js";
import { cannotHold, JSON_TEXT, type Keeping } from "../kept.js";
import { type DataType, type Field, types } from "../schema.js";
import { dataTypeOf } from "./data-type.js";
import { describeStored, isVector, type Stored, type StoredType, typesIn } from "./type.js";
import { jsonOf, plainValue } from "./values.js";

/** The type of a column whose cells are stored values. */
const AS_STORED = { kind: "other", name: "stored" } as const;

export function keptField(name: string, stored: Stored, { output }: Keeping): Field {
  const type = keptType(stored.type, output);
  if (!type) throw cannotHold(output, name, `its type, ${describeStored(stored.type)}`);
  return { name, type, stored: output === "parquet" ? stored : { type: stored.type } };
}

function keptType(type: StoredType, output: string): DataType | undefined {
  if (isScalarOfTable(type)) return dataTypeOf(type);
  switch (output) {
    case "parquet":
      return typesIn(type).every(isInParquet) ? AS_STORED : undefined;
    case "libsvm":
      return dataTypeOf(type);
    case "tfrecord":
      return featureType(type);
    default: {
      // The library that reads a variant rounds its decimals.
      const isVariant = (each: StoredType): boolean =>
        each.kind === "struct" && each.annotation?.type === "VARIANT";
      return typesIn(type).some(isVariant) ? undefined : JSON_TEXT;
    }
  }
}

/** Whether a table's own column holds each value as it is stored, which is the quick way. */
function isScalarOfTable(type: StoredType): boolean {
  if (type.kind !== "leaf") return false;
  const { meaning } = type;
  if (meaning.kind === "integer") return meaning.isSigned;
  if (meaning.kind === "float") return meaning.bits > 16;
  return ["boolean", "string", "binary", "date"].includes(meaning.kind);
}

function isInParquet(type: StoredType): boolean {
  if (type.kind === "struct") return type.fields.length > 0;
  return type.kind === "list" || type.meaning.kind !== "arrow";
}

/** A tf.Example has lists of integers, of floats and of bytes. Decimals and times go as text. */
function featureType(type: StoredType): DataType | undefined {
  if (isVector(type)) return { kind: "array", element: types.double };
  if (type.kind === "struct") return undefined;
  if (type.kind === "list") {
    const element = type.item.kind === "leaf" ? featureType(type.item) : undefined;
    return element && { kind: "array", element };
  }
  const own = dataTypeOf(type);
  if (own.kind === "other") return type.meaning.kind === "null" ? types.string : undefined;
  return own.kind === "decimal" || own.kind === "timestamp" ? types.string : own;
}

/** Stored values as a field wants them: as its column, or as loose values to build that from. */
export function valuesFor(
  field: Field,
  cells: readonly Cell[],
  own: StoredType,
): Column | readonly unknown[] {
  // A kept column's type also knows what the file's other schemas say.
  const type = field.stored?.type ?? own;
  if (!field.isKept || field.type.kind !== "other")
    return cells.map((cell) => plainValue(cell, type));
  if (field.type.name === AS_STORED.name) return { kind: "list", values: cells };
  return { kind: "list", values: cells.map((cell) => (cell === null ? null : jsonOf(cell, type))) };
}
