/** NumPy's ufuncs, by their own names. A bool is 0 or 1. */

import { isNegativeZero, type MathFunction, type Node, ops } from "@pipeport/plan";

type Ufunc = (...operands: Node[]) => Node;

const math =
  (name: MathFunction): Ufunc =>
  (x) =>
    ops.math(name, x);
const test =
  (holds: (...operands: Node[]) => Node): Ufunc =>
  (...operands) =>
    ops.indicator(holds(...operands));

export const isTrue = (x: Node): Node => ops.equal(x, 1);

/** A text equals no number. */
const equal = (a: Node, b: Node): Node => (a.type === b.type ? ops.equal(a, b) : ops.FALSE);

/** With the sign of the divisor. */
function remainder(a: Node, b: Node): Node {
  const rest = ops.remainder(a, b);
  const isOpposite = ops.or(
    ops.and(ops.less(rest, 0), ops.greater(b, 0)),
    ops.and(ops.greater(rest, 0), ops.less(b, 0)),
  );
  return ops.choose(isOpposite, ops.add(rest, b), rest);
}

/** Goes with the remainder, so that 1 // 0.1 is 9. */
function floorDivide(a: Node, b: Node): Node {
  const quotient = ops.math("rint", ops.divide(ops.subtract(a, remainder(a, b)), b));
  return ops.choose(ops.equal(b, 0), ops.divide(a, b), quotient);
}

function arctan2(y: Node, x: Node): Node {
  const areInfinite = ops.and(...[y, x].map((own) => ops.equal(ops.math("abs", own), Infinity)));
  const slope = ops.choose(areInfinite, ops.multiply(sign(y), sign(x)), ops.divide(y, x));
  const angle = ops.math("atan", slope);
  const isNegative = (own: Node): Node => ops.or(ops.less(own, 0), isNegativeZero(own));
  const turn = ops.choose(isNegative(x), ops.choose(isNegative(y), -Math.PI, Math.PI), 0);
  const upright = ops.choose(ops.equal(y, 0), turn, ops.multiply(sign(y), Math.PI / 2));
  return ops.choose(ops.equal(x, 0), upright, ops.add(angle, turn));
}

function sign(x: Node): Node {
  return ops.choose(ops.greater(x, 0), 1, ops.choose(ops.less(x, 0), -1, ops.math("abs", x)));
}

function arcsinh(x: Node): Node {
  const [size, square] = [ops.math("abs", x), ops.multiply(x, x)];
  const excess = ops.divide(square, ops.add(ops.math("sqrt", ops.add(square, 1)), 1));
  return ops.multiply(sign(x), ops.math("log1p", ops.add(size, excess)));
}

/** In a null's place NumPy has NaN, whatever the other side holds. */
function where(flag: Node, a: Node, b: Node): Node {
  const isText = a.type === "text" || b.type === "text";
  const side = (own: Node): Node => (isText && own.type !== "text" ? ops.constant(null) : own);
  return ops.choose(isTrue(flag), side(a), side(b));
}

const radians: Ufunc = (x) => ops.multiply(x, Math.PI / 180);
const degrees: Ufunc = (x) => ops.multiply(x, 180 / Math.PI);

/** These take texts too. */
export const ON_ANYTHING: Readonly<Record<string, Ufunc>> = {
  where,
  add: (a, b) => (a.type === "text" ? ops.join(a, b) : ops.add(a, b)),
  equal: test(equal),
  not_equal: test((a, b) => ops.not(equal(a, b))),
  isnan: test(ops.isBlank),
};

export const ON_NUMBERS: Readonly<Record<string, Ufunc>> = {
  subtract: ops.subtract,
  multiply: ops.multiply,
  divide: ops.divide,
  floor_divide: floorDivide,
  remainder,
  fmod: ops.remainder,
  power: (a, b) =>
    ops.is(b, 2) ? ops.multiply(a, a) : ops.is(b, 0.5) ? ops.math("sqrt", a) : ops.power(a, b),
  square: (x) => ops.multiply(x, x),
  reciprocal: (x) => ops.divide(1, x),
  positive: (x) => x,
  negative: ops.negate,
  sign,
  absolute: math("abs"),
  fabs: math("abs"),
  float32: math("float32"),
  floor: math("floor"),
  ceil: (x) => ops.negate(ops.math("floor", ops.negate(x))),
  rint: math("rint"),
  trunc: ops.truncate,
  sqrt: math("sqrt"),
  cbrt: math("cbrt"),
  hypot: (a, b) => ops.math("sqrt", ops.add(ops.multiply(a, a), ops.multiply(b, b))),
  exp: math("exp"),
  exp2: (x) => ops.power(2, x),
  expm1: math("expm1"),
  log: math("log"),
  log2: (x) => ops.divide(ops.math("log", x), Math.LN2),
  log10: math("log10"),
  log1p: math("log1p"),
  expit: math("sigmoid"),
  logit: (x) => ops.math("log", ops.divide(x, ops.subtract(1, x))),
  ndtr: math("normalCdf"),
  sin: math("sin"),
  cos: math("cos"),
  tan: math("tan"),
  arcsin: math("asin"),
  arccos: math("acos"),
  arctan: math("atan"),
  arctan2,
  sinh: math("sinh"),
  cosh: math("cosh"),
  tanh: math("tanh"),
  arcsinh,
  radians,
  deg2rad: radians,
  degrees,
  rad2deg: degrees,
  minimum: (a, b) => ops.choose(ops.or(ops.less(a, b), ops.isNotANumber(a)), a, b),
  maximum: (a, b) => ops.choose(ops.or(ops.greater(a, b), ops.isNotANumber(a)), a, b),
  fmin: (a, b) => ops.choose(ops.or(ops.less(a, b), ops.isNotANumber(b)), a, b),
  fmax: (a, b) => ops.choose(ops.or(ops.greater(a, b), ops.isNotANumber(b)), a, b),
  less: test(ops.less),
  less_equal: test(ops.atMost),
  greater: test(ops.greater),
  greater_equal: test(ops.atLeast),
  isinf: test((x) => ops.greater(ops.math("abs", x), Number.MAX_VALUE)),
  isfinite: test((x) => ops.not(ops.isNotFinite(x))),
  logical_and: test((a, b) => ops.and(isTrue(a), isTrue(b))),
  logical_or: test((a, b) => ops.or(isTrue(a), isTrue(b))),
  logical_xor: test((a, b) => ops.not(ops.equal(a, b))),
  logical_not: test((x) => ops.not(isTrue(x))),
};
