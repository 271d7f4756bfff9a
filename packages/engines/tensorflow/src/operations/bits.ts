import { bitsOf } from "@pipeport/onnx-tools";
import type { Call, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { asDense, type Dense, isFloat, numbersOf, Unsupported } from "../convert/values.js";

export const BITS: Operations = {
  Bitcast(call, g) {
    const [x, element] = [call.tensor(0), call.element("type")];
    const areIntegers = [x.element, element].every((each) => each.includes("int"));
    if (x.element === element || (areIntegers && bitsOf(x.element) === bitsOf(element))) {
      return g.cast(x, element);
    }
    throw new Unsupported("reads a number's bits, which no operator of ONNX Runtime gives");
  },
  BitwiseAnd: (call, g) =>
    signBit(call, g, 0) ?? signBit(call, g, 1) ?? g.op("BitwiseAnd", call.tensors()),
};

/**
 * Keras tells -0 from 0, in `argmax` and `signbit`, by masking all but the top bit of a float.
 * That bit can be had without the others, except of a NaN, which is taken to be positive.
 */
function signBit(call: Call, g: Emitter, at: number): Dense | undefined {
  const [source, mask] = [call.frame.nodes.get(call.node.inputs[at].node), call.value(1 - at)];
  if (source?.op !== "Bitcast" || mask.kind !== "dense" || mask.shape?.length !== 0)
    return undefined;
  const x = asDense(call.frame.value(source.inputs[0]));
  const bits = bitsOf(x.element);
  const isTop = bitsOf(mask.element) === bits && numbersOf(mask)?.[0] === -(2 ** (bits - 1));
  if (!isFloat(x) || !isTop) return undefined;
  const isNegative = g.op("Or", [g.op("Less", [x, 0]), g.op("Less", [g.op("Div", [1, x]), 0])]);
  return g.op("Where", [isNegative, mask, 0]);
}
