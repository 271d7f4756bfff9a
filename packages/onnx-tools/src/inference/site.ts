import type { GraphNode, ValueType } from "../model.js";
import { numberAttribute, numbersAttribute, operatorOf, textAttribute } from "../node.js";
import type { Signature } from "../operators/definitions.js";
import { type ElementType, sizeOf, type Tensor } from "../tensor.js";
import { isFixed, type Shape } from "./sizes.js";

/** What is known of a value before the model runs. */
export interface Fact {
  readonly type?: ValueType;
  readonly constant?: Tensor;
  /** The items of a short integer scalar or vector, such as a shape. They may be symbolic. */
  readonly items?: Shape;
}

/** What a rule says of one output. The signature gives the element type where the rule does not. */
export interface Inferred {
  readonly element?: ElementType;
  readonly shape?: Shape;
  /** In place of both, as for a value that is no tensor. */
  readonly type?: ValueType;
}

export type ShapeRule = (site: Site) => Inferred | readonly Inferred[];

export function shapeOf(type: ValueType | undefined): Shape | undefined {
  return type && "element" in type ? type.shape : undefined;
}

export function elementOf(type: ValueType | undefined): ElementType | undefined {
  return type && "element" in type ? type.element : undefined;
}

/** A tensor's items as numbers. A file may hold more data than its shape needs. */
export function numbersOf({ dims, data }: Tensor): number[] {
  return Array.from({ length: sizeOf(dims) }, (_, at) => Number(data[at]));
}

/** A node together with what is known of its inputs. Each method takes an input's position. */
export class Site {
  /** Empty unless the standard defines the node and it fits, so that no rule meets any other. */
  readonly operator: string;
  /** The version of the operator's signature. */
  readonly version: number;

  constructor(
    readonly node: GraphNode,
    readonly signature: Signature | undefined,
    readonly inputs: readonly (Fact | undefined)[],
  ) {
    this.operator = signature ? operatorOf(node) : "";
    this.version = signature?.since ?? 0;
  }

  has(at: number): boolean {
    return !!this.node.inputs[at];
  }

  type(at: number): ValueType | undefined {
    return this.inputs[at]?.type;
  }

  element(at: number): ElementType | undefined {
    return elementOf(this.type(at));
  }

  shape(at: number): Shape | undefined {
    return shapeOf(this.type(at));
  }

  shapes(): (Shape | undefined)[] {
    return this.inputs.map((_, at) => this.shape(at));
  }

  constant(at: number): Tensor | undefined {
    return this.inputs[at]?.constant;
  }

  /** The values of an input that holds indices or axes, if all are known. */
  integers(at: number): readonly number[] | undefined {
    const { constant, items } = this.inputs[at] ?? {};
    if (constant)
      return /^u?int(8|16|32|64)$/.test(constant.element) ? numbersOf(constant) : undefined;
    return isFixed(items) ? items : undefined;
  }

  /** The values of an input that holds a shape, as far as they are known. */
  sizes(at: number): Shape | undefined {
    const [length] = this.shape(at) ?? [];
    const blank =
      typeof length === "number" && length <= 64
        ? Array.from({ length }, () => undefined)
        : undefined;
    return this.inputs[at]?.items ?? this.integers(at) ?? blank;
  }

  /**
   * A list that older opsets give as an attribute and newer ones as an input. It is `otherwise` if
   * the node has neither, and undefined if it is not known.
   */
  list(name: string, at: number, otherwise?: readonly number[]): readonly number[] | undefined {
    return this.has(at) ? this.integers(at) : (this.numbers(name) ?? otherwise);
  }

  number(name: string, otherwise: number): number {
    return numberAttribute(this.node, name) ?? otherwise;
  }

  numbers(name: string): readonly number[] | undefined {
    return numbersAttribute(this.node, name);
  }

  text(name: string, otherwise: string): string {
    return textAttribute(this.node, name) ?? otherwise;
  }
}
