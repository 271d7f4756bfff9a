import type { Call, CallFrame, Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { asDense, blockedAt, type Dense, numbersOf } from "../convert/values.js";
import type { Reference } from "../format/graph.js";
import { change } from "./variables.js";

/** In a list, a draw blocks its readers, but not the nodes that only wait for it. */
const draw: Operation = ({ node }) => [
  blockedAt(node, "draws random numbers, so the model has no one answer"),
];

const drawWithState: Operation = (call, g) => {
  change(call);
  return draw(call, g);
};

const each = (names: string, operation: Operation): Operations =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, operation]));

export const RANDOM: Operations = {
  ...each(
    `RandomUniform RandomUniformInt RandomStandardNormal TruncatedNormal Multinomial RandomShuffle
    ParameterizedTruncatedNormal RandomGamma RandomPoisson RandomPoissonV2`,
    draw,
  ),
  ...each(
    `RngReadAndSkip RngSkip StatefulUniform StatefulUniformInt StatefulUniformFullInt
    StatefulStandardNormalV2 StatefulTruncatedNormal`,
    drawWithState,
  ),
  // Dropout keeps what is `noise >= rate`. Served at the rate 0, it keeps all, whatever is drawn.
  GreaterEqual(call, g) {
    const [noise, rate] = call.node.inputs;
    const shape = keptShape(call, g, noise, rate, 0);
    return shape ? g.fill("bool", 1, shape) : g.op("GreaterOrEqual", call.tensors());
  },
  // Up to TensorFlow 1.12, its mask is `floor(keep_prob + noise)`.
  Floor(call, g) {
    const sum = call.frame.nodes.get(call.node.inputs[0]?.node);
    const [a, b] = sum?.op === "Add" || sum?.op === "AddV2" ? sum.inputs : [];
    const isDrawn = a && call.value(0).kind === "blocked";
    const shape = isDrawn && (keptShape(call, g, b, a, 1) ?? keptShape(call, g, a, b, 1));
    return shape ? g.fill(call.element("T"), 1, shape) : g.op("Floor", call.tensors());
  },
};

/**
 * The shape of a dropout's mask, if its `setting` has the value at which all is kept. One that is
 * fed is asserted to have it, so a row that asks for real dropout gets no answer.
 */
function keptShape(
  { frame }: Call,
  g: Emitter,
  noise: Reference,
  setting: Reference,
  harmless: number,
): Dense | undefined {
  const value = frame.value(setting);
  if (value.kind !== "dense" || value.shape?.length !== 0) return undefined;
  const shape =
    !value.constant || isJust(frame, setting, harmless) ? noiseShape(frame, noise) : undefined;
  if (shape) g.assert(g.op("Equal", [value, harmless]));
  return shape && g.long(shape);
}

/** The shape of a tensor that is uniform between 0 and 1. TensorFlow 1 spells it `draw * 1 + 0`. */
function noiseShape(frame: CallFrame, reference: Reference): Dense | undefined {
  const { op = "", inputs = [] } = frame.nodes.get(reference.node) ?? {};
  if (/^(RandomUniform|StatelessRandomUniform(V2)?)$/.test(op)) {
    return asDense(frame.value(inputs[0]));
  }
  if (op !== "Mul" && op !== "Add" && op !== "AddV2") return undefined;
  const isDrawn = frame.value(reference).kind === "blocked";
  return isDrawn && isJust(frame, inputs[1], op === "Mul" ? 1 : 0)
    ? noiseShape(frame, inputs[0])
    : undefined;
}

function isJust(frame: CallFrame, reference: Reference, number: number): boolean {
  const value = frame.value(reference);
  return value.kind === "dense" && value.shape?.length === 0 && numbersOf(value)?.[0] === number;
}
