import type { Datum } from "@pipeport/plan";
import type { DataType } from "@pipeport/table";
import { types } from "@pipeport/table";
import { NULL_TYPE } from "../types.js";

/** Operators and special forms are calls too: `a + b` is "+", and `CASE` is "case". */
export type Expression =
  | { readonly kind: "literal"; readonly value: Datum; readonly type: DataType }
  | { readonly kind: "column"; readonly path: readonly string[] }
  | {
      readonly kind: "cast";
      readonly operand: Expression;
      readonly type: DataType;
      readonly tries: boolean;
      /** The type's own name and size, which `type` loses for VARCHAR(3). */
      readonly spelled?: { readonly name: string; readonly size?: number };
    }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly body: Expression };

export type SelectItem =
  | { readonly kind: "star"; readonly except: readonly string[] }
  | {
      readonly kind: "value";
      readonly expression: Expression;
      readonly alias?: string;
    };

export interface Query {
  readonly items: readonly SelectItem[];
  /** Absent for `__THIS__`. */
  readonly from?: Query;
  /** The name by which columns may be qualified. */
  readonly alias: string;
  readonly where?: Expression;
}

export const NULL: Expression = { kind: "literal", value: null, type: NULL_TYPE };

export function truth(value: boolean): Expression {
  return { kind: "literal", value, type: types.boolean };
}

export function call(name: string, ...operands: readonly Expression[]): Expression {
  return { kind: "call", name, operands };
}

export function textLiteral(value: string): Expression {
  return { kind: "literal", value, type: types.string };
}

/** An expression, and all that it holds. */
export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) {
    if (part.kind === "call") for (const operand of part.operands) parts.push(operand);
    if (part.kind === "cast") parts.push(part.operand);
    if (part.kind === "lambda") parts.push(part.body);
  }
  return parts;
}
