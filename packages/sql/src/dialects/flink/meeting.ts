/** Where Flink finds another type than Spark does, for numbers that meet. */

import { type DataType, types } from "@pipeport/table";
import { decimal } from "../../coercion.js";
import type { Builtin } from "../../functions/function.js";
import { definitionOf, type Typed } from "../../tree.js";
import { isFloating } from "../../types.js";

/** The type that an operand counts as. */
type Retyping = (type: DataType, at: number, all: readonly DataType[]) => DataType;

/** To the planner a FLOAT is as wide as a DOUBLE, so whichever comes first gives its type. */
export const floatFirst: Retyping = (type, at, all) => {
  const before = all.slice(0, type.kind === "double" ? at : 0).map(({ kind }) => kind);
  const isAfterFloat = before.find((kind) => kind === "float" || kind === "double") === "float";
  return isAfterFloat && !before.includes("decimal") ? types.float : type;
};

/** COALESCE and its like have another rule, in which a float takes in the decimals before it. */
export const floatLast: Retyping = (type, at, all) =>
  type.kind === "decimal" && at < all.findIndex(({ kind }) => kind === "float")
    ? types.float
    : type;

/** Beside a decimal a long counts 19 digits, where Spark gives it 20. */
export function meeting(fn: Builtin, retype: Retyping = (type) => type): Builtin {
  return {
    ...fn,
    overload(operands, typing) {
      const given = operands.map(({ type }) => type);
      const areDecimals = given.some(({ kind }) => kind === "decimal") && !given.some(isFloating);
      const counted = operands.map((operand, at) => ({
        ...operand,
        type:
          areDecimals && operand.type.kind === "long"
            ? decimal(19, 0)
            : retype(operand.type, at, given),
      }));
      return fn.overload(counted, typing);
    },
  };
}

/** The planner merges statements, so what an earlier one made is no column to a later one. */
export function isComputed(node: Typed): boolean {
  return node.kind === "call" || definitionOf(node) !== undefined;
}
