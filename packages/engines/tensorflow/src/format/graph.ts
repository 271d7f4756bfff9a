import { Message } from "@pipeport/onnx-tools";
import { Attributes } from "./attributes.js";

/** One output of a node. In a function, `index` counts within the named `group` of outputs. */
export interface Reference {
  readonly node: string;
  readonly group?: string;
  readonly index: number;
}

export interface Node {
  readonly name: string;
  readonly op: string;
  readonly inputs: readonly Reference[];
  /** The nodes that must run first, though it reads nothing of theirs. */
  readonly controls: readonly string[];
  readonly attributes: Attributes;
}

export type Nodes = ReadonlyMap<string, Node>;

export interface GraphFunction {
  readonly parameters: readonly string[];
  readonly nodes: Nodes;
  readonly results: readonly Reference[];
  /** The nodes that run whatever is asked for. */
  readonly effects: readonly string[];
}

export interface Graph {
  readonly nodes: Nodes;
  readonly functions: ReadonlyMap<string, GraphFunction>;
}

/** "node", "node:1", or "node:values:0". */
export function parseReference(text: string): Reference {
  const [node, ...rest] = text.split(":");
  return { node, group: rest.at(-2), index: Number(rest.at(-1) ?? 0) };
}

/** "node:0" */
export function tensorName({ node, group, index }: Reference): string {
  return group === undefined ? `${node}:${index}` : `${node}:${group}:${index}`;
}

/** A protobuf map whose keys are text, in the order of its keys. */
export function readMap<Value>(
  entries: readonly Message[],
  read: (bytes: Buffer) => Value,
): Map<string, Value> {
  const pairs = entries.map((entry) => [entry.text(1), read(entry.joined(2))] as const);
  return new Map(pairs.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A GraphDef. */
export function readGraph(message: Message): Graph {
  const functions = message.message(2)?.messages(1) ?? [];
  return { nodes: readNodes(message.messages(1)), functions: new Map(functions.map(readFunction)) };
}

function readNodes(messages: readonly Message[]): Nodes {
  return new Map(messages.map(readNode).map((node) => [node.name, node]));
}

function readNode(message: Message): Node {
  const inputs = message.texts(3);
  return {
    name: message.text(1),
    op: message.text(2),
    inputs: inputs.filter((input) => !input.startsWith("^")).map(parseReference),
    controls: inputs.filter((input) => input.startsWith("^")).map((input) => input.slice(1)),
    attributes: new Attributes(readMap(message.messages(5), (bytes) => bytes)),
  };
}

function readFunction(message: Message): [string, GraphFunction] {
  const signature = new Message(message.joined(1));
  const namesAt = (id: number): string[] => signature.messages(id).map((each) => each.text(1));
  const returned = readMap(message.messages(4), String);
  return [
    signature.text(1),
    {
      parameters: namesAt(2),
      nodes: readNodes(message.messages(3)),
      results: namesAt(3).map((name) => parseReference(returned.get(name) ?? name)),
      effects: [...readMap(message.messages(6), String).values()],
    },
  ];
}
