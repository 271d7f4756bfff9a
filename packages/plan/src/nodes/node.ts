import type { Column, DataType } from "@pipeport/table";
import type { HashName } from "../java/murmur3.js";
import type { CharSet, Pattern, Replacement } from "../regex/index.js";
import type { ArithmeticOperator, Comparison, MathFunction } from "./functions.js";
import type { Ensemble } from "./tree.js";

/**
 * What a node holds for each row. Numbers are IEEE doubles and flags are true or false: neither
 * has a null, and a column that can be null carries a flag beside its value. Text can be null.
 * Tokens are an array of strings or of whole numbers. A `list` or a `call` may hold any other array,
 * a map, a struct or bytes under that type too.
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
  /** A column of the caller's, or a parameter of a body that is being made. A null number reads as NaN. */
  | {
      readonly kind: "input";
      readonly name: string;
      readonly dataType: DataType;
      readonly isParameter?: boolean;
    }
  /** `exact` is as in a table's column: the true value of a long, a decimal or a timestamp. */
  | { readonly kind: "constant"; readonly value: Scalar | Float64Array; readonly exact?: bigint }
  /**
   * `null` is asked of an input or of text. `sizeMismatch` and `sparse` are asked of an input vector:
   * whether it has another size, and whether it came with some of its slots left out.
   */
  | { readonly kind: "test"; readonly test: "nan" | "null" | "sizeMismatch" | "sparse" }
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
  /** The slots of so many of the least values, from the least up. Of equals the first comes first. */
  | { readonly kind: "least" }
  /** The first input's values at the slots that the second lists. */
  | { readonly kind: "gather" }
  /** The first slot that is +Infinity takes all. The rest get 0, or their own value times 0. */
  | { readonly kind: "softmax"; readonly multipliesRest?: boolean }
  | ({ readonly kind: "trees" } & Ensemble)
  /** Each input slot's Shapley value in one output of an ensemble. See `branches.ts`. */
  | ({ readonly kind: "contributions"; readonly output: number } & Ensemble)
  /** The inputs are slot numbers and as many values. Each value is added to its slot. */
  | { readonly kind: "scatter" }
  /** From the input to each centre. */
  | {
      readonly kind: "distances";
      readonly metric: "squaredEuclidean" | "cityBlock";
      readonly centres: readonly Float64Array[];
    }
  /**
   * Applies `next` to the first input, row by row, until `isSettled` holds or `most` steps are done.
   * Those two read nothing but `parameters`: the current value, and then the other inputs.
   */
  | {
      readonly kind: "repeat";
      readonly parameters: readonly Node[];
      readonly next: Node;
      readonly isSettled: Node;
      readonly most: number;
    }
  /** A function of text. It gives null, NaN or false where an input is null. */
  | ({ readonly kind: "text" } & TextFunction)
  /** An operation that gives or takes the tokens of a text. */
  | ({ readonly kind: "terms" } & TermOperation)
  | ({ readonly kind: "list" } & ListOperation)
  /** A function that only the evaluator can run. A back end refuses it. */
  | ({ readonly kind: "call" } & Call);

export interface Call {
  /** What it does, to follow a stage's name: "calls md5". */
  readonly name: string;
  compute(inputs: readonly Column[], rows: number): Column;
  /** Whether each of its numbers is whole. */
  readonly isWhole?: boolean;
  /** Set by `ops.exactFallback`: why a file marks as invalid the rows in which the second input holds. */
  readonly exactFallback?: string;
}

export type TextFunction =
  /** `lower` and `trim` also take tokens, and apply to each. */
  | { readonly name: "lower"; readonly locale?: string }
  | { readonly name: "trim"; readonly set: CharSet; readonly side: "start" | "end" | "both" }
  | { readonly name: "upper" | "concat" | "reverse" }
  /** Replaces each character of the table, none of which is ASCII, by a text that may be empty. */
  | { readonly name: "translate"; readonly table: ReadonlyMap<string, string> }
  /** In code points, as are `start`, from 0 or back from the end, and `length`. */
  | { readonly name: "length" }
  | { readonly name: "substring"; readonly start: number; readonly length: number }
  /** As `substring`, with a start and a length that are inputs, and neither below 0. */
  | { readonly name: "slice" }
  /** Where the second input first occurs in the first, from 1, or else 0. */
  | { readonly name: "position" }
  | { readonly name: "replace"; readonly pattern: Pattern; readonly replacement: Replacement }
  /** Whether the pattern occurs anywhere. */
  | { readonly name: "matches"; readonly pattern: Pattern }
  /** Whether the first input comes before the second, by code points. */
  | { readonly name: "precedes" }
  /** A finite number as Java prints a double or a float, or with so many decimals. */
  | { readonly name: "format"; readonly style: "double" | "float" | number }
  /** The input is a plain decimal number, such as `-1.5e3`, or null. */
  | { readonly name: "parse" }
  /** A signed 32-bit number. */
  | { readonly name: "hash"; readonly hash: HashName };

