import type { Datum } from "@pipeport/plan";
import { type DataType, types } from "@pipeport/table";
import { NULL_TYPE } from "../types.js";

/** Operators and special forms are calls too: `a + b` is "+", and `CASE` is "when". */
export type Expression = (Literal | Column | Cast | Call | LambdaSyntax) & {
  /** As it is written. Absent where it only spells out a part of another. */
  readonly text?: string;
};

export interface Literal {
  readonly kind: "literal";
  readonly value: Datum;
  readonly type: DataType;
}

interface Column {
  readonly kind: "column";
  readonly path: readonly string[];
}

export interface Cast {
  readonly kind: "cast";
  readonly operand: Expression;
  readonly type: DataType;
  readonly tries: boolean;
  /** The type's own name and size, which `type` loses for VARCHAR(3). */
  readonly spelled?: { readonly name: string; readonly size?: number };
}

export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly operands: readonly Expression[];
}

interface LambdaSyntax {
  readonly kind: "lambda";
  readonly parameters: readonly string[];
  readonly body: Expression;
}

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

export function integerLiteral(value: number): Expression {
  return { kind: "literal", value, type: types.integer };
}

/** An expression, and all that it holds. */
export function partsOf(expression: Expression): Expression[] {
  const parts = new Set([expression]);
  for (const part of parts) {
    if (part.kind === "call") for (const operand of part.operands) parts.add(operand);
    if (part.kind === "cast") parts.add(part.operand);
    if (part.kind === "lambda") parts.add(part.body);
  }
  return [...parts];
}
