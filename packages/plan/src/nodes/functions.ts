import { pow, strictPow } from "../java/pow.js";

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
  log10: Math.log10,
  log1p: Math.log1p,
  expm1: Math.expm1,
  cbrt: Math.cbrt,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  normalCdf,
  sigmoid: (x: number): number => 1 / (1 + Math.exp(-x)),
} satisfies Record<string, (x: number) => number>;

export const ARITHMETIC_OPERATORS = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  /** With the sign of the dividend. */
  remainder: (a: number, b: number): number => a % b,
  power: pow,
  /** It can differ from `power` in the last bit. A back end need not tell the two apart. */
  strictPower: strictPow,
} satisfies Record<string, (a: number, b: number) => number>;

export type MathFunction = keyof typeof MATH_FUNCTIONS;
export type ArithmeticOperator = keyof typeof ARITHMETIC_OPERATORS;

export function isPower(operator: ArithmeticOperator): boolean {
  return operator === "power" || operator === "strictPower";
}

export type Comparison = "less" | "lessOrEqual" | "equal";

/**
 * The midpoint rule for erfc, which with this step and so many points is exact to rounding:
 * erfc(z) = z exp(-z²) Σ weight / (square + z²), plus a pole's term while z is below `reach`.
 */
export const ERFC_RULE = (() => {
  const step = 0.5;
  const squares = Array.from({ length: 13 }, (_, k) => ((k + 0.5) * step) ** 2);
  const weights = squares.map((square) => (2 * step * Math.exp(-square)) / Math.PI);
  return { squares, weights, reach: Math.PI / step };
})();

function normalCdf(x: number): number {
  const { squares, weights, reach } = ERFC_RULE;
  const z = Math.min(Math.abs(x) * Math.SQRT1_2, 40);
  const sum = squares.reduce((total, square, k) => total + weights[k] / (square + z * z), 0);
  const pole = z < reach ? 2 / (1 + Math.exp(2 * reach * z)) : 0;
  const tail = (z * Math.exp(-z * z) * sum + pole) / 2;
  return x < 0 ? tail : 1 - tail;
}

const bits = new DataView(new ArrayBuffer(8));

/** The double next to a finite one, above it for +1 and below it for -1. */
export function nextDouble(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * Number.MIN_VALUE;
  bits.setFloat64(0, value);
  bits.setBigInt64(0, bits.getBigInt64(0) + (value > 0 === direction > 0 ? 1n : -1n));
  return bits.getFloat64(0);
}
