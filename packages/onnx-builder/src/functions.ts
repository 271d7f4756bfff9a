import {
  type ArithmeticOperator,
  FROM_SIMPLER,
  type MathFunction,
  type Node,
  type NodeOf,
  ops,
} from "@pipeport/plan";
import type { Emitter } from "./emitter.js";
import { KEEPS_CASTS } from "./releases/needs.js";

/** An operator's name, or the same value from other operations. */
type Spelling = string | ((x: Node, emitter: Emitter) => string | Node);

const MATH: Readonly<Record<MathFunction, Spelling>> = {
  abs: "Abs",
  floor: (x, emitter) => (emitter.hasForDoubles("Floor") ? unary("Floor", x, emitter) : floor(x)),
  rint: "Round",
  sqrt: "Sqrt",
  exp: "Exp",
  log: "Log",
  sin: (x, emitter) => wave("Sin", x, emitter),
  cos: (x, emitter) => (emitter.hasForDoubles("Cos") ? wave("Cos", x, emitter) : cos(x)),
  tanh: "Tanh",
  // ONNX Runtime has these only in single precision, or not at all. Its Sigmoid loses small values.
  ...FROM_SIMPLER,
  float32,
};

const ARITHMETIC: Readonly<Record<ArithmeticOperator, string>> = {
  add: "Add",
  subtract: "Sub",
  multiply: "Mul",
  divide: "Div",
  remainder: "Mod",
  power: "Pow",
  strictPower: "Pow",
};

export function math({ name, inputs: [x] }: NodeOf<"math">, emitter: Emitter): string | Node {
  const spelling = MATH[name];
  return typeof spelling === "string" ? unary(spelling, x, emitter) : spelling(x, emitter);
}

function unary(operator: string, x: Node, emitter: Emitter): string {
  return emitter.op(operator, [emitter.value(x)]);
}

function floor(x: Node): Node {
  const nearest = ops.math("rint", x);
  return ops.choose(ops.greater(nearest, x), ops.subtract(nearest, 1), nearest);
}

/** Their sum is π to 119 bits. The first two are short, so a multiple of either is exact. */
const PI_IN_PARTS = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497591901e-21];

/** Near their zeros ONNX Runtime's Sin and Cos keep no digits: sin π is 0. There the value is the distance to the zero. */
function wave(operator: "Sin" | "Cos", x: Node, emitter: Emitter): string {
  const offset = operator === "Cos" ? 0.5 : 0;
  const count = ops.math("rint", ops.add(ops.divide(x, Math.PI), offset));
  const zero = ops.subtract(count, offset);
  const distance = PI_IN_PARTS.reduce(
    (rest, part) => ops.subtract(rest, ops.multiply(zero, part)),
    x,
  );
  const isNear = ops.and(
    ops.less(ops.math("abs", distance), 2 ** -16),
    ops.not(ops.equal(zero, 0)),
    ops.less(ops.math("abs", zero), 2 ** 19),
  );
  const half = ops.multiply(count, 0.5);
  const slope = ops.choose(ops.equal(ops.math("rint", half), half), 1, -1);
  const far = emitter.op("Mul", [
    unary(operator, x, emitter),
    emitter.value(ops.choose(isNear, 0, 1)),
  ]);
  const negated = ops.choose(isNear, ops.negate(ops.multiply(distance, slope)), 0);
  // Subtracting 0, unlike adding it, keeps the sign of a zero.
  return emitter.op("Sub", [far, emitter.value(negated)]);
}

/** Near its zeros, 1 - 2 sin²(x/2) would lose the cosine's digits, and sin 2x / 2 sin x does not. */
function cos(x: Node): Node {
  const [half, whole, twice] = [0.5, 1, 2].map((by) => ops.math("sin", ops.multiply(x, by)));
  const plain = ops.subtract(1, ops.multiply(ops.multiply(half, half), 2));
  const isNearZero = ops.and(
    ops.less(ops.math("abs", plain), 0.5),
    ops.not(ops.isNotANumber(twice)),
  );
  return ops.choose(isNearZero, ops.divide(twice, ops.multiply(whole, 2)), plain);
}

function float32(x: Node, emitter: Emitter): string {
  const narrow = emitter.cast(emitter.value(x), "float");
  if (emitter.release >= KEEPS_CASTS) return emitter.cast(narrow, "double");
  // The negations keep the two casts apart.
  return emitter.op("Neg", [emitter.cast(emitter.op("Neg", [narrow]), "double")]);
}

export function arithmetic(
  { operator, inputs: [a, b] }: NodeOf<"arithmetic">,
  emitter: Emitter,
): string | Node {
  if (operator === "multiply" && ops.is(b, -1)) return emitter.op("Neg", [emitter.value(a)]);
  const attributes = operator === "remainder" ? { fmod: 1 } : {};
  return emitter.op(ARITHMETIC[operator], [emitter.value(a), emitter.value(b)], attributes);
}
