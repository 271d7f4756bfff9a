import { isJsonObject } from "@pipeport/files";
import { type DataType, type Field, types } from "@pipeport/table";
import { perNode, upTo } from "../plan/facts.js";
import type { Node } from "../plan/node.js";
import {
  add,
  FALSE,
  indicator,
  input,
  isNonZero,
  isNotANumber,
  isNull,
  less,
  math,
  multiply,
  sum,
  widthOf,
} from "../plan/ops.js";

/** What Spark ML's metadata says of a number column, or of one slot of a vector. */
export interface Attribute {
  readonly name?: string;
  /** The label of each index, where the values are indices. */
  readonly categories?: readonly string[];
  /** Spark calls two categories "binary", and some stages then treat the value as a number. */
  readonly isBinary?: boolean;
}

/** A column as stages see it while a plan is built. */
export interface SymbolicColumn {
  readonly type: DataType;
  /** Where the column is null, a scalar is NaN or null text, and a vector means nothing. */
  readonly value: Node;
  readonly missing: Node;
  /** A scalar's attribute is at slot 0. It is a function because vectors can be very wide. */
  readonly attribute?: (slot: number) => Attribute;
  /** For an array that is a set. */
  readonly isUnordered?: boolean;
  /** The flag for rows in which Spark holds the vector sparse. A few stages skip its zeros then. */
  readonly heldSparse?: () => Node;
  /** Flags for the slots that it stores when it is sparse. The default is those that are not 0. */
  readonly entries?: () => Node;
}

/** A column of the type that a node implies, which is never null unless `rest` says so. */
export function columnOf(value: Node, rest: Partial<SymbolicColumn> = {}): SymbolicColumn {
  return { type: typeOf(value), value, missing: FALSE, ...rest };
}

function typeOf({ type, width }: Node): DataType {
  if (type === "text") return types.string;
  if (type === "tokens") return { kind: "array", element: types.string };
  return width === undefined ? types.double : { kind: "vector", size: width };
}

export function inputColumn({ name, type, metadata }: Field): SymbolicColumn {
  const node = input(name, type);
  const hasNoNaN = node.type === "number" && !["double", "float", "vector"].includes(type.kind);
  return {
    type,
    // A file takes every number as a double, so the plan itself must narrow it.
    value: type.kind === "float" ? math("float32", node) : node,
    missing: hasNoNaN ? isNotANumber(node) : isNull(node),
    attribute: attributesFrom(metadata?.ml_attr),
  };
}

/** Where Spark's `compressed` makes a vector sparse: wherever that takes less memory. */
export const isCompressed: (vector: Node) => Node = perNode((vector) => {
  const stored = sum(indicator(isNonZero(vector)));
  return less(multiply(add(stored, 1), 1.5), widthOf(vector));
});

/** Reads Spark's `ml_attr` metadata: one attribute, or a group of them by kind. */
export function attributesFrom(json: unknown): SymbolicColumn["attribute"] {
  if (!isJsonObject(json)) return undefined;
  if (!isJsonObject(json.attrs)) {
    return "num_attrs" in json ? undefined : () => attributeFrom(json, json.type);
  }
  const bySlot = new Map<unknown, Attribute>();
  for (const [kind, entries] of Object.entries(json.attrs)) {
    for (const entry of Array.isArray(entries) ? entries.filter(isJsonObject) : []) {
      bySlot.set(entry.idx, attributeFrom(entry, kind));
    }
  }
  return (slot) => bySlot.get(slot) ?? {};
}

function attributeFrom(json: Readonly<Record<string, unknown>>, kind: unknown): Attribute {
  const count = kind === "binary" ? 2 : json.num_vals;
  const numbered = typeof count === "number" ? upTo(count).map(String) : undefined;
  return {
    name: typeof json.name === "string" ? json.name : undefined,
    categories: Array.isArray(json.vals) ? json.vals.map(String) : numbered,
    isBinary: kind === "binary",
  };
}
