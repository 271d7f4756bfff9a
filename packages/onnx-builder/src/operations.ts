import {
  callRefusal,
  isConstant,
  type Node,
  type NodeOf,
  ops,
  sparsenessRefusal,
  upTo,
} from "@pipeport/plan";
import { argmax, distances, gather, least, linear, reduce, softmax } from "./algebra.js";
import { concat, manyAlternatives } from "./columns.js";
import { ELEMENTS } from "./elements.js";
import type { Emitter } from "./emitter.js";
import { arithmetic, math } from "./functions.js";
import { input, inputTest } from "./inputs.js";
import { listOperation } from "./lists/lists.js";
import { bucket, lookUp } from "./look-up.js";
import { repeat } from "./repeat.js";
import { densify, isSparse, pickFromSparse } from "./sparse.js";
import { textFunction } from "./text/functions.js";
import { isNullString, isOneOf } from "./text/strings.js";
import { termOperation } from "./text/terms.js";
import { contributions } from "./trees/contributions.js";
import { trees } from "./trees/trees.js";
import { UnsupportedError } from "./unsupported.js";

const COMPARISONS = { less: "Less", lessOrEqual: "LessOrEqual", equal: "Equal" };
const LOGIC = { and: "And", or: "Or", not: "Not" };

/** A node's ONNX value, or another node that has the same value. */
export function emit(node: Node, emitter: Emitter): string | Node {
  if (isSparse(node)) return densify(node, emitter);
  const [first] = node.inputs;
  const operands = (): string[] => node.inputs.map((input) => emitter.value(input));
  switch (node.kind) {
    case "input":
      return input(node, emitter);
    case "constant":
      return constant(node, emitter);
    case "test":
      return test(node, emitter);
    case "math":
      return math(node, emitter);
    case "arithmetic":
      return arithmetic(node, emitter);
    case "compare":
      return first.type === "text"
        ? equalText(node, emitter)
        : emitter.op(COMPARISONS[node.operator], operands());
    case "logic":
      if (node.operator === "not") return emitter.op("Not", operands());
      return (
        manyAlternatives(node) ??
        operands().reduce((a, b) => emitter.op(LOGIC[node.operator], [a, b]))
      );
    case "choose":
      return emitter.op("Where", operands());
    case "lookUp":
      return lookUp(node, emitter);
    case "bucket":
      return bucket(node, emitter);
    case "oneHot":
      return emitter.cast(emitter.value(ops.equal(first, upTo(ops.widthOf(node)))), "double");
    case "concat":
      return concat(node, emitter);
    case "pick":
      return (
        pickFromSparse(node, emitter) ??
        emitter.op("Gather", [...operands(), emitter.ints(node.slots)], { axis: 1 })
      );
    case "linear":
      return linear(node, emitter);
    case "reduce":
      return reduce(node, emitter);
    case "argmax":
      return argmax(first, emitter);
    case "least":
      return least(node, emitter);
    case "gather":
      return gather(node, emitter);
    case "softmax":
      return softmax(node, emitter);
    case "trees":
      return trees(node, emitter);
    case "contributions":
      return contributions(node, emitter);
    case "scatter":
      return densify(node, emitter);
    case "distances":
      return distances(node, emitter);
    case "repeat":
      return repeat(node, emitter);
    case "call":
      throw new UnsupportedError(...callRefusal(node, "ONNX"));
    case "text":
      return textFunction(node, emitter);
    case "list":
      return listOperation(node, emitter);
    case "terms":
      if (node.name === "count" || node.name === "countHashes") return densify(node, emitter);
      return termOperation(node, emitter);
  }
}

function test(node: NodeOf<"test">, emitter: Emitter): string | Node {
  const ofInput = emitter.inputTests.get(node);
  if (ofInput) return inputTest(ofInput, emitter);
  if (node.test === "sparse") throw new UnsupportedError(...sparsenessRefusal(node));
  const [tested] = node.inputs;
  return tested.type === "text"
    ? isNullString(emitter.value(tested), emitter)
    : emitter.isNaN(emitter.value(tested));
}

function constant({ type, value }: NodeOf<"constant">, emitter: Emitter): string {
  if (typeof value === "string" || value === null) return emitter.strings(value);
  return emitter.graph.constant(ELEMENTS[type], value);
}

function equalText({ inputs }: NodeOf<"compare">, emitter: Emitter): string | Node {
  const [a, b] = isConstant(inputs[0]) ? inputs.toReversed() : inputs;
  if (isConstant(b))
    return typeof b.value === "string" ? isOneOf(emitter.value(a), [b.value], emitter) : ops.FALSE;
  const same = emitter.equalStrings(emitter.value(a), emitter.value(b));
  return emitter.op("And", [same, emitter.value(ops.not(ops.isNull(a)))]);
}
