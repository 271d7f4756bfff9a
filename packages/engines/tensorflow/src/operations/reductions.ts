import { type Call, groups, type Operation, type Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, isFloat, numbersOf, range, Unsupported } from "../convert/values.js";
import { INT32, INT64 } from "../format/tensors.js";

const MOST_FACTORS = 64;

export const REDUCTIONS: Operations = {
  Sum: reduction("ReduceSum"),
  Mean: mean,
  Prod: (call, g) => exactProduct(call, g) ?? reduction("ReduceProd")(call, g),
  Max: extreme("ReduceMax"),
  Min: extreme("ReduceMin"),
  EuclideanNorm: reduction("ReduceL2"),
  Any: (call, g) => anyOf(g, call.tensor(0), call.tensor(1), call.attributes.flag("keep_dims")),
  All: (call, g) => allOf(g, call.tensor(0), call.tensor(1), call.attributes.flag("keep_dims")),
  ArgMax: position("ArgMax", Number.NEGATIVE_INFINITY),
  ArgMin: position("ArgMin", Number.POSITIVE_INFINITY),
  Cumsum: (call, g) =>
    g.op("CumSum", call.tensors(), {
      exclusive: Number(call.attributes.flag("exclusive")),
      reverse: Number(call.attributes.flag("reverse")),
    }),
  TopKV2(call, g) {
    if (!call.attributes.flag("sorted", true)) throw new Unsupported("leaves its order open");
    const [values, indices] = g.ops(2, "TopK", [call.tensor(0), g.vector([call.tensor(1)])]);
    return groups({ values, indices: g.cast(indices, call.element("index_type", INT32)) });
  },
  Unique(call, g) {
    const x = call.tensor(0);
    const wide = x.element === "int32" ? g.long(x) : x;
    const [distinct, , places] = g.ops(3, "Unique", [wide], { sorted: 0 });
    return groups({
      y: g.cast(distinct, x.element),
      idx: g.cast(places, call.element("out_idx", INT32)),
    });
  },
};

function reduction(operator: string): Operation {
  return (call, g) =>
    reduce(g, operator, call.tensor(0), call.tensor(1), call.attributes.flag("keep_dims"));
}

/** The mean of nothing is NaN to TensorFlow, and 0 to ONNX Runtime. */
function mean(call: Call, g: Emitter): Dense {
  const [x, axes] = call.tensors();
  const found = reduce(g, "ReduceMean", x, axes, call.attributes.flag("keep_dims"));
  const isFilled = (size: unknown): boolean => typeof size === "number" && size > 0;
  if (!isFloat(x) || numbersOf(axes)?.every((axis) => isFilled(x.shape?.at(axis)))) return found;
  const sizes = g.op("Gather", [g.op("Shape", [x]), g.vector([axes])]);
  const isEmpty = g.op("Equal", [g.op("ReduceProd", [sizes], { keepdims: 0 }), 0n]);
  return g.op("Where", [isEmpty, Number.NaN, found]);
}

/** ONNX Runtime multiplies int64 in doubles. Along one short axis, the factors are written out. */
function exactProduct(call: Call, g: Emitter): Dense | undefined {
  const [x, axes] = call.tensors();
  const [axis, ...others] = numbersOf(axes) ?? [];
  const size = axis === undefined || others.length > 0 ? undefined : x.shape?.at(axis);
  const isShort = typeof size === "number" && size > 0 && size <= MOST_FACTORS;
  if (x.element !== "int64" || x.items || !isShort) return undefined;
  const product = range(0, size)
    .map((at) => g.pick(x, at, axis))
    .reduce((a, b) => g.op("Mul", [a, b]));
  return call.attributes.flag("keep_dims") ? g.op("Unsqueeze", [product, [axis]]) : product;
}

/** ONNX Runtime may pass over a NaN, where TensorFlow gives it. */
function extreme(operator: string): Operation {
  return (call, g) => {
    const [[x, axes], keepsAxes] = [call.tensors(), call.attributes.flag("keep_dims")];
    const found = reduce(g, operator, x, axes, keepsAxes);
    if (!isFloat(x)) return found;
    return g.op("Where", [anyOf(g, g.op("IsNaN", [x]), axes, keepsAxes), Number.NaN, found]);
  };
}

/** With no axes, TensorFlow reduces nothing, and ONNX everything. */
export function reduce(
  g: Emitter,
  operator: string,
  x: Dense,
  axes: Dense,
  keepsAxes = false,
): Dense {
  if (axes.shape?.[0] === 0 || x.shape?.length === 0) return x;
  // Of an empty tensor, ONNX Runtime does not reduce an axis that is counted from the end.
  const rank = g.op("Size", [g.op("Shape", [x])]);
  return g.op(operator, [x, g.op("Mod", [g.vector([axes]), rank])], {
    keepdims: Number(keepsAxes),
    noop_with_empty_axes: axes.constant ? undefined : 1,
  });
}

export function anyOf(g: Emitter, flags: Dense, axes: Dense, keepsAxes = false): Dense {
  return g.cast(reduce(g, "ReduceSum", g.cast(flags, "int32"), axes, keepsAxes), "bool");
}

export function allOf(g: Emitter, flags: Dense, axes: Dense, keepsAxes = false): Dense {
  return g.op("Not", [anyOf(g, g.op("Not", [flags]), axes, keepsAxes)]);
}

/** Here it is TensorFlow that passes over a NaN, so one counts as `worst`. */
function position(operator: string, worst: number): Operation {
  return (call, g) => {
    const x = call.tensor(0);
    const numbers = isFloat(x)
      ? g.op("Where", [g.op("IsNaN", [x]), worst, x])
      : g.cast(x, x.element === "bool" ? "int32" : x.element);
    const found = g.op(operator, [numbers], { axis: call.integer(1), keepdims: 0 });
    return g.cast(found, call.element("output_type", INT64));
  };
}
