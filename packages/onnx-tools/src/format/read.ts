import { InputError, messageOf, quote } from "@pipeport/errors";
import type {
  Attribute,
  AttributeKind,
  Graph,
  GraphNode,
  LocalFunction,
  Model,
  Opsets,
} from "../model.js";
import { describeNode } from "../node.js";
import {
  ATTRIBUTE,
  ATTRIBUTE_KINDS,
  attributeKindOf,
  FUNCTION,
  GRAPH,
  MODEL,
  NODE,
  PAIR,
  SPARSE,
  TENSOR,
} from "./fields.js";
import { type Complain, readPair, readSparseTensor, readTensor } from "./tensors.js";
import { readType, readValueInfo } from "./types.js";
import { Message } from "./wire.js";

/** A fault that the graph model has no way to hold, so that only the reader sees it. */
export interface Flaw {
  readonly subject: string;
  readonly cause: string;
  /** Every runtime would read the same from the file: of two entries with one name, the last. */
  readonly isBenign: boolean;
}

/** Reads a model of any IR version. `source` names it in messages. External data stays outside. */
export function readModel(file: Uint8Array, source: string): Model {
  const { model, flaws } = readFlawedModel(file, source);
  const flaw = flaws.find(({ isBenign }) => !isBenign);
  if (flaw) throw new InputError(`${source} is damaged: ${flaw.subject} ${flaw.cause}.`);
  return model;
}

