import type { Call, Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, isFloat, range, rankOf, Unsupported } from "../convert/values.js";
import { reduce } from "./reductions.js";
import { positionsIn } from "./tables.js";

/** An operation that ONNX has, with the same inputs. */
export function direct(operator: string): Operation {
  return (call, g) => g.op(operator, call.tensors());
}

/** An operation that is a formula of its inputs. */
export function formula(compute: (g: Emitter, ...inputs: Dense[]) => Dense): Operation {
  return (call, g) => compute(g, ...call.tensors());
}

const NAMESAKES = [
  ...["Abs", "Neg", "Sign", "Ceil", "Round", "Sqrt", "Exp", "Log", "Erf", "Reciprocal"],
  ...["Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Sinh", "Cosh", "Asinh", "Acosh", "Atanh"],
  ...["Add", "Sub", "Mul", "Div", "Less", "Greater", "BitwiseOr", "BitwiseXor"],
];

/** A higher power of anything but 0, 1 and -1 overflows. */
const BITS_IN_EXPONENT = 6;

export const ARITHMETIC: Operations = {
  ...Object.fromEntries(NAMESAKES.map((name) => [name, direct(name)])),
  Pow: formula(power),
  AddV2: direct("Add"),
  RealDiv: direct("Div"),
  Inv: direct("Reciprocal"),
  Rint: direct("Round"),
  Maximum: direct("Max"),
  Minimum: (call, g) => pinned(call) ?? g.op("Min", call.tensors()),
  LessEqual: direct("LessOrEqual"),
  LogicalAnd: direct("And"),
  LogicalOr: direct("Or"),
  LogicalNot: direct("Not"),
  IsNan: direct("IsNaN"),
  IsInf: direct("IsInf"),
  IsFinite: formula((g, x) => g.op("Less", [g.op("Abs", [x]), Number.POSITIVE_INFINITY])),
  Equal: formula(equal),
  NotEqual: formula((g, x, y) => g.op("Not", [equal(g, x, y)])),

  AddN: formula((g, ...terms) => terms.reduce((sum, term) => g.op("Add", [sum, term]))),
  Square: formula(square),
  SquaredDifference: formula((g, x, y) => square(g, g.op("Sub", [x, y]))),
  Rsqrt: formula((g, x) => g.op("Reciprocal", [g.op("Sqrt", [x])])),
  Erfc: formula((g, x) => g.op("Sub", [1, g.op("Erf", [x])])),
  Log1p: nearZero((g, x) => g.op("Log", [g.op("Add", [x, 1])])),
  Expm1: nearZero((g, x) => g.op("Sub", [g.op("Exp", [x]), 1])),
  ClipByValue: formula((g, x, low, high) => g.op("Max", [g.op("Min", [x, high]), low])),

  DivNoNan: formula((g, x, y) => zeroWhereZero(g, y, g.op("Div", [x, y]))),
  MulNoNan: formula((g, x, y) => zeroWhereZero(g, y, g.op("Mul", [x, y]))),
  Xdivy: formula((g, x, y) => zeroWhereZero(g, x, g.op("Div", [x, y]))),
  Xlogy: formula((g, x, y) => zeroWhereZero(g, x, g.op("Mul", [x, g.op("Log", [y])]))),
  FloorDiv: formula(floorDivide),
  FloorMod: formula(floorRemainder),
  Mod: formula(truncatedRemainder),
  TruncateMod: formula(truncatedRemainder),
  TruncateDiv: formula((g, x, y) => {
    const ratio = g.op("Div", [x, y]);
    return isFloat(x) ? g.op("Sub", [ratio, g.op("Mod", [ratio, 1], { fmod: 1 })]) : ratio;
  }),

  SelectV2: formula((g, test, yes, no) => g.where(test, yes, no)),
  // A vector of tests picks whole rows, where broadcasting would pick columns.
  Select: formula((g, test, yes, no) => {
    const axes = test.shape?.length === 0 ? [] : range(rankOf(test), rankOf(yes.shape ? yes : no));
    return g.where(axes.length > 0 ? g.op("Unsqueeze", [test, axes]) : test, yes, no);
  }),
  Cast(call, g) {
    const [x, element] = [call.tensor(0), call.element("DstT")];
    if (x.element === "double" && element === "float") call.without("Truncate");
    return g.cast(x, element);
  },
  Bucketize(call, g) {
    const edges = call.attributes.floats("boundaries");
    const x = call.tensor(0);
    // An integer is compared as a float. NaN is below no edge, so it lands in the last bucket.
    const column = g.op("Unsqueeze", [isFloat(x) ? x : g.cast(x, "float"), [-1]]);
    const isBelow = g.op("Less", [column, g.list(column.element, edges)]);
    const above = reduce(g, "ReduceSum", g.cast(isBelow, "int32"), g.vector([-1]));
    return g.op("Sub", [edges.length, above]);
  },
};

