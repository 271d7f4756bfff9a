import { type Node, nodesOf, ops, upTo } from "@pipeport/plan";
import { asAffine, constantSlots, isSum } from "./affine.js";

/** A number as a constant, plus weights times the slots of some nodes. */
export interface Terms {
  readonly offset: number;
  /** Each is an ensemble, or has weights only for slots that are no sums. */
  readonly weights: ReadonlyMap<Node, Float64Array>;
}

/** Takes a scalar apart, through every sum that it is made of. */
export function termsOf(margin: Node): Terms {
  const weights = new Map<Node, Float64Array>();
  const add = (node: Node, slot: number, weight: number): void => {
    const own = weights.get(node) ?? new Float64Array(ops.widthOf(node));
    own[node.width === undefined ? 0 : slot] += weight;
    weights.set(node, own);
  };
  add(margin, 0, 1);
  let offset = 0;
  for (const node of nodesOf([margin]).reverse()) {
    const own = weights.get(node);
    if (!own || node.kind === "trees") continue;
    if (node.kind === "scatter" && isSum(node, 0)) {
      for (const entry of entriesOf(node)) weights.set(entry, own);
      weights.delete(node);
      continue;
    }
    const handOn = handerOf(node, add);
    const isOpened = ["constant", "concat", "pick"].includes(node.kind);
    own.forEach((weight, slot) => {
      if (weight === 0 || !(isOpened || isSum(node, slot))) return;
      offset += weight * handOn(slot, weight);
      own[slot] = 0;
    });
  }
  return { offset, weights: new Map([...weights].filter(([, own]) => own.some(Boolean))) };
}

/** Gives the weight of one of a node's slots to what that is made of, and returns its constant. */
function handerOf(
  node: Node,
  add: (node: Node, slot: number, weight: number) => void,
): (slot: number, weight: number) => number {
  const [first] = node.inputs;
  const affine = asAffine(node);
  const places = node.kind === "concat" ? ops.sourcesOf(node, upTo(ops.widthOf(node))) : [];
  return (slot, weight) => {
    switch (node.kind) {
      case "concat":
        add(places[slot].node, places[slot].slot, weight);
        return 0;
      case "pick":
        add(first, node.slots[slot], weight);
        return 0;
      case "reduce":
        for (const at of upTo(ops.widthOf(first))) add(first, at, weight);
        return 0;
      case "linear":
        for (const [at, factor] of node.weights[slot].entries()) add(first, at, weight * factor);
        return node.bias[slot];
      default:
        for (const term of affine?.terms ?? []) add(term.node, slot, weight * term.factor(slot));
        return (affine?.offset ?? constantSlots(node))?.(slot) ?? 0;
    }
  };
}

/** Values that are scattered together, as a hasher's are, each on its own. */
function entriesOf(node: Node): Node[] {
  const [slots, values] = node.inputs;
  return upTo(ops.widthOf(slots)).map((at) =>
    ops.scatter(ops.pick(slots, [at]), ops.pick(values, [at]), ops.widthOf(node)),
  );
}
