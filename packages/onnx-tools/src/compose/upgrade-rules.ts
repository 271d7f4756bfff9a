import type { AttributeLike, Attributes } from "../graph-builder.js";
import type { GraphNode, ValueType } from "../model.js";
import { numberAttribute, numbersAttribute, textAttribute } from "../node.js";
import { type ElementType, type Tensor, tensor } from "../tensor.js";

/** What a rule may ask and add. */
export interface Rewriter {
  /** Of the node's first output, where that can be inferred. */
  readonly type: ValueType | undefined;
  /** Adds a node before the one that the rule gives, and names its output. */
  op(opType: string, inputs: readonly string[], attributes?: Attributes): string;
  /** The node with these attributes set, and those that are undefined taken out. */
  with(node: GraphNode, attributes: Readonly<Record<string, AttributeLike | undefined>>): GraphNode;
}

/** Spells a node as the next version does, or gives undefined where that version cannot. */
type Rule = (node: GraphNode, rewriter: Rewriter) => GraphNode | undefined;

const REDUCERS = ["L1", "L2", "LogSum", "LogSumExp", "Max", "Mean", "Min", "Prod", "SumSquare"];
const noMeans: Rule = () => undefined;

/**
 * Each operator that changed its spelling or its meaning after opset 7, with the version that did,
 * in the order of the versions. All other changes only added types, inputs or attributes.
 */
export const UPGRADES: readonly (readonly [operator: string, version: number, rule: Rule])[] = [
  ["ai.onnx.ml.LabelEncoder", 2, noMeans],
  ["ai.onnx.ml.TreeEnsembleClassifier", 5, noMeans],
  ["ai.onnx.ml.TreeEnsembleRegressor", 5, noMeans],
  ["BatchNormalization", 9, withoutSpatial],
  ["Scan", 9, noMeans],
  ["Upsample", 9, scalesAsInput],
  ["Slice", 10, asInputs("starts", "ends", "axes")],
  ["TopK", 10, asInputs("k")],
  ["Upsample", 10, (node) => ({ ...node, opType: "Resize" })],
  ["Clip", 11, boundsAsInputs],
  ["Pad", 11, paddingAsInputs],
  ["Resize", 11, withRegion],
  ["Scatter", 11, (node) => ({ ...node, opType: "ScatterElements" })],
  // A ratio matters only in training.
  ["Dropout", 12, (node, rewriter) => rewriter.with(node, { ratio: undefined })],
  ["Hardmax", 13, overOneAxis],
  ["LogSoftmax", 13, overOneAxis],
  ["ReduceSum", 13, asInputs("axes")],
  ["Softmax", 13, overOneAxis],
  ["Split", 13, asInputs("split")],
  ["Squeeze", 13, asInputs("axes")],
  ["Unsqueeze", 13, asInputs("axes")],
  ["BatchNormalization", 14, (node) => (node.outputs.length === 1 ? node : undefined)],
  ["RoiAlign", 16, withAttribute("coordinate_transformation_mode", "output_half_pixel")],
  ...REDUCERS.map((name) => [`Reduce${name}`, 18, asInputs("axes")] as const),
  ["Split", 18, withOutputCount],
  ["DFT", 20, axisAsInput],
  ["GridSample", 20, withPlainMode],
  ["GroupNormalization", 21, noMeans],
];

function constant(value: Tensor, rewriter: Rewriter): string {
  return rewriter.op("Constant", [], { value });
}

function elementOf({ type }: Rewriter): ElementType {
  return type?.kind === "tensor" ? type.element : "float";
}

/** Integer attributes that became inputs, in this order. */
function asInputs(...names: readonly string[]): Rule {
  return (node, rewriter) =>
    names.reduce((moved, name) => {
      const single = numberAttribute(node, name);
      const values = single === undefined ? numbersAttribute(node, name) : [single];
      if (!values) return moved;
      const input = constant(tensor("int64", node.attributes[name].exact ?? values), rewriter);
      return { ...rewriter.with(moved, { [name]: undefined }), inputs: [...moved.inputs, input] };
    }, node);
}

function withAttribute(name: string, value: AttributeLike): Rule {
  return (node, rewriter) => rewriter.with(node, { [name]: value });
}

function withoutSpatial(node: GraphNode, rewriter: Rewriter): GraphNode | undefined {
  if (numberAttribute(node, "spatial") === 0) return undefined;
  return rewriter.with(node, { spatial: undefined });
}

function scalesAsInput(node: GraphNode, rewriter: Rewriter): GraphNode {
  const scales = constant(tensor("float", numbersAttribute(node, "scales") ?? []), rewriter);
  return { ...rewriter.with(node, { scales: undefined }), inputs: [...node.inputs, scales] };
}

function boundsAsInputs(node: GraphNode, rewriter: Rewriter): GraphNode {
  const bounds = ["min", "max"].map((name) => {
    const bound = numberAttribute(node, name);
    return bound === undefined ? "" : constant(tensor(elementOf(rewriter), bound), rewriter);
  });
  const bare = rewriter.with(node, { min: undefined, max: undefined });
  return { ...bare, inputs: [...node.inputs, ...bounds] };
}

function paddingAsInputs(node: GraphNode, rewriter: Rewriter): GraphNode | undefined {
  const padded = asInputs("pads")(rewriter.with(node, { value: undefined }), rewriter);
  const filling = tensor(elementOf(rewriter), numberAttribute(node, "value") ?? 0);
  return padded && { ...padded, inputs: [...padded.inputs, constant(filling, rewriter)] };
}

function withRegion(node: GraphNode, rewriter: Rewriter): GraphNode {
  const [image, scales] = node.inputs;
  const modes = { coordinate_transformation_mode: "asymmetric", nearest_mode: "floor" };
  const region = constant(tensor("float", []), rewriter);
  return { ...rewriter.with(node, modes), inputs: [image, region, scales] };
}

/** Before version 13, all the axes from `axis` on count as one. */
function overOneAxis(node: GraphNode, rewriter: Rewriter): GraphNode {
  const axis = numberAttribute(node, "axis") ?? 1;
  const rank = rewriter.type?.kind === "tensor" ? rewriter.type.shape?.length : undefined;
  if (axis === -1 || axis + 1 === rank) return rewriter.with(node, { axis: -1 });
  const flat = rewriter.op(node.opType, [rewriter.op("Flatten", node.inputs, { axis })]);
  return {
    ...node,
    opType: "Reshape",
    inputs: [flat, rewriter.op("Shape", node.inputs)],
    attributes: {},
  };
}

function withOutputCount(node: GraphNode, rewriter: Rewriter): GraphNode {
  return node.inputs[1] ? node : rewriter.with(node, { num_outputs: node.outputs.length });
}

function axisAsInput(node: GraphNode, rewriter: Rewriter): GraphNode {
  const [signal, length = ""] = node.inputs;
  const axis = constant(tensor("int64", numberAttribute(node, "axis") ?? 1), rewriter);
  return { ...rewriter.with(node, { axis: undefined }), inputs: [signal, length, axis] };
}

function withPlainMode(node: GraphNode, rewriter: Rewriter): GraphNode {
  return rewriter.with(node, { mode: textAttribute(node, "mode")?.replace(/^bi/, "") });
}
