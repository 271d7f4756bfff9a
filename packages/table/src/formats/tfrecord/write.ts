import { InputError, quote } from "@pipeport/errors";
import { cellAt, filledIn, isSparse } from "../../cell.js";
import type { Cell } from "../../column.js";
import { cannotHold } from "../../kept.js";
import { type DataType, type Field, isIntegral, isNumeric, type Schema } from "../../schema.js";
import type { Table } from "../../table.js";
import type { Encoder, Marking } from "../format.js";
import { MARKS } from "../marks.js";
import { encodeExample, type Feature } from "./example.js";
import { framed } from "./records.js";

/** A null is left out of its record. Nested arrays are laid out flat, and doubles become floats, unless they are kept. */
export function tfRecordEncoder(schema: Schema, { kept = [] }: Marking): Encoder {
  const shown = schema.filter(({ name }) => kept.includes(name));
  const recordOf = (table: Table, row: number): Uint8Array => {
    const fault = table.faults.get(row);
    const cells = (fault ? shown : schema).map((field): [Field, Cell] => [
      field,
      cellAt(table.column(field.name), field.type, row),
    ]);
    if (fault) cells.push([MARKS[0], fault.status], [MARKS[1], fault.reason]);
    const present = cells.filter(([, cell]) => cell !== null);
    const features = present.map(([field, cell]) => [field.name, featureOf(field, cell)] as const);
    return framed(encodeExample(new Map(features)));
  };
  return {
    encode: (table) =>
      Buffer.concat(Array.from({ length: table.rowCount }, (_, row) => recordOf(table, row))),
  };
}

function featureOf({ name, type, isKept }: Field, cell: Cell): Feature {
  if (
    isKept &&
    (elementOf(type).kind === "other" || ("element" in type && "element" in type.element))
  )
    throw cannotHold("tfrecord", name, "a nested value");
  const [element, items] = [elementOf(type), itemsOf(cell)];
  if (items.includes(null)) {
    throw new InputError(`An array in ${quote(name)} holds a null, which a tf.Example cannot.`);
  }
  if (isIntegral(element) || element.kind === "boolean") {
    const values = items.map((item) => (typeof item === "bigint" ? item : Number(item)));
    return { kind: "int64", values };
  }
  if (isNumeric(element) || element.kind === "vector") {
    const values = items.map(Number);
    const rounded = isKept
      ? values.find((value) => !Object.is(Math.fround(value), value))
      : undefined;
    if (rounded !== undefined)
      throw cannotHold("tfrecord", name, `${rounded}, as it has only floats (see --schema)`);
    return { kind: "float", values };
  }
  const values = items.map((item) => (item instanceof Uint8Array ? item : Buffer.from(`${item}`)));
  return { kind: "bytes", values };
}

function elementOf(type: DataType): DataType {
  return type.kind === "array" ? elementOf(type.element) : type;
}

function itemsOf(cell: Cell): Cell[] {
  if (isSparse(cell)) return filledIn(cell);
  return Array.isArray(cell) ? cell.flatMap(itemsOf) : [cell];
}
