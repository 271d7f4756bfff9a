import { bitsOf, type ElementType, type Item, type Tensor, tensorFrom } from "../../tensor.js";
import { stretched } from "./arrange.js";

export const isFloat = (element: ElementType | undefined): boolean =>
  element === "float" || element === "double";
export const isInteger = (element: ElementType | undefined): boolean =>
  /^u?int(8|16|32|64)$/.test(element ?? "");

/** What a runtime would give is not defined, or not the same everywhere. */
export class Undecided extends Error {}

function undecided(): never {
  throw new Undecided();
}

/** What an operator does to one item of each input. A bool counts as an integer. */
interface Operation {
  readonly floats?: (a: number, b: number) => number | boolean;
  readonly integers?: (a: bigint, b: bigint) => bigint | boolean;
  /** IEEE 754 does not fix its last bit, so a runtime's may differ. */
  readonly rounds?: boolean;
}

/** Runtimes differ on which of two zeros, or of NaN and a number, is the larger. */
const ordered = (a: number, b: number): boolean =>
  a < b || a > b || (a === b && Object.is(a, b)) || undecided();

/** A float's sum, product, quotient or root is the same when worked out in double and rounded. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ["Add", { floats: (a, b) => a + b, integers: (a, b) => a + b }],
  ["Sub", { floats: (a, b) => a - b, integers: (a, b) => a - b }],
  ["Mul", { floats: (a, b) => a * b, integers: (a, b) => a * b }],
  ["Div", { floats: (a, b) => a / b, integers: (a, b) => a / (b || undecided()) }],
  ["Mod", { integers: (a, b) => (a >= 0 && b > 0 ? a % b : undecided()) }],
  [
    "Max",
    { floats: (a, b) => ordered(a, b) && Math.max(a, b), integers: (a, b) => (a - b > 0n ? a : b) },
  ],
  [
    "Min",
    { floats: (a, b) => ordered(a, b) && Math.min(a, b), integers: (a, b) => (a - b < 0n ? a : b) },
  ],
  ["Equal", { floats: (a, b) => a === b, integers: (a, b) => a === b }],
  ["Less", { floats: (a, b) => a < b, integers: (a, b) => a < b }],
  ["Greater", { floats: (a, b) => a > b, integers: (a, b) => a > b }],
  ["LessOrEqual", { floats: (a, b) => a <= b, integers: (a, b) => a <= b }],
  ["GreaterOrEqual", { floats: (a, b) => a >= b, integers: (a, b) => a >= b }],
  ["And", { integers: (a, b) => !!a && !!b }],
  ["Or", { integers: (a, b) => !!a || !!b }],
  ["Xor", { integers: (a, b) => !a !== !b }],
  ["Not", { integers: (a) => !a }],
  ["Neg", { floats: (a) => -a, integers: (a) => -a }],
  ["Abs", { floats: Math.abs, integers: (a) => (a < 0 ? -a : a) }],
  ["Floor", { floats: Math.floor }],
  ["Ceil", { floats: Math.ceil }],
  ["IsNaN", { floats: Number.isNaN }],
  ["Sqrt", { floats: Math.sqrt, rounds: true }],
  ["Reciprocal", { floats: (a) => 1 / a, rounds: true }],
  ["Relu", { floats: (a) => ordered(a, 0) && Math.max(a, 0) }],
  ["Pow", { floats: (a, b) => (Number.isFinite(b) ? a ** b : undecided()), rounds: true }],
  ["Exp", { floats: Math.exp, rounds: true }],
  ["Log", { floats: Math.log, rounds: true }],
  ["Sin", { floats: Math.sin, rounds: true }],
  ["Cos", { floats: Math.cos, rounds: true }],
  ["Tanh", { floats: Math.tanh, rounds: true }],
  ["Sigmoid", { floats: (a) => 1 / (1 + Math.exp(-a)), rounds: true }],
]);

/** Applies an operation to one or two tensors, item by item. */
export function applied(
  { floats, integers }: Operation,
  inputs: readonly Tensor[],
  element: ElementType,
  dims: readonly number[],
): Tensor | undefined {
  const [left, right = (): Item => 0] = inputs.map((input) => stretched(input, dims));
  if (floats && isFloat(inputs[0].element) && inputs.every((input) => isNumeric(input.element))) {
    return tensorFrom(element, dims, () => Number(floats(Number(left()), Number(right()))));
  }
  if (!integers || !(isInteger(inputs[0].element) || inputs[0].element === "bool"))
    return undefined;
  return tensorFrom(element, dims, () =>
    wrapped(BigInt(integers(BigInt(left()), BigInt(right()))), element),
  );
}

function isNumeric(element: ElementType): boolean {
  return isFloat(element) || isInteger(element) || element === "bool";
}

function wrapped(value: bigint, element: ElementType): bigint {
  return (element.startsWith("u") ? BigInt.asUintN : BigInt.asIntN)(bitsOf(element), value);
}

export function cast({ element: from, dims, data }: Tensor, to: ElementType): Tensor | undefined {
  if (!isNumeric(from) || !isNumeric(to)) return undefined;
  return tensorFrom(to, dims, (at) => {
    const value = Number(data[at]);
    if (to === "bool" || from === "bool") return Number(value !== 0);
    // By way of a double, a large integer would be rounded twice.
    if (isFloat(to)) return isFloat(from) || Number.isSafeInteger(value) ? value : undecided();
    if (isInteger(from)) return wrapped(BigInt(data[at]), to);
    const whole = Number.isFinite(value) ? BigInt(Math.trunc(value)) : undecided();
    return wrapped(whole, to) === whole ? whole : undecided();
  });
}
