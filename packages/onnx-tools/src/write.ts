import onnxProto from "onnx-proto";
import type { Attribute, Dimension, Graph, GraphNode, Model, ValueInfo } from "./model.js";
import { ELEMENT_TYPES, type Tensor } from "./tensor.js";

const { ModelProto, AttributeProto } = onnxProto.onnx;
const { AttributeType } = AttributeProto;
const encoder = new TextEncoder();

export function writeModel(model: Model): Uint8Array {
  return ModelProto.encode({
    irVersion: model.irVersion,
    producerName: model.producerName,
    opsetImport: [...model.opsets].map(([domain, version]) => ({ domain, version })),
    graph: graphProto(model.graph),
    metadataProps: [...model.metadata].map(([key, value]) => ({ key, value })),
  }).finish();
}

/** The file with more outputs. Protobuf merges what is appended, so no other byte is touched. */
export function withMoreOutputs(file: Uint8Array, names: readonly string[]): Uint8Array {
  const output = names.map((name) => ({ name }));
  return Buffer.concat([file, ModelProto.encode({ graph: { output } }).finish()]);
}

function graphProto(graph: Graph): onnxProto.onnx.IGraphProto {
  return {
    name: graph.name,
    input: graph.inputs.map(valueInfoProto),
    output: graph.outputs.map(valueInfoProto),
    node: graph.nodes.map(nodeProto),
    initializer: [...graph.initializers].map(([name, value]) => ({ name, ...tensorProto(value) })),
  };
}

function nodeProto(node: GraphNode): onnxProto.onnx.INodeProto {
  const attributes = Object.entries(node.attributes);
  return {
    name: node.name,
    domain: node.domain || undefined,
    opType: node.opType,
    input: [...node.inputs],
    output: [...node.outputs],
    attribute: attributes.map(([name, attribute]) => ({ name, ...attributeProto(attribute) })),
  };
}

function attributeProto({ kind, value }: Attribute): onnxProto.onnx.IAttributeProto {
  switch (kind) {
    case "int":
      return { type: AttributeType.INT, i: value };
    case "float":
      return { type: AttributeType.FLOAT, f: value };
    case "ints":
      return { type: AttributeType.INTS, ints: [...value] };
    case "floats":
      return { type: AttributeType.FLOATS, floats: [...value] };
    case "string":
      return { type: AttributeType.STRING, s: encoder.encode(value) };
    case "strings":
      return { type: AttributeType.STRINGS, strings: value.map((text) => encoder.encode(text)) };
    case "tensor":
      return { type: AttributeType.TENSOR, t: tensorProto(value) };
    case "graph":
      return { type: AttributeType.GRAPH, g: graphProto(value) };
  }
}

function tensorProto({ element, dims, data }: Tensor): onnxProto.onnx.ITensorProto {
  const content =
    "buffer" in data
      ? { rawData: new Uint8Array(data.buffer, data.byteOffset, data.byteLength) }
      : { stringData: data.map((text) => encoder.encode(text)) };
  return { dataType: ELEMENT_TYPES[element], dims: [...dims], ...content };
}

function valueInfoProto({ name, type }: ValueInfo): onnxProto.onnx.IValueInfoProto {
  if (!type) return { name };
  const dimension = (size: Dimension): onnxProto.onnx.TensorShapeProto.IDimension =>
    typeof size === "number" ? { dimValue: size } : { dimParam: size };
  const shape = type.shape && { dim: type.shape.map(dimension) };
  return { name, type: { tensorType: { elemType: ELEMENT_TYPES[type.element], shape } } };
}
