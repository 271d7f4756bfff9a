import type { Operation, Operations } from "../convert/call.js";
import type { Frame } from "../convert/frame.js";
import { asDense, type Dense, numbersOf, Unsupported } from "../convert/values.js";
import type { Reference } from "../format/graph.js";

const draw: Operation = () => {
  throw new Unsupported("draws random numbers, so the model has no one answer");
};

export const RANDOM: Operations = {
  RandomUniform: draw,
  RandomUniformInt: draw,
  RandomStandardNormal: draw,
  TruncatedNormal: draw,
  Multinomial: draw,
  // Dropout keeps what is `noise >= rate`. Served at the rate 0, it keeps all, whatever is drawn.
  GreaterEqual(call, g) {
    const shape =
      isJust(call.frame, call.node.inputs[1], 0) && noiseShape(call.frame, call.node.inputs[0]);
    return shape ? g.fill("bool", 1, g.long(shape)) : g.op("GreaterOrEqual", call.tensors());
  },
};

/** The shape of a tensor that is uniform between 0 and 1. TensorFlow 1 spells it `draw * 1 + 0`. */
function noiseShape(frame: Frame, reference: Reference): Dense | undefined {
  const { op, inputs = [] } = frame.nodes.get(reference.node) ?? {};
  if (op === "RandomUniform") return asDense(frame.value(inputs[0]));
  if (op !== "Mul" && op !== "Add" && op !== "AddV2") return undefined;
  const isDrawn = frame.value(reference).kind === "blocked";
  return isDrawn && isJust(frame, inputs[1], op === "Mul" ? 1 : 0)
    ? noiseShape(frame, inputs[0])
    : undefined;
}

function isJust(frame: Frame, reference: Reference, number: number): boolean {
  const value = frame.value(reference);
  return value.kind === "dense" && value.shape?.length === 0 && numbersOf(value)?.[0] === number;
}
