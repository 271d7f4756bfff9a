import { type Call, groups, type Operations, type Outputs } from "../convert/call.js";
import { type Emitter, float } from "../convert/emitter.js";
import { type Dense, range, rankOf } from "../convert/values.js";
import { direct, formula, square } from "./arithmetic.js";

export const NETWORK: Operations = {
  Relu: formula((g, x) => (x.element === "float" ? g.op("Relu", [x]) : g.op("Max", [x, 0]))),
  Relu6: formula((g, x) => g.op("Clip", [x, 0, 6])),
  LeakyRelu: (call, g) =>
    g.op("LeakyRelu", call.tensors(), { alpha: float(call.attributes.float("alpha", 0.2)) }),
  Elu: direct("Elu"),
  Selu: direct("Selu"),
  // ONNX Runtime's Sigmoid keeps no digit of a result under 1e-7, and a logarithm would show that.
  Sigmoid: formula((g, x) => g.op("Div", [1, g.op("Add", [g.op("Exp", [g.op("Neg", [x])]), 1])])),
  Tanh: direct("Tanh"),
  Softplus: direct("Softplus"),
  Softsign: direct("Softsign"),
  Softmax: direct("Softmax"),
  LogSoftmax: direct("LogSoftmax"),
  BiasAdd: (call, g) => g.op("Add", [call.tensor(0), byChannel(g, call, call.tensor(1))]),
  BiasAddV1: direct("Add"),
  FusedBatchNorm: batchNormalization,
  FusedBatchNormV2: batchNormalization,
  FusedBatchNormV3: batchNormalization,
  LRN(call, g) {
    const [x, { attributes }] = [call.tensor(0), call];
    const radius = attributes.integer("depth_radius", 5);
    const padded = g.op("Pad", [square(g, x), [0, 0, 0, radius, 0, 0, 0, radius]]);
    const sum = range(0, 2 * radius + 1)
      .map((at) => g.op("Slice", [padded, [at], [at - 2 * radius || 2 ** 31], [3]]))
      .reduce((total, part) => g.op("Add", [total, part]));
    const scaled = g.op("Mul", [sum, attributes.float("alpha", 1)]);
    const base = g.op("Add", [scaled, attributes.float("bias", 1)]);
    return g.op("Div", [x, g.op("Pow", [base, attributes.float("beta", 0.5)])]);
  },
};

export function hasChannelsFirst(call: Call): boolean {
  return call.choice("data_format", ["NHWC", "NDHWC", "NCHW", "NCDHW"]).startsWith("NC");
}

/** A vector, shaped to broadcast along the channels of the call's first input. */
function byChannel(g: Emitter, call: Call, vector: Dense): Dense {
  const after = hasChannelsFirst(call) ? range(1, rankOf(call.tensor(0)) - 1) : [];
  return after.length > 0 ? g.op("Unsqueeze", [vector, after]) : vector;
}

/** Keras 2 serves LayerNormalization by this too, with `is_training` and a channel for each row. */
function batchNormalization(call: Call, g: Emitter): Outputs {
  const given = (at: number): Dense => byChannel(g, call, call.tensor(at));
  const x = call.tensor(0);
  const measures = call.attributes.flag("is_training", true);
  const average = (values: Dense): Dense => {
    const channel = hasChannelsFirst(call) ? 1 : rankOf(x) - 1;
    return g.op("ReduceMean", [values, range(0, rankOf(x)).toSpliced(channel, 1)]);
  };
  const centred = g.op("Sub", [x, measures ? average(x) : given(3)]);
  const variance = measures ? average(square(g, centred)) : given(4);
  const deviation = g.op("Sqrt", [g.op("Add", [variance, call.attributes.float("epsilon", 1e-4)])]);
  const scaled = g.op("Mul", [centred, g.op("Div", [given(1), deviation])]);
  return groups({ y: g.op("Add", [scaled, given(2)]) });
}
