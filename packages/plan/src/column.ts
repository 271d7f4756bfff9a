import type { Column } from "@pipeport/table";
import {
  type DataType,
  describeType,
  type Field,
  isIntegral,
  isNumeric,
  types,
} from "@pipeport/table";
import { datumOf } from "./evaluator/datum.js";
import type { Node } from "./nodes/node.js";
import { call } from "./ops/calls.js";
import { FALSE, input, isNotANumber, isNull, math, readList } from "./ops/index.js";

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
  /** The rows in which a stage that reads it as a double may get another number. See `unsupportedRows`. */
  readonly unsureAsDouble?: { readonly when: Node; readonly condition: string };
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

export function inputColumn({ name, type }: Field): SymbolicColumn {
  const given = input(name, type);
  const isTokens =
    type.kind === "array" && (type.element.kind === "string" || isIntegral(type.element));
  const node = given.type === "tokens" && !isTokens ? asData(given, type) : given;
  if (node.kind === "list") return { type, value: node, missing: isNull(given) };
  const hasNoNaN = node.type === "number" && !["double", "float", "vector"].includes(type.kind);
  return {
    type,
    // A file takes every number as a double, so the plan itself must narrow it.
    value: type.kind === "float" ? math("float32", node) : node,
    missing: hasNoNaN ? isNotANumber(node) : isNull(node),
  };
}

/** A column of arrays, maps, structs or bytes, in the form in which a list or a call reads it. */
export function asData(cells: Node, type: DataType): Node {
  const element = type.kind === "array" ? type.element : undefined;
  if (element && isNumeric(element) && element.kind !== "decimal") return readList(cells, element);
  const compute = ([column]: readonly Column[]): Column => ({
    kind: "list",
    values: column.kind === "list" ? column.values.map((cell) => datumOf(cell, type)) : [],
  });
  return call({ name: `reads a column of the type ${describeType(type)}`, compute }, "tokens", [
    cells,
  ]);
}

/** What a stage asks of a column. */
export interface Demand {
  /** "a number", to complete "needs ...". */
  readonly description: string;
  accepts(type: DataType): boolean;
  /** The type to assume when nothing says otherwise. */
  readonly guess: DataType;
  /** Narrows `accepts` for a type that was only seen in a sample. */
  isLikely?(type: DataType): boolean;
}
