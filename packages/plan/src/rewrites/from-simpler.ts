import { isWhole } from "../nodes/facts.js";
import { ERFC_RULE, type MathFunction } from "../nodes/functions.js";
import type { Node } from "../nodes/node.js";
import {
  add,
  and,
  choose,
  clamp,
  divide,
  equal,
  greater,
  less,
  math,
  multiply,
  negate,
  or,
  power,
  subtract,
  sum,
  truncate,
} from "../ops/index.js";

const abs = (x: Node): Node => math("abs", x);
const exp = (x: Node): Node => math("exp", x);
const log = (x: Node): Node => math("log", x);

/** Functions for a format that lacks them, each from simpler ones and good to a few last digits. */
export const FROM_SIMPLER = {
  sigmoid: (x) => divide(1, add(1, exp(negate(x)))),
  // Below 1e-310, the double that is nearest a power of ten is too far from it to have a whole logarithm.
  log10: (x) =>
    snapped(divide(log(x), Math.LN10), (whole) =>
      and(equal(power(10, whole), x), greater(whole, -311)),
    ),
  cbrt(x) {
    const root = power(abs(x), 1 / 3);
    return withSignOf(
      x,
      snapped(root, (whole) => equal(multiply(multiply(whole, whole), whole), abs(x))),
    );
  },
  // In these two, the rounding error of one step is divided out by its inverse.
  log1p(x) {
    const u = add(1, x);
    return choose(
      or(equal(u, 1), equal(x, Infinity)),
      x,
      multiply(log(u), divide(x, subtract(u, 1))),
    );
  },
  expm1,
  tan: (x) => divide(math("sin", x), math("cos", x)),
  sinh: (x) => unlessTiny(x, divide(subtract(expm1(x), expm1(negate(x))), 2)),
  cosh: (x) => divide(add(exp(x), exp(negate(x))), 2),
  atan,
  asin: (x) => atan(divide(x, math("sqrt", multiply(subtract(1, x), add(1, x))))),
  acos: (x) => multiply(2, atan(math("sqrt", divide(subtract(1, x), add(1, x))))),
  normalCdf(x) {
    const { squares, weights, reach } = ERFC_RULE;
    const z = clamp(multiply(abs(x), Math.SQRT1_2), -Infinity, 40);
    const square = multiply(z, z);
    const total = sum(divide(weights, add(squares, square)));
    const pole = choose(less(z, reach), divide(2, add(1, exp(multiply(z, 2 * reach)))), 0);
    const tail = divide(add(multiply(multiply(z, exp(negate(square))), total), pole), 2);
    return choose(less(x, 0), tail, subtract(1, tail));
  },
} satisfies Partial<Record<MathFunction, (x: Node) => Node>>;

function expm1(x: Node): Node {
  const u = exp(x);
  const small = choose(equal(u, 1), x, multiply(subtract(u, 1), divide(x, log(u))));
  return choose(less(abs(x), 1), small, subtract(u, 1));
}

/** A rough guess, then two steps that each treble its correct digits. */
function atan(x: Node): Node {
  const isLarge = greater(abs(x), 1);
  const z = choose(isLarge, divide(1, abs(x)), abs(x));
  const refined = (y: Node): Node => {
    const [sin, cos] = [math("sin", y), math("cos", y)];
    return subtract(y, divide(subtract(sin, multiply(z, cos)), add(cos, multiply(z, sin))));
  };
  const angle = refined(refined(multiply(z, add(Math.PI / 4, multiply(0.273, subtract(1, z))))));
  return unlessTiny(x, withSignOf(x, choose(isLarge, subtract(Math.PI / 2, angle), angle)));
}

/** For an odd function whose slope at 0 is 1: so near 0, it gives its operand to the last bit. */
function unlessTiny(x: Node, value: Node): Node {
  return choose(less(abs(x), 2 ** -28), x, value);
}

/** The nearest whole number where that is the exact answer, as 3 is for log10(1000). */
function snapped(estimate: Node, isExact: (whole: Node) => Node): Node {
  const whole = math("rint", estimate);
  return choose(isExact(whole), whole, estimate);
}

function withSignOf(x: Node, size: Node): Node {
  return choose(less(x, 0), negate(size), size);
}

/** Exact while the quotient is below 2^53, and NaN beyond that. */
export function remainderFromSimpler(a: Node, b: Node): Node {
  const [dividend, divisor] = [abs(a), abs(b)];
  const quotient = truncate(divide(dividend, divisor));
  const product = multiply(quotient, divisor);
  const rough = subtract(dividend, product);
  const rest =
    isWhole(a) && isWhole(b) ? rough : subtract(rough, roundingError(quotient, divisor, product));
  // The quotient can round up to a whole number that the true one falls just short of.
  const size = choose(less(rest, 0), add(rest, divisor), rest);
  return choose(
    less(dividend, divisor),
    a,
    choose(less(quotient, 2 ** 53), withSignOf(a, size), Number.NaN),
  );
}

/** What a product lost to rounding, by Dekker's method of splitting each factor in two halves. */
function roundingError(a: Node, b: Node, product: Node): Node {
  const [[aHigh, aLow], [bHigh, bLow]] = [a, b].map((factor) => {
    const spread = multiply(factor, 2 ** 27 + 1);
    const high = subtract(spread, subtract(spread, factor));
    return [high, subtract(factor, high)];
  });
  const parts = [multiply(aHigh, bLow), multiply(aLow, bHigh), multiply(aLow, bLow)];
  return parts.reduce((error, part) => add(error, part), subtract(multiply(aHigh, bHigh), product));
}
