import { perNode, possibleValues, upTo } from "../nodes/facts.js";
import type { Node } from "../nodes/node.js";
import * as ops from "../ops/index.js";
import type { SlotSource } from "../ops/vectors.js";
import { rebuilt } from "./rewrite.js";

const knownSlots = perNode(() => new Map<number, Node>());
const spelledFrom = new WeakMap<Node, SlotSource>();

/**
 * One slot of a vector, in scalar operations. What is left of vectors is a pick from an input or
 * from an operation that has no slot-by-slot form, such as an ensemble.
 */
export function slotAsScalar(vector: Node, index: number): Node {
  if (vector.width === undefined) return vector;
  const known = knownSlots(vector);
  const scalar = known.get(index) ?? spell(vector, index);
  known.set(index, scalar);
  const isNew = scalar.inputs.length > 0 && vector.kind !== "concat" && vector.kind !== "pick";
  if (isNew && !vector.inputs.some((input) => isSlotOf(input, index, scalar))) {
    spelledFrom.set(scalar, { node: vector, slot: index });
  }
  return scalar;
}

function isSlotOf(vector: Node, index: number, scalar: Node): boolean {
  return vector === scalar || knownSlots(vector).get(index) === scalar;
}

/** The vector and slot for which `slotAsScalar` made a scalar. */
export function vectorBehind(scalar: Node): SlotSource | undefined {
  return spelledFrom.get(scalar);
}

export function slotsAsScalars(vector: Node): Node[] {
  return upTo(ops.widthOf(vector)).map((index) => slotAsScalar(vector, index));
}

function spell(vector: Node, index: number): Node {
  switch (vector.kind) {
    case "concat":
    case "pick": {
      const [source] = ops.sourcesOf(vector, [index]);
      return slotAsScalar(source.node, source.slot);
    }
    case "test":
    case "math":
    case "arithmetic":
    case "compare":
    case "logic":
    case "choose":
      return rebuilt(
        vector,
        vector.inputs.map((input) => slotAsScalar(input, index)),
      );
    case "oneHot":
      return ops.indicator(ops.equal(vector.inputs[0], index));
    case "scatter":
      return isNeverHit(vector.inputs[0], index) ? ops.constant(0) : ops.slot(vector, index);
    case "linear":
      return ops.dot(vector.inputs[0], vector.weights[index], vector.bias[index]);
    case "softmax":
      return slotAsScalar(softmaxInParts(vector.inputs[0]), index);
    default:
      return ops.slot(vector, index);
  }
}

function isNeverHit(slots: Node, index: number): boolean {
  return possibleValues(slots)?.includes(index) === false;
}

/** Softmax from simpler operations. */
const softmaxInParts: (vector: Node) => Node = perNode((vector) => {
  const highest = ops.reduce("max", withoutNaN(vector));
  const powers = ops.math("exp", ops.subtract(vector, highest));
  const winner = ops.oneHot(ops.argmax(withoutNaN(vector)), ops.widthOf(vector));
  return ops.choose(ops.equal(highest, Infinity), winner, ops.divide(powers, ops.sum(powers)));
});

/** Argmax from simpler operations. */
export function argmaxInParts(vector: Node): Node {
  const width = ops.widthOf(vector);
  const first = slotAsScalar(vector, 0);
  if (width === 2) return ops.indicator(ops.greater(slotAsScalar(vector, 1), first));
  const isBest = ops.equal(vector, ops.reduce("max", withoutNaN(vector)));
  const best = ops.reduce("min", ops.choose(isBest, upTo(width), width));
  return ops.choose(ops.isNotANumber(first), 0, best);
}

export const withoutNaN: (vector: Node) => Node = perNode((vector) =>
  ops.choose(ops.isNotANumber(vector), -Infinity, vector),
);
