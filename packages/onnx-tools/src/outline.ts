import { InputError, messageOf } from "@pipeport/errors";
import onnxProto from "onnx-proto";
import type { Dimension, GraphNode, Model, ValueInfo } from "./model.js";
import { ELEMENT_TYPES, type ElementType } from "./tensor.js";

/** What a file says of itself, without its weights and attributes. */
export interface Outline extends Omit<Model, "graph"> {
  readonly inputs: readonly ValueInfo[];
  readonly outputs: readonly ValueInfo[];
  readonly nodes: readonly Omit<GraphNode, "attributes">[];
}

export function readOutline(file: Uint8Array, source: string): Outline {
  const { graph, irVersion, producerName, opsetImport, metadataProps } = decode(file, source);
  if (!graph) throw new InputError(`${source} is not an ONNX model: it has no graph.`);
  const weights = new Set(graph.initializer?.map(({ name }) => name));
  return {
    irVersion: Number(irVersion),
    producerName,
    opsets: new Map(opsetImport.map(({ domain, version }) => [domain ?? "", Number(version)])),
    metadata: new Map(metadataProps.map(({ key, value }) => [key ?? "", value ?? ""])),
    inputs: (graph.input ?? []).filter(({ name }) => !weights.has(name)).map(valueInfo),
    outputs: (graph.output ?? []).map(valueInfo),
    nodes: (graph.node ?? []).map((node) => ({
      name: node.name ?? "",
      domain: node.domain ?? "",
      opType: node.opType ?? "",
      inputs: node.input ?? [],
      outputs: node.output ?? [],
    })),
  };
}

function decode(file: Uint8Array, source: string): onnxProto.onnx.ModelProto {
  try {
    return onnxProto.onnx.ModelProto.decode(file);
  } catch (error) {
    throw new InputError(`${source} is cut off, or is not an ONNX model (${messageOf(error)}).`);
  }
}

function valueInfo(proto: onnxProto.onnx.IValueInfoProto): ValueInfo {
  const name = proto.name ?? "";
  const { elemType, shape } = proto.type?.tensorType ?? {};
  const isKnown = (key: string): key is ElementType => Object.hasOwn(ELEMENT_TYPES, key);
  const element = Object.keys(ELEMENT_TYPES)
    .filter(isKnown)
    .find((key) => ELEMENT_TYPES[key] === elemType);
  const dimensions = shape?.dim?.map(
    (dim): Dimension => dim.dimParam || Number(dim.dimValue) || undefined,
  );
  return element ? { name, type: { kind: "tensor", element, shape: dimensions } } : { name };
}
