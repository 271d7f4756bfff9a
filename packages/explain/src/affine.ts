import { fromInputsUp, isConstant, type Node, ops, upTo } from "@pipeport/plan";
import { unmasked } from "./sources.js";

/** A node whose each slot is a constant, plus multiples of the same slot of some others. */
export interface Affine {
  readonly terms: readonly { readonly node: Node; factor(slot: number): number }[];
  offset(slot: number): number;
}

const [ZERO, ONE] = [(): number => 0, (): number => 1];

/** The rounding to a float is passed over, and so is a mask of NaN. */
export function asAffine(node: Node): Affine | undefined {
  const same = node.kind === "math" && node.name === "float32" ? node.inputs[0] : unmasked(node);
  if (same) return { terms: [{ node: same, factor: ONE }], offset: ZERO };
  if (node.kind !== "arithmetic") return undefined;
  const { operator, inputs } = node;
  const [a, b] = inputs.map(constantSlots);
  if (operator === "add" || operator === "subtract") {
    const signs = [1, operator === "add" ? 1 : -1];
    return {
      terms: inputs.flatMap((each, at) =>
        isConstant(each) ? [] : { node: each, factor: () => signs[at] },
      ),
      offset: (slot) => (a?.(slot) ?? 0) + signs[1] * (b?.(slot) ?? 0),
    };
  }
  const factor =
    operator === "multiply"
      ? (a ?? b)
      : operator === "divide" && b && ((slot: number) => 1 / b(slot));
  return factor ? { terms: [{ node: inputs[a ? 1 : 0], factor }], offset: ZERO } : undefined;
}

export function constantSlots(node: Node): ((slot: number) => number) | undefined {
  if (!isConstant(node)) return undefined;
  const { value } = node;
  return (slot) => (value instanceof Float64Array ? value[slot] : Number(value));
}

/** The operations that add up several things. */
function isSumItself(node: Node): boolean {
  if (node.kind === "reduce") return node.reducer === "sum";
  if (node.kind === "scatter") return ops.widthOf(node.inputs[0]) > 1;
  return node.kind === "trees" || node.kind === "linear" || asAffine(node)?.terms.length === 2;
}

/** Whether a slot is a sum, be it scaled or shifted since. */
export function isSum(node: Node, slot: number): boolean {
  const flags = sumFlags(node);
  return flags[flags.length === 1 ? 0 : slot];
}

/** A flag for each slot, or one for all. */
const sumFlags: (node: Node) => readonly boolean[] = fromInputsUp((node) => {
  if (isSumItself(node)) return [true];
  if (node.kind === "pick") return node.slots.map((slot) => isSum(node.inputs[0], slot));
  if (node.kind === "concat")
    return node.inputs.flatMap((part) => upTo(ops.widthOf(part)).map((slot) => isSum(part, slot)));
  const [term] = asAffine(node)?.terms ?? [];
  return term ? sumFlags(term.node) : [false];
});
