/** Arrow's types in Parquet's terms, as Arrow's own writer puts them, and back. */

import * as arrow from "@uwdata/flechette/src/index.js";
import {
  type Field as ArrowField,
  type DataType as ArrowType,
  Type,
} from "@uwdata/flechette/src/index.js";
import { type Element, leafOf, type StoredLeaf, type StoredType } from "../../stored/type.js";
import { decimalElement, ELEMENTS } from "../parquet/schema.js";

/** By Arrow's number for a unit. Parquet has no seconds. */
const UNITS = ["MILLIS", "MILLIS", "MICROS", "NANOS"] as const;
const END_OF_STREAM_BYTES = 8;

export function storedTypeOf({ type, nullable, metadata }: ArrowField): StoredType {
  const isUuid = metadata?.get("ARROW:extension:name") === "arrow.uuid";
  const own = isUuid
    ? leafOf({ ...elementOf(type), logical_type: { type: "UUID" } })
    : ownType(type);
  return nullable || type.typeId === Type.Null ? own : { ...own, isRequired: true };
}

function ownType(type: ArrowType): StoredType {
  switch (type.typeId) {
    case Type.Dictionary:
      return ownType(type.dictionary);
    case Type.RunEndEncoded:
      return ownType(type.children[1].type);
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
      return { kind: "list", item: storedTypeOf(type.children[0]) };
    case Type.Map:
      return {
        kind: "list",
        item: { ...ownType(type.children[0].type), isRequired: true },
        isMap: true,
      };
    case Type.Struct: {
      const fields = type.children.map((field) => ({
        name: field.name,
        type: storedTypeOf(field),
      }));
      return { kind: "struct", fields };
    }
    case Type.Duration:
      return durationLeaf(type.unit);
    default: {
      const element = elementOf(type);
      if (element) return leafOf(element);
      const name = Object.entries(Type).find(([, id]) => id === type.typeId)?.[0] ?? "";
      return leafOf(ELEMENTS.json, { kind: "arrow", name: `Arrow's ${name}` });
    }
  }
}

function durationLeaf(unit: number): StoredLeaf {
  return leafOf(ELEMENTS.long, { kind: "duration", digits: 3 * unit });
}

function elementOf(type: ArrowType): Element | undefined {
  switch (type.typeId) {
    case Type.Null:
      return { type: "INT32", logical_type: { type: "NULL" } };
    case Type.Bool:
      return ELEMENTS.boolean;
    case Type.Int: {
      const { bitWidth, signed: isSigned } = type;
      const plain = bitWidth > 32 ? ELEMENTS.long : ELEMENTS.integer;
      return { ...plain, logical_type: { type: "INTEGER", bitWidth, isSigned } };
    }
    case Type.Float:
      if (type.precision > 0) return type.precision === 1 ? ELEMENTS.float : ELEMENTS.double;
      return { type: "FIXED_LEN_BYTE_ARRAY", type_length: 2, logical_type: { type: "FLOAT16" } };
    case Type.Decimal: {
      const { precision, scale } = type;
      return scale <= precision ? decimalElement(precision, scale) : undefined;
    }
    case Type.Date:
      return ELEMENTS.date;
    case Type.Time: {
      const logical = { type: "TIME", isAdjustedToUTC: false, unit: UNITS[type.unit] } as const;
      return { type: type.bitWidth > 32 ? "INT64" : "INT32", logical_type: logical };
    }
    case Type.Timestamp: {
      const [isAdjustedToUTC, unit] = [Boolean(type.timezone), UNITS[type.unit]];
      return { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit } };
    }
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return ELEMENTS.string;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return ELEMENTS.binary;
    case Type.FixedSizeBinary:
      return { type: "FIXED_LEN_BYTE_ARRAY", type_length: type.stride };
    default:
      return undefined;
  }
}

/** Parquet has a duration as a bare long, which only Arrow's schema beside it tells from any other. */
export function withDurations(stored: StoredType, type: ArrowType): StoredType {
  const children = "children" in type ? type.children : [];
  if (stored.kind === "leaf") {
    const isDuration = type.typeId === Type.Duration && stored.meaning.kind === "integer";
    return isDuration ? { ...stored, meaning: durationLeaf(type.unit).meaning } : stored;
  }
  const inner = (own: StoredType, at: number): StoredType =>
    children[at] ? withDurations(own, children[at].type) : own;
  if (stored.kind === "list") return { ...stored, item: inner(stored.item, 0) };
  const fields = stored.fields.map((field, at) => ({ ...field, type: inner(field.type, at) }));
  return { ...stored, fields };
}

/** For the types that a table's own columns are written as. */
export function arrowFieldOf(name: string, type: StoredType): ArrowField {
  return arrow.field(name, arrowTypeOf(type));
}

function arrowTypeOf(type: StoredType): ArrowType {
  if (type.kind === "list") return arrow.list(arrowFieldOf("element", type.item));
  if (type.kind === "struct")
    return arrow.struct(type.fields.map((field) => arrowFieldOf(field.name, field.type)));
  const { meaning } = type;
  switch (meaning.kind) {
    case "boolean":
      return arrow.bool();
    case "integer":
      return [arrow.int8, arrow.int16, arrow.int32, arrow.int64][Math.log2(meaning.bits / 8)]();
    case "float":
      return meaning.bits === 64 ? arrow.float64() : arrow.float32();
    case "decimal":
      return arrow.decimal(meaning.precision, meaning.scale);
    case "date":
      return arrow.dateDay();
    case "timestamp":
      return arrow.timestamp(arrow.TimeUnit.MICROSECOND, meaning.isInstant ? "UTC" : null);
    default:
      return meaning.kind === "binary" ? arrow.binary() : arrow.utf8();
  }
}

/** A schema's message in base64, as Parquet's footer has it. */
export function schemaMessage(fields: readonly ArrowField[]): string {
  const table = new arrow.Table({ fields: fields.map(asRewritten) }, []);
  const stream = arrow.tableToIPC(table, { format: "stream" }) ?? new Uint8Array();
  return Buffer.from(stream.subarray(0, -END_OF_STREAM_BYTES)).toString("base64");
}

/** Runs are written out, and a dictionary is made anew, in an order that means nothing. */
function asRewritten(field: ArrowField): ArrowField {
  const { type } = field;
  if (type.typeId === Type.RunEndEncoded)
    return asRewritten({ ...field, type: type.children[1].type });
  if (type.typeId === Type.Dictionary) return { ...field, type: { ...type, ordered: false } };
  if (!("children" in type)) return field;
  return {
    ...field,
    type: Object.assign({ ...type }, { children: type.children.map(asRewritten) }),
  };
}

/** None where the message cannot be read, as Parquet's own schema then says all that is known. */
export function fieldsIn(message: string): ArrowField[] {
  try {
    return arrow.tableFromIPC(new Uint8Array(Buffer.from(message, "base64"))).schema.fields;
  } catch {
    return [];
  }
}
