import {
  type ArithmeticOperator,
  isConstant,
  type MathFunction,
  type Node,
  type NodeOf,
  ops,
} from "@pipeport/pipeline-model";
import { applyWith } from "./apply.js";
import type { Translation } from "./expressions.js";
import type { Writer } from "./writer.js";

/** A built-in function's name, or the same value from other operations. */
type Spelling = string | ((x: Node, writer: Writer) => Translation);

const MATH: Readonly<Record<MathFunction, Spelling>> = {
  abs: "abs",
  rint: "rint",
  sqrt: "sqrt",
  exp: "exp",
  log: "ln",
  sigmoid: (x) => ops.divide(1, ops.add(1, ops.math("exp", ops.negate(x)))),
  // PMML's own floor gives an integer, which overflows at 2^31.
  floor: (x) => {
    const nearest = ops.math("rint", x);
    return ops.choose(ops.greater(nearest, x), ops.subtract(nearest, 1), nearest);
  },
  float32: narrow,
};

const ARITHMETIC: Readonly<Record<ArithmeticOperator, string>> = {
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
  const isTame = (node: Node): boolean =>
    isConstant(node) && Number.isFinite(node.value) && node.value !== 0;
  const isTotal = operator !== "power" && inputs.some(isTame);
  const operands = inputs.map((input) => writer.expression(input));
  return applyWith(ARITHMETIC[operator], isTotal ? {} : NAN_IS_MISSING, operands);
}

/** A value is cast by giving it to a field of the other type. */
function narrow(x: Node, writer: Writer): Translation {
  if (x.kind === "input" && x.dataType.kind === "float") return x;
  const { fields } = writer;
  const float = fields.derive({
    expression: writer.expression(x),
    dataType: "float",
    stem: "float",
  });
  const stem = `double(${fields.nameOf(float)})`;
  const double = fields.derive({ expression: fields.reference(float), dataType: "double", stem });
  fields.nameOf(double);
  return double;
}
