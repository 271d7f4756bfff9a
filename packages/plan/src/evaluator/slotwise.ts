import type { Column, SparseColumn } from "@pipeport/table";
import {
  ARITHMETIC_OPERATORS,
  type ArithmeticOperator,
  type Comparison,
  MATH_FUNCTIONS,
  type MathFunction,
} from "../nodes/functions.js";
import type { NodeOf } from "../nodes/node.js";
import { decisiveOperand, flagOfAll } from "./uniform-flags.js";
import { dense, isConstantVector, numbers, shared } from "./values.js";

export type SlotwiseNode = NodeOf<"test" | "math" | "arithmetic" | "compare" | "logic" | "choose">;

/** An operation on numbers or flags, slot by slot. Sparse vectors stay sparse where zeros stay 0. */
export function slotwise(node: SlotwiseNode, inputs: readonly Column[], rows: number): Column {
  const sparse = inputs.find((input) => input.kind === "sparse");
  if (sparse && keepsZeros(node, inputs, sparse, rows)) {
    const stored = inputs.map((input) => atEntries(input, sparse, rows));
    const { size, offsets, indices } = sparse;
    return { kind: "sparse", size, offsets, indices, values: apply(node, stored) };
  }
  const decisive = decisiveOperand(node, inputs);
  if (decisive) return numbers(dense(decisive, rows, node.width), node.width);
  const flat = inputs.map((input) => dense(input, rows, node.width));
  return numbers(apply(node, flat), node.width);
}

function apply(node: SlotwiseNode, operands: readonly Float64Array[]): Float64Array {
  const [a, b, c] = operands;
  const { length } = a;
  const flag = flagOfAll(node, operands);
  if (flag !== undefined) return shared(flag, length);
  const out = new Float64Array(length);
  switch (node.kind) {
    case "test":
      return areNaN(a, out);
    case "math":
      return math(node.name, a, out);
    case "arithmetic":
      return arithmetic(node.operator, a, b, out);
    case "compare":
      return compare(node.operator, a, b, out);
    case "logic":
      return logic(node.operator, operands, out);
    case "choose":
      return choose(a, b, c, out);
  }
}

// A loop that is handed several functions calls them, and one that names its operator does not.

function areNaN(a: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = +Number.isNaN(a[i]);
  return out;
}

function math(name: MathFunction, a: Float64Array, out: Float64Array): Float64Array {
  const { length } = out;
  const { sigmoid, [name]: other } = MATH_FUNCTIONS;
  if (name === "sigmoid") for (let i = 0; i < length; i++) out[i] = sigmoid(a[i]);
  else if (name === "float32") out.set(new Float32Array(a));
  else for (let i = 0; i < length; i++) out[i] = other(a[i]);
  return out;
}

function logic(
  operator: NodeOf<"logic">["operator"],
  [first, ...others]: readonly Float64Array[],
  out: Float64Array,
): Float64Array {
  const { length } = out;
  out.set(first);
  if (operator === "not") for (let i = 0; i < length; i++) out[i] = 1 - first[i];
  for (const next of others) {
    if (operator === "and") for (let i = 0; i < length; i++) out[i] &= next[i];
    else for (let i = 0; i < length; i++) out[i] |= next[i];
  }
  return out;
}

function choose(
  flags: Float64Array,
  then: Float64Array,
  otherwise: Float64Array,
  out: Float64Array,
): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = flags[i] ? then[i] : otherwise[i];
  return out;
}

function arithmetic(
  operator: ArithmeticOperator,
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
): Float64Array {
  const { length } = out;
  if (operator === "add") for (let i = 0; i < length; i++) out[i] = a[i] + b[i];
  else if (operator === "subtract") for (let i = 0; i < length; i++) out[i] = a[i] - b[i];
  else if (operator === "multiply") for (let i = 0; i < length; i++) out[i] = a[i] * b[i];
  else if (operator === "divide") for (let i = 0; i < length; i++) out[i] = a[i] / b[i];
  else for (let i = 0; i < length; i++) out[i] = ARITHMETIC_OPERATORS[operator](a[i], b[i]);
  return out;
}

function compare(
  operator: Comparison,
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
): Float64Array {
  const { length } = out;
  switch (operator) {
    case "less":
      for (let i = 0; i < length; i++) out[i] = +(a[i] < b[i]);
      return out;
    case "lessOrEqual":
      for (let i = 0; i < length; i++) out[i] = +(a[i] <= b[i]);
      return out;
    case "equal":
      for (let i = 0; i < length; i++) out[i] = +(a[i] === b[i]);
      return out;
  }
}

/** Whether the operation gives 0 in each slot that the sparse operands do not store. */
function keepsZeros(
  node: SlotwiseNode,
  inputs: readonly Column[],
  sparse: SparseColumn,
  rows: number,
): boolean {
  const others = inputs.filter((input) => input.kind !== "sparse");
  const isAligned = (input: Column): boolean =>
    input.kind !== "sparse" || input.indices === sparse.indices;
  if (!inputs.every(isAligned)) return false;
  const isPerRow = others.every((input) => input.kind === "number");
  const isPerSlot = others.every((input) =>
    input.kind === "number"
      ? input.values.every((value) => Object.is(value, input.values[0]))
      : rows === 1 || isConstantVector(input, rows),
  );
  if (!isPerRow && !isPerSlot) return false;
  const length = isPerRow ? rows : sparse.size;
  const background = inputs.map((input) => {
    if (input.kind === "sparse") return new Float64Array(length);
    if (input.kind === "number" && !isPerRow) return new Float64Array(length).fill(input.values[0]);
    return dense(input, 1, length);
  });
  return apply(node, background).every((value) => value === 0);
}

/** An operand's value at each stored entry of a sparse column. */
function atEntries(input: Column, { offsets, indices }: SparseColumn, rows: number): Float64Array {
  if (input.kind === "sparse") return input.values;
  const out = new Float64Array(indices.length);
  if (input.kind === "dense") {
    for (let entry = 0; entry < out.length; entry++) out[entry] = input.values[indices[entry]];
    return out;
  }
  const values = dense(input, rows);
  for (let row = 0; row < rows; row++) out.fill(values[row], offsets[row], offsets[row + 1]);
  return out;
}
