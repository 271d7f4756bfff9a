/**
 * Arrow and Spark each leave their own schema in a file's footer, for what Parquet's cannot say: a
 * duration, a time zone, a vector. A kept column takes its part of those to the output.
 */

import { isJsonObject, type JsonObject } from "@pipeport/files";
import type { KeyValue } from "hyparquet";
import { parseExactJson } from "../../exact-json.js";
import type { DataType, Schema } from "../../schema.js";
import { types } from "../../schema.js";
import { schemaToJson } from "../../schema-json.js";
import type { Stored, StoredType } from "../../stored/type.js";
import { arrowFieldOf, fieldsIn, schemaMessage, withDurations } from "../arrow/schema.js";
import { isWideVector, writtenTypeOf } from "./schema.js";

const ARROW = "ARROW:schema";
const SPARK = "org.apache.spark.sql.parquet.row.metadata";

/** Gives all that the footer says of the column at a position. Nothing is parsed until then. */
export function storedColumns(
  columns: readonly { readonly name: string; readonly type: StoredType }[],
  footer: readonly KeyValue[],
): (position: number) => Stored {
  const entry = (key: string): string => footer.find((each) => each.key === key)?.value ?? "";
  let schemas: { arrow: ReturnType<typeof fieldsIn>; spark: JsonObject[] } | undefined;
  return (position) => {
    schemas ??= { arrow: fieldsIn(entry(ARROW)), spark: sparkFieldsIn(entry(SPARK)) };
    const { name, type } = columns[position];
    const arrow = schemas.arrow.find((field) => field.name === name);
    const own = arrow ? withDurations(type, arrow.type) : type;
    return {
      type: own,
      arrow: arrow && schemaMessage([arrow]),
      spark: schemas.spark.find((field) => field.name === name),
    };
  };
}

function sparkFieldsIn(text: string): JsonObject[] {
  const schema = parseExactJson(text);
  return isJsonObject(schema) && Array.isArray(schema.fields)
    ? schema.fields.filter(isJsonObject)
    : [];
}

/** The entries of the footer. Each is there only if a kept column came with one. */
export function otherSchemas(schema: Schema): KeyValue[] {
  const entries: KeyValue[] = [];
  const stored = schema.flatMap((field) => field.stored ?? []);
  if (stored.length > 0 && stored.every(({ arrow }) => arrow)) {
    const fields = schema.map(({ name, type, stored: own }) =>
      own?.arrow
        ? { ...fieldsIn(own.arrow)[0], name, nullable: true }
        : arrowFieldOf(name, writtenTypeOf(type)),
    );
    entries.push({ key: ARROW, value: schemaMessage(fields) });
  }
  if (stored.length > 0 && stored.every(({ spark }) => spark)) {
    const fields = schema.map(({ name, type, stored: own }) =>
      own?.spark ? { ...own.spark, name, nullable: true } : sparkFieldOf(name, type),
    );
    entries.push({ key: SPARK, value: JSON.stringify({ type: "struct", fields }) });
  }
  return entries;
}

function sparkFieldOf(name: string, type: DataType): unknown {
  const { fields } = schemaToJson([{ name, type: asWritten(type) }]);
  return Array.isArray(fields) ? fields[0] : undefined;
}

/** The type that Spark finds in a column that was written for one of this type. */
function asWritten(type: DataType): DataType {
  if (type.kind === "array") return { kind: "array", element: asWritten(type.element) };
  if (type.kind === "vector" && !isWideVector(type))
    return { kind: "array", element: types.double };
  return type.kind === "other" ? types.string : type;
}
