/** The operands that Flink's planner drops, and that then cannot throw. */

import { nodesOf, ops } from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import type { Operand, SqlFunction } from "../../functions/function.js";
import { infallible } from "../../rows/row-wise.js";
import { type Context, holdingFaults, type Value } from "../../value.js";
import { isColumn, watching } from "./operands.js";

const MAY_BE_DROPPED = "an operand throws that the planner may have dropped";

/** For a function that the planner simplifies, as it does `7 / k IS NULL` to `k IS NULL`. */
export function simplified(own: SqlFunction): SqlFunction {
  return {
    ...own,
    build(operands, context) {
      const held = holdingFaults(context);
      const settle = (result: Value, seen: readonly Value[]): Value => {
        const rows = held.rows();
        if (ops.is(rows, 0) || needsAll(result, seen)) held.report();
        else context.giveUp(rows, MAY_BE_DROPPED);
        return result;
      };
      return watching(own, settle).build(operands, held.context);
    },
  };
}

/** Whether the result reads more of each computed operand than where it is null. */
function needsAll(result: Value, operands: readonly Value[]): boolean {
  const read = new Set(nodesOf([result.value]));
  return operands.every(({ value, missing }) => {
    const ofNull = new Set(nodesOf([missing]));
    const own = nodesOf([value], (node) => ofNull.has(node) || node.inputs.length === 0);
    return own.length === 0 || own.some((node) => read.has(node));
  });
}

/** For COALESCE, which computes every operand up to one whose type has no null. */
export function pruned(own: SqlFunction): SqlFunction {
  return {
    ...own,
    build(operands, context) {
      let next = context;
      const inTurn = operands.map((operand) =>
        Object.assign((_: Context, hint?: DataType) => {
          const value = operand(next, hint);
          next = contextAfter(operand, value, next);
          return value;
        }, operand),
      );
      return own.build(inTurn, context);
    },
  };
}

/** A column's type has a null and a literal's has none. What the planner infers of the rest is not followed. */
function contextAfter(operand: Operand, value: Value, context: Context): Context {
  if (isColumn(operand, value) || ops.is(value.missing, 1)) return context;
  if (operand.literal && "value" in operand.literal) return infallible(context);
  return {
    ...context,
    fail(rows, reason) {
      context.fail(ops.and(rows, value.missing), reason);
      context.giveUp(rows, MAY_BE_DROPPED);
    },
  };
}
