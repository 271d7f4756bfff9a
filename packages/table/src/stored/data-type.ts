import { type DataType, LOCAL_TIMESTAMP, types } from "../schema.js";
import { isVector, type StoredType } from "./type.js";

/** The nearest of Spark's types. */
export function dataTypeOf(type: StoredType): DataType {
  if (isVector(type)) return { kind: "vector" };
  if (type.kind === "list" && !type.isMap) return { kind: "array", element: dataTypeOf(type.item) };
  if (type.kind !== "leaf") return { kind: "other", name: "struct" };
  const { meaning } = type;
  switch (meaning.kind) {
    case "integer": {
      const bits = meaning.bits * (meaning.isSigned ? 1 : 2);
      return [types.byte, types.short, types.integer][Math.log2(bits / 8)] ?? types.long;
    }
    case "float":
      return meaning.bits === 64 ? types.double : types.float;
    case "decimal":
      return meaning;
    case "timestamp":
      return meaning.isInstant ? types.timestamp : LOCAL_TIMESTAMP;
    case "boolean":
    case "binary":
    case "date":
      return types[meaning.kind];
    case "null":
      return { kind: "other", name: "void" };
    case "json":
    case "arrow":
      return { kind: "other", name: "json" };
    default:
      return types.string;
  }
}
