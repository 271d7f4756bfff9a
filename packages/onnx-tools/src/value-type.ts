import type { Dimension, ValueType } from "./model.js";

/** "float[N, 3]", or "sequence<map<int64, float[]>>". What is not known is "?". */
export function describeValueType(type: ValueType | undefined): string {
  switch (type?.kind) {
    case undefined:
      return "?";
    case "tensor":
      return `${type.element}${describeShape(type.shape)}`;
    case "sparseTensor":
      return `sparse ${type.element}${describeShape(type.shape)}`;
    case "sequence":
    case "optional":
      return `${type.kind}<${describeValueType(type.item)}>`;
    case "map":
      return `map<${type.key}, ${describeValueType(type.item)}>`;
    case "opaque":
      return "opaque";
  }
}

/** Nothing, where even the rank is unknown. */
export function describeShape(shape: readonly Dimension[] | undefined): string {
  return shape ? `[${shape.map((size) => (size === "" ? "?" : (size ?? "?"))).join(", ")}]` : "";
}
