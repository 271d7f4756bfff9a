import type { DataType } from "@pipeport/table";
import type { ArithmeticOperator, Comparison, MathFunction } from "./functions.js";
import type { Ensemble } from "./tree.js";

/**
 * What a node holds for each row. Numbers are IEEE doubles and flags are true or false: neither
 * has a null, and a column that can be null carries a flag beside its value. Text can be null.
 */
export type ValueType = "number" | "flag" | "text" | "tokens";

/** One whole-column operation. Nodes are immutable, and are made by the functions of `ops`. */
export type Node = Operation & {
  readonly type: ValueType;
  /** The number of slots of a vector. A scalar has none, and stands for every slot of a vector. */
  readonly width: number | undefined;
  readonly inputs: readonly Node[];
};

export type NodeOf<Kind extends Operation["kind"]> = Extract<Node, { kind: Kind }>;

/** A flag is 0 or 1. */
export type Scalar = number | string | null;

export type Operation =
  /** A column of the caller's. A null number reads as NaN. */
  | { readonly kind: "input"; readonly name: string; readonly dataType: DataType }
  | { readonly kind: "constant"; readonly value: Scalar | Float64Array }
  /** `null` is asked of an input or of text; `misfit`, of an input vector that has another size. */
  | { readonly kind: "test"; readonly test: "nan" | "null" | "misfit" }
  | { readonly kind: "math"; readonly name: MathFunction }
  | { readonly kind: "arithmetic"; readonly operator: ArithmeticOperator }
  /** False where either side is NaN or null. */
  | { readonly kind: "compare"; readonly operator: Comparison }
  | { readonly kind: "logic"; readonly operator: "and" | "or" | "not" }
  /** The inputs are the flag, the value where it holds, and the value elsewhere. */
  | { readonly kind: "choose" }
  | ({ readonly kind: "lookUp" } & LookUpTable)
  /** How many of the ascending bounds are at or below the input; NaN for NaN. */
  | { readonly kind: "bucket"; readonly bounds: readonly number[] }
  /** The input is a whole number or NaN. One that is no slot gives zeros. */
  | { readonly kind: "oneHot" }
  | { readonly kind: "concat" }
  | { readonly kind: "pick"; readonly slots: readonly number[] }
  /** Each output is its row of weights times the input, summed slot by slot, plus its bias. */
  | {
      readonly kind: "linear";
      readonly weights: readonly Float64Array[];
      readonly bias: readonly number[];
    }
  /** `max` and `min` give NaN if any slot is NaN. `any` takes flags. */
  | { readonly kind: "reduce"; readonly reducer: "sum" | "max" | "min" | "any" }
  /** The first slot that no later one exceeds, so a NaN wins only in slot 0. */
  | { readonly kind: "argmax" }
  /** The first slot that is +Infinity takes all. */
  | { readonly kind: "softmax" }
  | ({ readonly kind: "trees" } & Ensemble);

export interface LookUpTable {
  /** Distinct, and never NaN. A key of 0 stands for -0 too, unless -0 is listed beside it. */
  readonly keys: readonly (string | number)[];
  readonly values: readonly Scalar[];
  /** For a key that is not listed. */
  readonly otherwise: Scalar;
  /** For null or NaN. */
  readonly missing: Scalar;
}
