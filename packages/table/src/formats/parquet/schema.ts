/** Parquet's schema, to and from stored types. */

import type { SchemaTree } from "hyparquet";
import type { SchemaElement } from "hyparquet-writer";
import { type DataType, type PlainKind, types } from "../../schema.js";
import { type Element, leafOf, type StoredType } from "../../stored/type.js";

/** A repeated node with no list around it is a list that is never null, of items that are not. */
export function storedTypeOf(tree: SchemaTree): StoredType {
  const { repetition_type: repetition } = tree.element;
  if (repetition === "REPEATED") return { kind: "list", item: required(tree), isRequired: true };
  return repetition === "REQUIRED" ? required(tree) : ownType(tree);
}

function required(tree: SchemaTree): StoredType {
  return { ...ownType(tree), isRequired: true };
}

function ownType({ element, children }: SchemaTree): StoredType {
  const { type, type_length, converted_type, precision, scale } = element;
  // The writer does not know this mark of a struct, which says nothing of its values.
  const logical_type = element.logical_type?.type === "FILE" ? undefined : element.logical_type;
  if (children.length === 0 && type)
    return leafOf({ type, type_length, converted_type, logical_type, precision, scale });
  const mark = logical_type?.type ?? converted_type ?? "";
  const [entry] = children;
  const isWrapper = children.length === 1 && entry.element.repetition_type === "REPEATED";
  if (isWrapper && mark.startsWith("MAP") && entry.children.length === 2)
    return { kind: "list", item: required(entry), isMap: true };
  if (isWrapper && (mark === "LIST" || mark.startsWith("MAP"))) {
    // Older writers have no level between a list and its items.
    const isItem =
      entry.children.length !== 1 ||
      entry.children[0].element.repetition_type === "REPEATED" ||
      ["array", `${element.name}_tuple`].includes(entry.element.name);
    return { kind: "list", item: isItem ? required(entry) : storedTypeOf(entry.children[0]) };
  }
  const fields = children.map((child) => ({ name: child.element.name, type: storedTypeOf(child) }));
  return { kind: "struct", fields, annotation: logical_type };
}

/** The elements that declare a column, depth first. */
export function elementsOf(name: string, type: StoredType): SchemaElement[] {
  const own = { name, repetition_type: type.isRequired ? "REQUIRED" : "OPTIONAL" } as const;
  if (type.kind === "leaf") return [{ ...own, ...writable(type.element) }];
  if (type.kind === "struct") {
    const group = { ...own, num_children: type.fields.length, logical_type: type.annotation };
    return [group, ...type.fields.flatMap((field) => elementsOf(field.name, field.type))];
  }
  const mark = type.isMap ? "MAP" : "LIST";
  const inner = type.isMap ? elementsOf("", type.item).slice(1) : elementsOf("element", type.item);
  return [
    { ...own, converted_type: mark, logical_type: { type: mark }, num_children: 1 },
    {
      name: type.isMap ? "key_value" : "list",
      repetition_type: "REPEATED",
      num_children: type.isMap ? 2 : 1,
    },
    ...inner,
  ];
}

const INTEGER_MARKS = [
  ["UINT_8", "UINT_16", "UINT_32", "UINT_64"],
  ["INT_8", "INT_16", "INT_32", "INT_64"],
] as const;

/** The library garbles an integer's logical type. The older mark says the same. */
function writable(element: Element): Element {
  const { type, logical_type: logical } = element;
  if (logical?.type !== "INTEGER") return element;
  const marks = INTEGER_MARKS[Number(logical.isSigned)];
  return { type, converted_type: marks[Math.log2(logical.bitWidth / 8)] };
}

export const ELEMENTS: Readonly<Record<PlainKind | "json", Element>> = {
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  json: { type: "BYTE_ARRAY", converted_type: "JSON" },
  binary: { type: "BYTE_ARRAY" },
  boolean: { type: "BOOLEAN" },
  byte: { type: "INT32", converted_type: "INT_8" },
  short: { type: "INT32", converted_type: "INT_16" },
  integer: { type: "INT32" },
  long: { type: "INT64" },
  float: { type: "FLOAT" },
  double: { type: "DOUBLE" },
  date: { type: "INT32", converted_type: "DATE" },
  timestamp: { type: "INT64", converted_type: "TIMESTAMP_MICROS" },
};

export function decimalElement(precision: number, scale: number): Element {
  const bytes = Math.ceil((precision * Math.log2(10) + 1) / 8);
  return {
    type: "FIXED_LEN_BYTE_ARRAY",
    type_length: bytes,
    converted_type: "DECIMAL",
    precision,
    scale,
  };
}

/** A vector up to this size is written as a list, and a wider one as Spark's own sparse struct. */
const WIDEST_LIST = 4096;

export function isWideVector(type: DataType): boolean {
  return type.kind === "vector" && (type.size ?? 0) > WIDEST_LIST;
}

/** How a column of a table is written. */
export function writtenTypeOf(type: DataType): StoredType {
  if (isWideVector(type)) {
    const members = {
      type: types.byte,
      size: types.integer,
      indices: { kind: "array", element: types.integer },
      values: { kind: "array", element: types.double },
    } as const;
    const fields = Object.entries(members).map(([name, own]) => ({
      name,
      type: writtenTypeOf(own),
    }));
    return { kind: "struct", fields };
  }
  switch (type.kind) {
    case "vector":
    case "array":
      return { kind: "list", item: writtenTypeOf("element" in type ? type.element : types.double) };
    case "decimal":
      return leafOf(decimalElement(type.precision, type.scale));
    case "other":
      return leafOf(type.name === "json" ? ELEMENTS.json : ELEMENTS.string);
    default: {
      const local = { type: "TIMESTAMP", isAdjustedToUTC: false, unit: "MICROS" } as const;
      return leafOf(
        "isLocal" in type ? { type: "INT64", logical_type: local } : ELEMENTS[type.kind],
      );
    }
  }
}

/** For each leaf of a column, the way down to it. */
export function leafPaths(tree: SchemaTree): SchemaTree[][] {
  if (tree.children.length === 0 && tree.element.type) return [[tree]];
  return tree.children.flatMap(leafPaths).map((path) => [tree, ...path]);
}
