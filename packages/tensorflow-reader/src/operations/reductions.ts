import { groups, type Operation, type Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import type { Dense } from "../convert/values.js";
import { INT32, INT64 } from "../format/tensors.js";

export const REDUCTIONS: Operations = {
  Sum: reduction("ReduceSum"),
  Mean: reduction("ReduceMean"),
  Prod: reduction("ReduceProd"),
  Max: reduction("ReduceMax"),
  Min: reduction("ReduceMin"),
  EuclideanNorm: reduction("ReduceL2"),
  Any: (call, g) => anyOf(g, call.tensor(0), call.tensor(1), call.attributes.flag("keep_dims")),
  All: (call, g) => allOf(g, call.tensor(0), call.tensor(1), call.attributes.flag("keep_dims")),
  ArgMax: position("ArgMax"),
  ArgMin: position("ArgMin"),
  Cumsum: (call, g) =>
    g.op("CumSum", call.tensors(), {
      exclusive: Number(call.attributes.flag("exclusive")),
      reverse: Number(call.attributes.flag("reverse")),
    }),
  TopKV2(call, g) {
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

function position(operator: string): Operation {
  return (call, g) => {
    const x = call.tensor(0);
    const numbers = x.element === "bool" ? g.cast(x, "int32") : x;
    const found = g.op(operator, [numbers], { axis: call.integer(1), keepdims: 0 });
    return g.cast(found, call.element("output_type", INT64));
  };
}
