import { type Fact, type Site, shapeOf } from "../../inference/site.js";
import { isFixed, type Shape } from "../../inference/sizes.js";
import { bitsOf, byteSize, ELEMENT_TYPES, sizeOf, type Tensor, tensor } from "../../tensor.js";
import { evaluate, type Outline } from "../evaluator/evaluate.js";
import { type Editor, firstOf, type Pass, type Rule } from "../pass.js";

/** About what a node takes in a file, which is saved when it is folded. */
const NODE_BYTES = 64;

/** A node whose inputs are all constant becomes its result, unless that would swell the file. */
export const foldConstants: Pass = {
  name: "fold-constants",
  rule: () => (site, edit) => {
    const { constant } = edit.outputs[0] ?? {};
    if (site.operator === "Constant")
      return constant && edit.constant({ ...constant, name: undefined });
    const inputs = site.node.inputs.flatMap((name, at) => (name ? [site.constant(at)] : []));
    const outputs = edit.outputs.map(outlineOf);
    if (!site.operator || inputs.length === 0 || !inputs.every((input) => !!input))
      return undefined;
    if (!outputs.every((output) => !!output)) return undefined;
    const bytes =
      outputs.reduce((sum, output) => sum + bytesNeeded(output, inputs), 0) - NODE_BYTES;
    // Parts of a shared weight are folded one by one, and the last of them frees the whole.
    if (bytes - bytesFreed(site, edit, (share) => share) > Math.max(edit.run.room, 0))
      return undefined;
    const results = evaluate(site, inputs, outputs, edit.run.isExact);
    if (results) edit.run.room -= Math.max(bytes, 0) - bytesFreed(site, edit, Math.floor);
    return results?.map((result) => edit.constant(result));
  },
};

function outlineOf({ type }: Fact): Outline | undefined {
  return type?.kind === "tensor" && isFixed(type.shape)
    ? { element: type.element, dims: type.shape }
    : undefined;
}

function bytesNeeded({ element, dims }: Outline, inputs: readonly Tensor[]): number {
  if (element !== "string") return (sizeOf(dims) * bitsOf(element)) / 8;
  const texts = inputs.filter((input) => input.element === "string");
  const [bytes, count] = [byteSize, ({ data }: Tensor): number => data.length].map((measure) =>
    texts.reduce((sum, input) => sum + measure(input), 0),
  );
  return sizeOf(dims) * Math.max(bytes / Math.max(count, 1), 1);
}

/** The bytes of a node's inputs, each by `weight` of the share that this node has in its reads. */
function bytesFreed(site: Site, edit: Editor, weight: (share: number) => number): number {
  const { inputs } = site.node;
  return [...new Set(inputs)].reduce((sum, name) => {
    const value = site.constant(inputs.indexOf(name));
    const share = inputs.filter((each) => each === name).length / Math.max(edit.uses(name), 1);
    return sum + (value ? byteSize(value) * weight(Math.min(share, 1)) : 0);
  }, 0);
}

/** Arithmetic on shapes whose result is the same in every run. */
const knownItems: Rule = (site, edit) => {
  const [{ items, type } = {}] = edit.outputs;
  const isFromWeights = site.operator === "Constant" || site.operator === "Identity";
  if (isFromWeights || !isFixed(items) || type?.kind !== "tensor" || !isFixed(type.shape))
    return undefined;
  return edit.constant(tensor(type.element, items, type.shape));
};

/** A constant that makes Reshape turn one shape into another: 0 copies a size, and -1 fills up. */
export function reshapeTarget(
  from: Shape | undefined,
  to: Shape | undefined,
): number[] | undefined {
  if (!to || to.includes(0)) return undefined;
  const target = to.map((size, at) =>
    typeof size === "number" ? size : size !== undefined && size === from?.[at] ? 0 : -1,
  );
  const filled = target.filter((size) => size === -1).length;
  // Beside a copied size that turns out to be 0, as in an empty batch, -1 has no answer.
  return filled === 0 || (filled === 1 && !target.includes(0)) ? target : undefined;
}

const computedTarget: Rule = (site, edit) => {
  if (site.operator !== "Reshape" || site.constant(1)) return undefined;
  const target = reshapeTarget(site.shape(0), shapeOf(edit.outputs[0].type));
  return (
    target &&
    edit.copy(site.node, [site.node.inputs[0], edit.ints(target)], { allowzero: undefined })
  );
};

/** CastLike reads its second input only for its type. */
const knownLikeness: Rule = (site, edit) => {
  const element = site.operator === "CastLike" ? site.element(1) : undefined;
  return (
    element &&
    edit.op("Cast", [site.node.inputs[0]], { ...site.node.attributes, to: ELEMENT_TYPES[element] })
  );
};

export const foldShapes: Pass = {
  name: "fold-shapes",
  rule: firstOf(knownItems, computedTarget, knownLikeness),
};
