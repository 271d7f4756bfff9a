import { quote } from "@pipeport/errors";
import type { ElementType, Tensor } from "@pipeport/onnx-tools";
import type { Attributes } from "../format/attributes.js";
import type { Node, Nodes, Reference } from "../format/graph.js";
import type { Emitter } from "./emitter.js";
import type { Session } from "./session.js";
import {
  asDense,
  asList,
  type Dense,
  elementOfType,
  type List,
  numbersOf,
  Unsupported,
  type Value,
} from "./values.js";

/** One output, or a list of them. An operation with several groups of outputs names each. */
export type Outputs = Value | readonly Value[] | Map<string, Value | readonly Value[]>;

/** Says in ONNX what one of TensorFlow's operations computes. */
export type Operation = (call: Call, g: Emitter) => Outputs;

export type Operations = Readonly<Record<string, Operation>>;

/** The groups of outputs, in TensorFlow's order and under its names. */
export function groups(named: Readonly<Record<string, Value | readonly Value[]>>): Outputs {
  return new Map(Object.entries(named));
}

/** What an operation may ask of the run through the graph that it is in. */
export interface CallFrame {
  readonly session: Session;
  readonly nodes: Nodes;
  readonly g: Emitter;
  node(name: string): Node;
  value(reference: Reference): Value;
  run(name: string): Outputs;
  call(name: string, values: readonly Value[], g: Emitter): Value[];
  inner(g: Emitter, fed?: ReadonlyMap<string, Value>): CallFrame;
  remember(name: string, outputs: Outputs): void;
}

/** A node with its converted inputs. Each method takes an input's position. */
export class Call {
  readonly attributes: Attributes;

  constructor(
    readonly node: Node,
    readonly inputs: readonly Value[],
    readonly frame: CallFrame,
  ) {
    this.attributes = node.attributes;
  }

  value(at: number): Value {
    const value = this.inputs.at(at);
    if (!value) throw new Unsupported("has too few inputs");
    return value;
  }

  tensor(at: number): Dense {
    return asDense(this.value(at));
  }

  tensors(start = 0, end?: number): Dense[] {
    return this.inputs.slice(start, end).map(asDense);
  }

  list(at: number): List {
    return asList(this.value(at));
  }

  constant(at: number): Tensor {
    const { constant } = this.tensor(at);
    if (constant) return constant;
    throw new Unsupported(`needs a constant as its input ${at}`);
  }

  integers(at: number): number[] {
    this.constant(at);
    return numbersOf(this.tensor(at)) ?? [];
  }

  integer(at: number): number {
    return this.integers(at)[0];
  }

  /** The type that an attribute gives. */
  element(name: string, otherwise?: number): ElementType {
    return elementOfType(this.attributes.type(name, otherwise));
  }

  /** An attribute that must have one of these values. The first is its default. */
  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const given = this.attributes.text(name, choices[0]);
    const choice = choices.find((each) => each === given);
    if (choice !== undefined) return choice;
    throw new Unsupported(`has the ${name} ${quote(given)}, which is not converted`);
  }

  /** Refuses a flag that is set. */
  without(name: string): void {
    if (this.attributes.flag(name)) throw new Unsupported(`has ${name}, which is not converted`);
  }
}
