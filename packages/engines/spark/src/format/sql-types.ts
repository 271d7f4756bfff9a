import type { Matrix } from "@pipeport/pipeline-model";
import type { SchemaElement } from "hyparquet-writer";

/** A type of Spark SQL, in the two forms in which a Parquet file states it. */
export interface SqlType {
  /** For the footer, from which alone Spark learns that a struct is a vector. */
  readonly json: unknown;
  elements(name: string, repetition: "REQUIRED" | "OPTIONAL"): SchemaElement[];
}

function plain(json: string, stored: Pick<SchemaElement, "type" | "converted_type">): SqlType {
  return { json, elements: (name, repetition_type) => [{ name, repetition_type, ...stored }] };
}

export const BOOLEAN = plain("boolean", { type: "BOOLEAN" });
export const INTEGER = plain("integer", { type: "INT32" });
export const LONG = plain("long", { type: "INT64" });
export const DOUBLE = plain("double", { type: "DOUBLE" });
export const STRING = plain("string", { type: "BYTE_ARRAY", converted_type: "UTF8" });
const BYTE = plain("byte", { type: "INT32", converted_type: "INT_8" });

export function arrayOf(element: SqlType): SqlType {
  return {
    json: { type: "array", elementType: element.json, containsNull: false },
    elements: (name, repetition_type) => [
      { name, repetition_type, converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...element.elements("element", "REQUIRED"),
    ],
  };
}

export function mapOf(key: SqlType, value: SqlType): SqlType {
  return {
    json: { type: "map", keyType: key.json, valueType: value.json, valueContainsNull: false },
    elements: (name, repetition_type) => [
      { name, repetition_type, converted_type: "MAP", num_children: 1 },
      { name: "key_value", repetition_type: "REPEATED", num_children: 2 },
      ...key.elements("key", "REQUIRED"),
      ...value.elements("value", "REQUIRED"),
    ],
  };
}

export function structOf(fields: readonly (readonly [string, SqlType, "nullable"?])[]): SqlType {
  const described = fields.map(([name, { json }, nullable]) => ({
    name,
    type: json,
    nullable: nullable !== undefined,
    metadata: {},
  }));
  return {
    json: { type: "struct", fields: described },
    elements: (name, repetition_type) => [
      { name, repetition_type, num_children: fields.length },
      ...fields.flatMap(([field, type, nullable]) =>
        type.elements(field, nullable ? "OPTIONAL" : "REQUIRED"),
      ),
    ],
  };
}

function linalg(name: string, { json: sqlType, elements }: SqlType): SqlType {
  const classes = {
    class: `org.apache.spark.ml.linalg.${name}`,
    pyClass: `pyspark.ml.linalg.${name}`,
  };
  return { json: { type: "udt", ...classes, sqlType }, elements };
}

export const VECTOR = linalg(
  "VectorUDT",
  structOf([
    ["type", BYTE],
    ["size", INTEGER, "nullable"],
    ["indices", arrayOf(INTEGER), "nullable"],
    ["values", arrayOf(DOUBLE), "nullable"],
  ]),
);

export const MATRIX = linalg(
  "MatrixUDT",
  structOf([
    ["type", BYTE],
    ["numRows", INTEGER],
    ["numCols", INTEGER],
    ["colPtrs", arrayOf(INTEGER), "nullable"],
    ["rowIndices", arrayOf(INTEGER), "nullable"],
    ["values", arrayOf(DOUBLE), "nullable"],
    ["isTransposed", BOOLEAN],
  ]),
);

const [SPARSE, DENSE] = [0, 1];

export function vector(slots: Float64Array, isSparse = false): object {
  if (!isSparse) return { type: DENSE, values: [...slots] };
  return { type: SPARSE, size: slots.length, ...nonZeros(slots) };
}

/** Row after row, which Spark calls transposed. */
export function matrix({ rows, columnCount, isSparse }: Matrix): object {
  const shape = { numRows: rows.length, numCols: columnCount, isTransposed: true };
  if (!isSparse) return { type: DENSE, ...shape, values: rows.flatMap((row) => [...row]) };
  const entries = rows.map(nonZeros);
  const colPtrs = [0];
  for (const [at, { values }] of entries.entries()) colPtrs.push(colPtrs[at] + values.length);
  const rowIndices = entries.flatMap(({ indices }) => indices);
  const values = entries.flatMap((entry) => entry.values);
  return { type: SPARSE, ...shape, colPtrs, rowIndices, values };
}

function nonZeros(slots: Float64Array): { indices: number[]; values: number[] } {
  const indices = [...slots.keys()].filter((slot) => slots[slot] !== 0);
  return { indices, values: indices.map((slot) => slots[slot]) };
}
