/** `x-mathContext="float"`: a model's own arithmetic rounds to a float at each step. */
import {
  isLeaf,
  type Node,
  type NodeOf,
  nodesOf,
  ops,
  rebuilt,
  type Tree,
  upTo,
  withSides,
} from "@pipeport/plan";
import type { Value } from "./value.js";
import type { Element } from "./xml.js";

export function asksForFloat(model: Element): boolean {
  return model.choice("x-mathContext", { float: true, double: false }, "double");
}

/** Tells a model's own nodes from those of the fields and the segments that it reads. */
export class FloatArithmetic {
  readonly #settled = new Set<Node>();
  /** Settled, with inputs that are not yet marked. A file that asks for no float never marks them. */
  #waiting: Node[] = [];
  readonly #rounded = new Map<Node, Node>();

  /** A value that has the precision of its own type or model, whoever reads it. */
  settle = (value: Value): Value => {
    this.#waiting.push(value.node);
    return value;
  };

  round = (value: Value): Value => {
    const isSettled = (node: Node): boolean => this.#settled.has(node);
    for (const node of nodesOf(this.#waiting, isSettled)) this.#settled.add(node);
    this.#waiting = [];
    const to = (node: Node): Node => this.#rounded.get(node) ?? node;
    for (const node of nodesOf([value.node], isSettled))
      if (!this.#rounded.has(node)) this.#rounded.set(node, inFloat(node, node.inputs.map(to)));
    const node = to(value.node);
    const isNumber = value.type === "double";
    return this.settle(
      isNumber ? { ...value, node: float(node), type: "float" } : { ...value, node },
    );
  };
}

const float = (x: Node): Node => ops.math("float32", x);
const floats = (values: ArrayLike<number>): number[] => Array.from(values, Math.fround);

function inFloat(node: Node, inputs: readonly Node[]): Node {
  switch (node.kind) {
    case "arithmetic":
      return float(rebuilt(node, inputs.map(float)));
    case "math":
      return node.name === "sigmoid"
        ? sigmoid(float(inputs[0]))
        : float(rebuilt(node, inputs.map(float)));
    case "linear":
      return product(node, inputs[0]);
    case "softmax":
      return softmax(float(inputs[0]));
    case "reduce":
      return node.reducer === "sum" ? total(float(inputs[0])) : rebuilt(node, inputs);
    case "trees":
      return node.aggregate === "sum" ? treeSum(node, inputs[0]) : rebuilt(node, inputs);
    default:
      return inputs.every((input, at) => input === node.inputs[at]) ? node : rebuilt(node, inputs);
  }
}

function total(vector: Node): Node {
  return ops.floatSum(ops.constant(0), ops.slotsOf(vector));
}

function exp(x: Node): Node {
  return float(ops.math("exp", x));
}

function sigmoid(x: Node): Node {
  return float(ops.divide(1, float(ops.add(exp(ops.negate(x)), 1))));
}

function softmax(scores: Node): Node {
  const powers = exp(float(ops.subtract(scores, ops.reduce("max", scores))));
  return float(ops.divide(powers, total(powers)));
}

/** The terms in their order, and then the bias. */
function product({ weights, bias, width }: NodeOf<"linear">, x: Node): Node {
  const shaped = (values: ArrayLike<number>): Node =>
    ops.constant(width === undefined ? Math.fround(values[0]) : floats(values));
  const terms = ops
    .transposed(weights)
    .map((column, slot) => float(ops.multiply(float(ops.slot(x, slot)), shaped(column))));
  return ops.floatSum(ops.constant(0), [...terms, shaped(bias)]);
}

function treeSum({ trees, width }: NodeOf<"trees">, features: Node): Node {
  const sumOf = (slot: number): Node => {
    const rounded = (tree: Tree): Tree =>
      isLeaf(tree)
        ? { value: [Math.fround(tree.value[slot])] }
        : withSides(tree, rounded(tree.left), rounded(tree.right));
    return ops.trees(features, {
      trees: [{ value: [0] }, ...trees.map(rounded)],
      aggregate: "floatSum",
    });
  };
  return width === undefined ? sumOf(0) : ops.concat(upTo(width).map(sumOf));
}
