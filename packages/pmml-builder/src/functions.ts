import {
  type ArithmeticOperator,
  FROM_SIMPLER,
  isConstant,
  type MathFunction,
  type Node,
  type NodeOf,
  ops,
  remainderFromSimpler,
} from "@pipeport/pipeline-model";
import { applyWith } from "./apply.js";
import type { Translation } from "./expressions.js";
import type { Field } from "./fields.js";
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

const ARITHMETIC: Readonly<Record<Exclude<ArithmeticOperator, "remainder">, string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  power: "pow",
};

/** Where a function gives NaN, PMML would reject the row. The plan goes on with it. */
const NAN_IS_MISSING = { invalidValueTreatment: "asMissing" };

export function math({ name, inputs: [x] }: NodeOf<"math">, writer: Writer): Translation {
  const spelling = MATH[name];
  if (typeof spelling !== "string") return spelling(x, writer);
  const isTotal = ["abs", "rint", "exp"].includes(name);
  return applyWith(spelling, isTotal ? {} : NAN_IS_MISSING, [writer.expression(x)]);
}

export function arithmetic(
  { operator, inputs }: NodeOf<"arithmetic">,
  writer: Writer,
): Translation {
  // PMML's modulo has the sign of the divisor, and scorers round it.
  if (operator === "remainder") return remainderFromSimpler(inputs[0], inputs[1]);
  const isTame = (node: Node): boolean =>
    isConstant(node) && Number.isFinite(node.value) && node.value !== 0;
  const isTotal = operator !== "power" && inputs.some(isTame);
  const operands = inputs.map((input) => writer.expression(input));
  return applyWith(ARITHMETIC[operator], isTotal ? {} : NAN_IS_MISSING, operands);
}

function narrow(x: Node, writer: Writer): Translation {
  if (x.kind === "input" && x.dataType.kind === "float") return x;
  const float = castTo("float", writer.expression(x), writer);
  return castTo("double", writer.fields.reference(float), writer);
}

/** A value is cast by giving it to a field of the other type. */
export function castTo(dataType: string, expression: Element, { fields }: Writer): Field {
  const field = fields.derive({ expression, dataType, stem: dataType });
  fields.nameOf(field);
  return field;
}
