/** The meaning of each scalar function of the plan. Back ends must give the same values. */
export const MATH_FUNCTIONS = {
  abs: Math.abs,
  floor: Math.floor,
  /** To the nearest whole number; a half goes to the even one. */
  rint: (x: number): number => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  float32: Math.fround,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sigmoid: (x: number): number => 1 / (1 + Math.exp(-x)),
} satisfies Record<string, (x: number) => number>;

export const ARITHMETIC_OPERATORS = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  power: (a: number, b: number): number => a ** b,
} satisfies Record<string, (a: number, b: number) => number>;

export const COMPARISONS = {
  less: (a: number, b: number): boolean => a < b,
  lessOrEqual: (a: number, b: number): boolean => a <= b,
  equal: (a: number, b: number): boolean => a === b,
} satisfies Record<string, (a: number, b: number) => boolean>;

export type MathFunction = keyof typeof MATH_FUNCTIONS;
export type ArithmeticOperator = keyof typeof ARITHMETIC_OPERATORS;
export type Comparison = keyof typeof COMPARISONS;

const bits = new DataView(new ArrayBuffer(8));

/** The double next to a finite one, above it for +1 and below it for -1. */
export function nextDouble(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * Number.MIN_VALUE;
  bits.setFloat64(0, value);
  bits.setBigInt64(0, bits.getBigInt64(0) + (value > 0 === direction > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}