export type TermOperation =
  /** As Java's `split` for gaps, and else each match. `minLength` is in UTF-16 units. */
  | {
      readonly name: "split";
      readonly pattern: Pattern;
      readonly gaps: boolean;
      readonly minLength: number;
    }
  /** Drops each token whose counterpart in the second input, such as its lower case, is a term. */
  | { readonly name: "drop"; readonly terms: readonly string[] }
  /** Each run of `n` tokens, joined by blanks. */
  | ({ readonly name: "nGrams"; readonly n: number } & RunOptions)
  | { readonly name: "size" }
  /** How often each term of the vocabulary occurs. */
  | { readonly name: "count"; readonly vocabulary: readonly string[] }
  /** How many tokens have each remainder of their hash. A null token's hash is `nullHash`. */
  | ({
      readonly name: "countHashes";
      readonly hash: HashName;
      readonly nullHash: number;
    } & HashSigns)
  /** The terms whose flags hold. */
  | { readonly name: "list"; readonly vocabulary: readonly string[] };

export interface RunOptions {
  /** The longer runs follow, up to this length. */
  readonly longest?: number;
  /** In place of the blank. */
  readonly separator?: string;
  /** A token that no run holds. */
  readonly barrier?: string;
}

export interface HashSigns {
  /** Has the remainder taken of a hash's size. Its sign is `dropped`, or is what the token `counts`. */
  readonly sign?: "dropped" | "counts";
}

/**
 * An operation on the items of an array, the pairs of a map or the fields of a struct. A list
 * means nothing in a row in which its column is null.
 */
export type ListOperation =
  /** A table's array, or tokens, as a list of numbers. */
  | { readonly name: "read"; readonly element: DataType }
  /** The inputs are each member's value, and then its flag for null. */
  | { readonly name: "of"; readonly dataType: DataType }
  /** Every part of a text between the matches of a pattern, be it empty. */
  | { readonly name: "split"; readonly pattern: Pattern }
  /** One group of each match, which is empty where it took no part. */
  | { readonly name: "matches"; readonly pattern: Pattern; readonly group: number }
  /** `choose` is as for scalars. `distinct` keeps the first of each text or whole number. */
  | { readonly name: "concat" | "choose" | "distinct" | "size" }
  /** The second input is its place, from 0 or back from -1. It is null where there is none. */
  | { readonly name: "item"; readonly dataType: DataType }
  /** Whether that item is null. */
  | { readonly name: "lacks" }
  | Fold;

/**
 * Runs a body on each item in turn. Each value here comes as two nodes: itself, and its flag for null.
 *
 * - The inputs are the list, the first value of each of `state`, and what the body captures.
 * - The body is handed the item, its place (one node), the state, and what it captures.
 * - It gives whether it yields an item (one node), that item, and the next state.
 * - The node is a struct: the list of what was yielded, and then the last state.
 */
export interface Fold {
  readonly name: "fold";
  readonly element: DataType;
  readonly yields: DataType;
  readonly state: readonly DataType[];
  readonly body: Body;
}

/** Nodes as a function. A step has no inputs, but reads arguments and earlier steps by number. */
export interface Body {
  readonly steps: readonly { readonly operation: Node; readonly reads: readonly number[] }[];
  readonly results: readonly number[];
}

export interface LookUpTable {
  /** Distinct, and never NaN. A key of 0 stands for -0 too, unless -0 is listed beside it. */
  readonly keys: readonly (string | number)[];
  readonly values: readonly Scalar[];
  /** For a key that is not listed. */
  readonly otherwise: Scalar;
  /** For null or NaN. */
  readonly missing: Scalar;
}

/** Stands for null in a vocabulary. */
export const NULL_TERM = "\ufffdnull\ufffd";
