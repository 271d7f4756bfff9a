import type { Node } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import type { Lowering, Operand, SqlFunction } from "../../functions/function.js";
import type { Context, Value } from "../../value.js";

/** What SQL has computed. The planner merges statements, so it is no column to a later one. */
const COMPUTED = new WeakSet<Node>();

export function markedAsComputed(result: Value): Value {
  if (result.value.inputs.length > 0) COMPUTED.add(result.value);
  return result;
}

export function isComputed(node: Node): boolean {
  return COMPUTED.has(node);
}

export function isColumn({ column }: Operand, { value }: Value): boolean {
  return column !== undefined && !isComputed(value);
}

const TELLING = ["string", "date", "timestamp", "boolean"];

/** A function of operands that keep their own types. An input with no schema takes a neighbour's. */
export function seeing(least: number, most: number, build: Lowering): SqlFunction {
  return {
    least,
    most,
    build(operands, context) {
      const values: Value[] = [];
      const literals = operands.flatMap(({ literal }) => literal ?? []);
      const telling = ({ type }: Pick<Value, "type">): boolean => TELLING.includes(type.kind);
      for (const operand of operands) {
        const kind = (literals.find(telling) ?? values.slice(0, 1).find(telling))?.type;
        values.push(operand(context, kind?.kind === "string" ? types.string : kind));
      }
      return build(values, context);
    },
  };
}

/** The function, with its result amended in the light of its operands. */
export function watching(
  own: SqlFunction,
  amend: (result: Value, seen: readonly Value[]) => Value,
): SqlFunction {
  return {
    ...own,
    build(operands, context) {
      const seen: Value[] = [];
      const watched = operands.map((operand) =>
        Object.assign((inner: Context, hint?: DataType) => {
          const value = operand(inner, hint?.kind === "string" ? types.string : hint);
          seen.push(value);
          return value;
        }, operand),
      );
      return amend(own.build(watched, context), seen);
    },
  };
}