export function readFlawedModel(file: Uint8Array, source: string): { model: Model; flaws: Flaw[] } {
  const reader = new ModelReader();
  let model: Model | undefined;
  try {
    model = reader.model(new Message(file));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${source} is cut off, or is not an ONNX model (${messageOf(error)}).`);
  }
  if (!model) throw new InputError(`${source} is not an ONNX model: it has no graph.`);
  return { model, flaws: reader.flaws };
}

class ModelReader {
  readonly flaws: Flaw[] = [];

  model(message: Message): Model | undefined {
    const graph = message.message(MODEL.graph);
    if (!graph) return undefined;
    return {
      irVersion: message.integer(MODEL.irVersion) ?? 0,
      producerName: message.text(MODEL.producerName) || undefined,
      producerVersion: message.text(MODEL.producerVersion) || undefined,
      opsets: readOpsets(message.messages(MODEL.opsets)),
      graph: this.#graph(graph),
      metadata: this.#byName("metadata key", message.messages(MODEL.metadata).map(readPair)),
      functions: message.messages(MODEL.functions).map((each) => this.#function(each)),
      ...message.rest(),
    };
  }

  #graph(message: Message): Graph {
    const about = (name: string): Complain => this.#about(() => `the initializer ${quote(name)}`);
    const dense = message.messages(GRAPH.initializers).map((each) => {
      const name = each.text(TENSOR.name);
      return [name, readTensor(each, about(name))] as const;
    });
    const sparse = message.blobs(GRAPH.sparseInitializers).map((blob) => {
      const name = new Message(blob).message(SPARSE.values)?.text(TENSOR.name) ?? "";
      return [name, readSparseTensor(new Message(blob), about(name))] as const;
    });
    return {
      name: message.text(GRAPH.name),
      inputs: message.messages(GRAPH.inputs).map(readValueInfo),
      outputs: message.messages(GRAPH.outputs).map(readValueInfo),
      nodes: message.messages(GRAPH.nodes).map((each) => this.#node(each)),
      initializers: this.#byName("initializer", dense),
      sparseInitializers: this.#byName("initializer", sparse),
      valueInfo: message.messages(GRAPH.valueInfo).map(readValueInfo),
      ...message.rest(),
    };
  }

  #node(message: Message): GraphNode {
    const node = {
      name: message.text(NODE.name) || undefined,
      domain: message.text(NODE.domain),
      opType: message.text(NODE.opType),
      overload: message.text(NODE.overload) || undefined,
      inputs: message.texts(NODE.inputs),
      outputs: message.texts(NODE.outputs),
    };
    const attributes = this.#attributes(message.messages(NODE.attributes), () =>
      describeNode(node),
    );
    return { ...node, attributes, ...message.rest() };
  }

  #function(message: Message): LocalFunction {
    const name = message.text(FUNCTION.name);
    const subject = (): string => `the function ${quote(name)}`;
    return {
      name,
      domain: message.text(FUNCTION.domain),
      overload: message.text(FUNCTION.overload) || undefined,
      opsets: readOpsets(message.messages(FUNCTION.opsets)),
      inputs: message.texts(FUNCTION.inputs),
      outputs: message.texts(FUNCTION.outputs),
      attributes: message.texts(FUNCTION.attributes),
      defaults: this.#attributes(message.messages(FUNCTION.defaults), subject),
      nodes: message.messages(FUNCTION.nodes).map((each) => this.#node(each)),
      ...message.rest(),
    };
  }

  #attributes(messages: readonly Message[], owner: () => string): Record<string, Attribute> {
    const seen = new Set<string>();
    const entries = messages.map((message) => {
      const name = message.text(ATTRIBUTE.name);
      const complain = this.#about(() => `the attribute ${quote(name)} of ${owner()}`);
      if (seen.has(name)) complain("is given twice");
      seen.add(name);
      const read = message.attempt(() => this.#attribute(message, complain));
      return [name, { ...(read ?? { kind: "unreadable" }), ...message.rest() }];
    });
    return Object.fromEntries(entries);
  }

  #attribute(message: Message, complain: Complain): Attribute | undefined {
    const held = Object.values(ATTRIBUTE_KINDS).filter(({ id }) => message.has(id));
    const kind = attributeKindOf(message.integer(ATTRIBUTE.type));
    if (!kind) return undefined;
    if (held.length > 1) complain("holds more than one value");
    else if (held.length > 0 && held[0] !== ATTRIBUTE_KINDS[kind]) {
      complain(`is declared as ${kind}, and holds ${attributeKindOf(held[0].code)}`);
    }
    const reference = message.text(ATTRIBUTE.reference);
    if (reference) return { kind: "reference", value: reference, of: kind };
    return this.#value(kind, message, complain);
  }

  #value(kind: AttributeKind, message: Message, complain: Complain): Attribute | undefined {
    const { id } = ATTRIBUTE_KINDS[kind];
    const all = <Value>(read: (inner: Message, complain: Complain) => Value): Value[] =>
      message.messages(id).map((inner) => read(inner, complain));
    const graph = (inner: Message): Graph => this.#graph(inner);
    switch (kind) {
      case "int":
      case "ints": {
        const read = message.integers(id);
        const values = read.every((own) => typeof own === "number") ? read : read.map(Number);
        const exact = values === read ? {} : { exact: read.map(BigInt) };
        if (kind === "ints") return { kind, value: values, ...exact };
        return { kind, value: values.at(-1) ?? 0, ...exact };
      }
      case "float":
        return { kind, value: message.floats(id).at(-1) ?? 0 };
      case "floats":
        return { kind, value: message.floats(id) };
      case "string":
        return { kind, value: message.texts(id).at(-1) ?? "" };
      case "strings":
        return { kind, value: message.texts(id) };
      case "tensor":
        return all(readTensor).map((value) => ({ kind, value }))[0];
      case "tensors":
        return { kind, value: all(readTensor) };
      case "graph":
        return all(graph).map((value) => ({ kind, value }))[0];
      case "graphs":
        return { kind, value: all(graph) };
      case "sparseTensor":
        return all(readSparseTensor).map((value) => ({ kind, value }))[0];
      case "sparseTensors":
        return { kind, value: all(readSparseTensor) };
      case "type":
        return all(readType).map((value) => ({ kind, value }))[0];
      case "types":
        return { kind, value: all(readType) };
    }
  }

  #about(subject: () => string): Complain {
    return (cause) => this.flaws.push({ subject: subject(), cause, isBenign: false });
  }

  #byName<Value>(noun: string, entries: readonly (readonly [string, Value])[]): Map<string, Value> {
    const values = new Map<string, Value>();
    for (const [name, value] of entries) {
      if (values.has(name)) {
        this.flaws.push({
          subject: `the ${noun} ${quote(name)}`,
          cause: "is given twice",
          isBenign: true,
        });
      }
      values.set(name, value);
    }
    return values;
  }
}

function readOpsets(imports: readonly Message[]): Opsets {
  return new Map(imports.map((each) => [each.text(PAIR.key), each.integer(PAIR.value) ?? 0]));
}
