/** What a stage's fitted values tell of the type of the input column that it was fitted on. */

import { isConstant, type Node, type NodeOf } from "@pipeport/plan";

export interface TypeEvidence {
  /** The column held a number that is not whole. */
  readonly hasFractions?: boolean;
  /** Whether its numbers were floats. Absent where they do not show. */
  readonly isFloat?: boolean;
}

/** The input that a value is, but for a constant that fills its gaps. */
export function inputBehind(node: Node): NodeOf<"input"> | undefined {
  if (node.kind === "input") return node.width === undefined ? node : undefined;
  const [, filling, given] = node.inputs;
  return node.kind === "choose" && isConstant(filling) ? inputBehind(given) : undefined;
}

/** A float's 24 bits, and room for the exponents of two neighbours to differ. */
const MIDPOINT_BITS = 36;
/** A fraction with fewer bits, such as 0.375, is as likely a double. */
const ROUND_BITS = 16;

/** From values that the column had, or from the midpoints between two of them. */
export function evidenceOf(given: readonly number[], are: "values" | "midpoints"): TypeEvidence {
  const values = given.filter(Number.isFinite);
  const [scale, bits] = are === "values" ? [1, 24] : [2, MIDPOINT_BITS];
  const fractions = values.filter((value) => !Number.isInteger(value * scale));
  const telling = fractions.filter((value) => !fitsIn(value, ROUND_BITS));
  return {
    hasFractions: fractions.length > 0,
    isFloat: telling.length > 0 ? values.every((value) => fitsIn(value, bits)) : undefined,
  };
}

function fitsIn(value: number, bits: number): boolean {
  const exponent = Math.floor(Math.log2(Math.abs(value)));
  return value === 0 || Number.isInteger(value * 2 ** (bits - 1 - exponent));
}
