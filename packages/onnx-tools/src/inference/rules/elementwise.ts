import { numberAttribute, tensorAttribute } from "../../node.js";
import { type ElementType, elementOfCode } from "../../tensor.js";
import type { ShapeRule, Site } from "../site.js";
import { axisIn, broadcast, InferenceError } from "../sizes.js";

export const words = (text: string): string[] => text.trim().split(/\s+/);

/** One rule for each of several operators. */
export function each<Rule>(operators: readonly string[], rule: Rule): Record<string, Rule> {
  return Object.fromEntries(operators.map((operator) => [operator, rule]));
}

/** Each item of the output depends only on the item at the same place in the one input. */
export const UNARY = words(`
  Abs Acos Acosh Asin Asinh Atan Atanh BitwiseNot Cast Ceil Celu Cos Cosh Elu Erf Exp Expm1 Floor
  Gelu HardSigmoid HardSwish IsInf IsNaN LeakyRelu Log Log1p Mish Neg Not Reciprocal RegexFullMatch
  Relu Round Selu Shrink Sigmoid Sign Sin Sinh Softplus Softsign Sqrt Swish Tan Tanh ThresholdedRelu`);

/** The same, for inputs that are broadcast to one shape. */
export const BROADCASTING = words(`
  Add And BitShift BitwiseAnd BitwiseOr BitwiseXor Div Equal Greater GreaterOrEqual Less LessOrEqual
  Max Mean Min Mod Mul Or Pow StringConcat Sub Sum Where Xor`);

const KEEPING_SHAPE = words(`
  Clip CumProd CumSum GroupNormalization InstanceNormalization LpNormalization LRN
  MeanVarianceNormalization PRelu ReverseSequence RotaryEmbedding Scatter
  ScatterElements ScatterND TensorScatter Trilu`);

/** The element type that an attribute names. */
export function namedElement(site: Site, name: string): ElementType | undefined {
  const code = numberAttribute(site.node, name);
  const element = elementOfCode(code);
  if (code !== undefined && !element)
    throw new InferenceError(`has ${code} as ${name}, which is no element type`);
  return element;
}

export const sameAsInput: ShapeRule = (site) => ({ shape: site.shape(0) });

const alongAxis: ShapeRule = (site) => {
  const shape = site.shape(0);
  if (shape && site.version >= 11)
    axisIn(shape.length, site.number("axis", site.version < 13 ? 1 : -1));
  return { shape };
};

export const ELEMENTWISE_RULES: Record<string, ShapeRule> = {
  ...each([...UNARY, ...KEEPING_SHAPE], sameAsInput),
  ...each<ShapeRule>(BROADCASTING, (site) => ({
    // Before version 7, only the second input could be stretched.
    shape: site.version < 7 ? site.shape(0) : broadcast(site.shapes()),
  })),
  ...each(["Softmax", "LogSoftmax", "Hardmax"], alongAxis),
  ...each<ShapeRule>(words("Bernoulli EyeLike RandomNormalLike RandomUniformLike"), (site) => ({
    element: namedElement(site, "dtype") ?? site.element(0),
    shape: site.shape(0),
  })),
  ...each<ShapeRule>(["RandomNormal", "RandomUniform"], (site) => ({
    element: namedElement(site, "dtype") ?? "float",
    shape: site.numbers("shape"),
  })),
  ...each<ShapeRule>(["Cast", "BitCast"], (site) => ({
    element: namedElement(site, "to"),
    shape: site.shape(0),
  })),
  CastLike: sameAsInput,
  Identity: (site) => ({ type: site.type(0) }),
  Dropout: (site) => [{ shape: site.shape(0) }, { shape: site.shape(0) }],
  ConstantOfShape: (site) => {
    const shape = site.sizes(0);
    if (shape?.some((size) => typeof size === "number" && size < 0))
      throw new InferenceError("has a negative size");
    return { element: tensorAttribute(site.node, "value")?.element ?? "float", shape };
  },
  QuantizeLinear: (site) => ({
    element: site.has(2)
      ? site.element(2)
      : (elementOfCode(site.number("output_dtype", 0)) ?? "uint8"),
    shape: site.shape(0),
  }),
  DequantizeLinear: (site) => ({
    element: elementOfCode(site.number("output_dtype", 0)) ?? site.element(1),
    shape: site.shape(0),
  }),
  DynamicQuantizeLinear: (site) => [{ shape: site.shape(0) }, { shape: [] }, { shape: [] }],
};