export function square(g: Emitter, x: Dense): Dense {
  return g.op("Mul", [x, x]);
}

/** `bincount` holds its length between a least and a most, which are often one and the same. */
function pinned(call: Call): Dense | undefined {
  const [most, raised] = call.tensors();
  const inner = call.frame.nodes.get(call.node.inputs[1].node);
  const least = inner?.op === "Maximum" ? call.frame.value(inner.inputs[0]) : undefined;
  const isPinned = least?.kind === "dense" && least.name === most.name;
  return isPinned && !isFloat(most) && raised.shape?.length === 0 ? most : undefined;
}

/** ONNX Runtime raises an int64 in doubles, so here it is squared and multiplied. */
function power(g: Emitter, x: Dense, y: Dense): Dense {
  const rounded = g.op("Pow", [x, y]);
  if (x.element !== "int64" || rounded.constant) return rounded;
  let [result, base, rest] = [g.scalar("int64", 1), x, y];
  for (let bit = 0; bit < BITS_IN_EXPONENT; bit++) {
    result = g.where(
      g.op("Equal", [g.op("Mod", [rest, 2]), 1]),
      g.op("Mul", [result, base]),
      result,
    );
    [base, rest] = [square(g, base), g.op("Div", [rest, 2])];
  }
  const isInRange = g.op("And", [g.op("Equal", [rest, 0]), g.op("GreaterOrEqual", [y, 0])]);
  return g.where(isInRange, result, rounded);
}

/** Opset 18 cannot compare strings, but it can look one up. */
export function equal(g: Emitter, x: Dense, y: Dense): Dense {
  if (x.element !== "string") return g.op("Equal", [x, y]);
  const [known, other] = y.constant ? [y, x] : [x, y];
  if (!known.constant) throw new Unsupported("compares two strings of which neither is a constant");
  const { constant } = known;
  return g.op("Equal", [positionsIn(g, constant, other), positionsIn(g, constant, known)]);
}

/** For a function that is `x` near 0, where adding or taking 1 would lose a float's digits. */
function nearZero(compute: (g: Emitter, x: Dense) => Dense): Operation {
  return formula((g, x) => {
    const result = g.cast(compute(g, g.cast(x, "double")), x.element);
    return g.where(g.op("Less", [g.op("Abs", [x]), 1e-8]), x, result);
  });
}

function zeroWhereZero(g: Emitter, tested: Dense, result: Dense): Dense {
  return g.op("Where", [g.op("Equal", [tested, 0]), 0, result]);
}

function floorDivide(g: Emitter, x: Dense, y: Dense): Dense {
  if (isFloat(x)) return g.op("Floor", [g.op("Div", [x, y])]);
  return g.op("Div", [g.op("Sub", [x, floorRemainder(g, x, y)]), y]);
}

/** It has the divisor's sign. */
function floorRemainder(g: Emitter, x: Dense, y: Dense): Dense {
  if (!isFloat(x)) return g.op("Mod", [x, y]);
  const remainder = truncatedRemainder(g, x, y);
  const signsDiffer = g.op("Less", [g.op("Mul", [remainder, g.op("Sign", [y])]), 0]);
  return g.where(signsDiffer, g.op("Add", [remainder, y]), remainder);
}

/** ONNX Runtime's fmod goes through doubles, which do not hold every int64. */
function truncatedRemainder(g: Emitter, x: Dense, y: Dense): Dense {
  if (isFloat(x)) return g.op("Mod", [x, y], { fmod: 1 });
  return g.op("Sub", [x, g.op("Mul", [g.op("Div", [x, y]), y])]);
}
