import type { Attribute, Graph, GraphNode, LocalFunction, Model, Opsets } from "../model.js";
import { ATTRIBUTE, ATTRIBUTE_KINDS, FUNCTION, GRAPH, MODEL, NODE, PAIR } from "./fields.js";
import { writePairs, writeSparseTensor, writeTensor } from "./tensors.js";
import { writeType, writeValueInfos } from "./types.js";
import { MessageWriter } from "./wire-writer.js";

/** Fields are written in the order of their numbers, so an unchanged model keeps its bytes. */
export function writeModel(model: Model): Uint8Array {
  return MessageWriter.encode(model.rest, (message) => {
    if (model.irVersion) message.integers(MODEL.irVersion, [model.irVersion]);
    message.text(MODEL.producerName, model.producerName);
    message.text(MODEL.producerVersion, model.producerVersion);
    writeGraph(message, MODEL.graph, model.graph);
    writeOpsets(message, MODEL.opsets, model.opsets);
    writePairs(message, MODEL.metadata, model.metadata);
    for (const each of model.functions ?? []) writeFunction(message, each);
  });
}

function writeOpsets(into: MessageWriter, id: number, opsets: Opsets): void {
  for (const [domain, version] of opsets) {
    into.message(id, undefined, (message) => {
      message.texts(PAIR.key, [domain]);
      message.integers(PAIR.value, [version]);
    });
  }
}

function writeGraph(into: MessageWriter, id: number, graph: Graph): void {
  into.message(id, graph.rest, (message) => {
    for (const node of graph.nodes) writeNode(message, GRAPH.nodes, node);
    message.text(GRAPH.name, graph.name);
    for (const [name, value] of graph.initializers)
      writeTensor(message, GRAPH.initializers, value, name);
    writeValueInfos(message, GRAPH.inputs, graph.inputs);
    writeValueInfos(message, GRAPH.outputs, graph.outputs);
    writeValueInfos(message, GRAPH.valueInfo, graph.valueInfo ?? []);
    for (const [name, value] of graph.sparseInitializers ?? []) {
      writeSparseTensor(message, GRAPH.sparseInitializers, value, name);
    }
  });
}

function writeNode(into: MessageWriter, id: number, node: GraphNode): void {
  into.message(id, node.rest, (message) => {
    message.texts(NODE.inputs, node.inputs);
    message.texts(NODE.outputs, node.outputs);
    message.text(NODE.name, node.name);
    message.text(NODE.opType, node.opType);
    writeAttributes(message, NODE.attributes, node.attributes);
    message.text(NODE.domain, node.domain);
    message.text(NODE.overload, node.overload);
  });
}

function writeFunction(into: MessageWriter, local: LocalFunction): void {
  into.message(MODEL.functions, local.rest, (message) => {
    message.text(FUNCTION.name, local.name);
    message.texts(FUNCTION.inputs, local.inputs);
    message.texts(FUNCTION.outputs, local.outputs);
    message.texts(FUNCTION.attributes, local.attributes);
    for (const node of local.nodes) writeNode(message, FUNCTION.nodes, node);
    writeOpsets(message, FUNCTION.opsets, local.opsets);
    message.text(FUNCTION.domain, local.domain);
    writeAttributes(message, FUNCTION.defaults, local.defaults);
    message.text(FUNCTION.overload, local.overload);
  });
}

function writeAttributes(
  into: MessageWriter,
  id: number,
  attributes: GraphNode["attributes"],
): void {
  for (const [name, attribute] of Object.entries(attributes)) {
    into.message(id, attribute.rest, (message) => {
      message.text(ATTRIBUTE.name, name);
      if (attribute.kind === "unreadable") return;
      if (attribute.kind === "reference") {
        message.integers(ATTRIBUTE.type, [ATTRIBUTE_KINDS[attribute.of].code]);
        message.text(ATTRIBUTE.reference, attribute.value);
        return;
      }
      const { code, id: field } = ATTRIBUTE_KINDS[attribute.kind];
      if (field > ATTRIBUTE.type) message.integers(ATTRIBUTE.type, [code]);
      writeValue(message, field, attribute);
      if (field < ATTRIBUTE.type) message.integers(ATTRIBUTE.type, [code]);
    });
  }
}

function writeValue(into: MessageWriter, id: number, { kind, value, exact }: Attribute): void {
  switch (kind) {
    case "int":
    case "ints":
      into.integers(id, exact ?? (typeof value === "number" ? [value] : value));
      break;
    case "float":
    case "floats":
      into.floats(id, typeof value === "number" ? [value] : value);
      break;
    case "string":
    case "strings":
      into.texts(id, typeof value === "string" ? [value] : value);
      break;
    case "tensor":
    case "tensors":
      for (const each of [value].flat()) writeTensor(into, id, each);
      break;
    case "graph":
    case "graphs":
      for (const each of [value].flat()) writeGraph(into, id, each);
      break;
    case "sparseTensor":
    case "sparseTensors":
      for (const each of [value].flat()) writeSparseTensor(into, id, each);
      break;
    case "type":
    case "types":
      for (const each of [value].flat()) writeType(into, id, each);
      break;
  }
}
