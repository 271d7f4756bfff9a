import {
  type ArithmeticOperator,
  FROM_SIMPLER,
  isConstant,
  isPower,
  type MathFunction,
  type Node,
  type NodeOf,
  ops,
  remainderFromSimpler,
} from "@pipeport/plan";
import { apply, applyWith } from "./apply.js";
import type { Field } from "./fields.js";
import { roundedToFloat } from "./floats.js";
import type { Translation } from "./translation.js";
import { hasFunction } from "./versions.js";
import type { Writer } from "./writer.js";
import type { Element } from "./xml.js";

/** A built-in function's name, or the same value from other operations. */
type Spelling = string | ((x: Node, writer: Writer) => Translation);

const MATH: Readonly<Record<MathFunction, Spelling>> = {
  abs: "abs",
  rint: "rint",
  sqrt: "sqrt",
  exp: "exp",
  log: "ln",
  log10: "log10",
  log1p: "ln1p",
  expm1: "expm1",
  sin: "sin",
  cos: "cos",
  tan: "tan",
  asin: "asin",
  acos: "acos",
  atan: "atan",
  sinh: "sinh",
  cosh: "cosh",
  tanh: "tanh",
  normalCdf: "stdNormalCDF",
  cbrt: FROM_SIMPLER.cbrt,
  sigmoid: FROM_SIMPLER.sigmoid,
  // PMML's own floor gives an integer, which overflows at 2^31.
  floor: (x) => {
    const nearest = ops.math("rint", x);
    return ops.choose(ops.greater(nearest, x), ops.subtract(nearest, 1), nearest);
  },
  float32: narrow,
};

const IN_OLDER_VERSIONS: Partial<Record<MathFunction, (x: Node) => Node>> = {
  log1p: FROM_SIMPLER.log1p,
  expm1: FROM_SIMPLER.expm1,
  sinh: FROM_SIMPLER.sinh,
  cosh: FROM_SIMPLER.cosh,
  normalCdf: FROM_SIMPLER.normalCdf,
  tanh(x) {
    const grown = FROM_SIMPLER.expm1(ops.multiply(ops.clamp(x, -40, 40), 2));
    return ops.divide(grown, ops.add(grown, 2));
  },
  // From 2^52 a double has no fraction, so adding that much rounds to the nearest even.
  rint(x) {
    const shift = ops.choose(ops.less(x, 0), -(2 ** 52), 2 ** 52);
    return ops.choose(
      ops.less(ops.math("abs", x), 2 ** 52),
      ops.subtract(ops.add(x, shift), shift),
      x,
    );
  },
};

const ARITHMETIC: Readonly<Record<Exclude<ArithmeticOperator, "remainder">, string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  power: "pow",
  strictPower: "pow",
};

/** Where a function gives NaN, PMML would reject the row. The plan goes on with it. */
const NAN_IS_MISSING = { invalidValueTreatment: "asMissing" };

export function math({ name, inputs: [x] }: NodeOf<"math">, writer: Writer): Translation {
  const spelling = MATH[name];
  if (typeof spelling !== "string") return spelling(x, writer);
  const older = hasFunction(writer.version, spelling) ? undefined : IN_OLDER_VERSIONS[name];
  if (older) return older(x);
  const isTotal = ["abs", "rint", "exp"].includes(name);
  const result = applyWith(writer.builtIn(spelling), isTotal ? {} : NAN_IS_MISSING, [
    writer.expression(x),
  ]);
  return unlessMissing([x], result, writer);
}

/** JPMML-Evaluator fails the row where any function but `+`, `-`, `*` and `/` meets a missing value. */
function unlessMissing(
  operands: readonly Node[],
  result: Element,
  writer: Writer,
  otherwise?: Node,
): Element {
  const isMissing = ops.anyOf(operands.map(ops.isNotANumber));
  if (ops.is(isMissing, 0)) return result;
  const rest = otherwise ? [writer.expression(otherwise)] : [];
  return apply("if", writer.expression(ops.not(isMissing)), result, ...rest);
}

export function arithmetic(
  { operator, inputs }: NodeOf<"arithmetic">,
  writer: Writer,
): Translation {
  // PMML's modulo has the sign of the divisor, and scorers round it.
  if (operator === "remainder") return remainderFromSimpler(inputs[0], inputs[1]);
  // `a + b + c + ...` is written from its far end, so that a long one is never one deep recursion.
  const chain: Node[] = [];
  for (let [link] = inputs; link.kind === "arithmetic" && !writer.has(link); [link] = link.inputs) {
    chain.push(link);
  }
  for (const link of chain.reverse()) writer.field(link);
  const isTame = (node: Node): boolean =>
    isConstant(node) && Number.isFinite(node.value) && node.value !== 0;
  const isTotal = !isPower(operator) && inputs.some(isTame);
  const operands = inputs.map((input) => writer.expression(input));
  const result = applyWith(ARITHMETIC[operator], isTotal ? {} : NAN_IS_MISSING, operands);
  if (!isPower(operator)) return result;
  // Even NaN to the power of 0 is 1.
  const isOne = ops.equal(inputs[1], 0);
  const otherwise = ops.is(isOne, 0) ? undefined : ops.choose(isOne, 1, Number.NaN);
  return unlessMissing(inputs, result, writer, otherwise);
}

function narrow(x: Node, writer: Writer): Translation {
  if (x.kind === "input" && x.dataType.kind === "float") return x;
  const float = castTo("float", writer.expression(x), writer);
  return castTo("double", roundedToFloat(writer.fields.reference(float), writer), writer);
}

/** A value is cast by giving it to a field of the other type. */
export function castTo(dataType: string, expression: Element, { fields }: Writer): Field {
  const field = fields.derive({
    expression,
    dataType,
    stem: `${dataType}(${fields.describe(expression)})`,
  });
  fields.nameOf(field);
  return field;
}

/** PMML's `sum`, `max` and `min` pass over a missing value, and the plan's do not. */
export function aggregate(name: string, slots: readonly Node[], writer: Writer): Translation {
  if (slots.length < 2) return slots[0] ?? ops.constant(0);
  const isMissing = ops.anyOf(slots.map(ops.isNotANumber));
  if (name === "sum" && !ops.is(isMissing, 0))
    return slots.reduce((sum, slot) => ops.add(sum, slot));
  const result = applyWith(
    name,
    {},
    slots.map((slot) => writer.expression(slot)),
  );
  return ops.is(isMissing, 0) ? result : apply("if", writer.expression(ops.not(isMissing)), result);
}
