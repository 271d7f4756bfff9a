import {
  argmaxInParts,
  callRefusal,
  isConstant,
  mayBeNaN,
  type Node,
  type NodeOf,
  ops,
  outcomesFor,
  type Scalar,
  slotsAsScalars,
  sparsenessRefusal,
} from "@pipeport/plan";
import { apply, applyWith, constant, literal } from "./apply.js";
import { asCategoryTest, categoryExpression, isValue, keyField, mapValues } from "./categories.js";
import { imputationIn } from "./data-fields.js";
import type { Field } from "./fields.js";
import { aggregate, arithmetic, math } from "./functions.js";
import { filled } from "./inputs.js";
import { interpolation } from "./interpolation.js";
import { listOperation } from "./lists/lists.js";
import { distance, nearestCentre, negatedDistances } from "./models/clustering.js";
import { linear } from "./models/regression.js";
import { treeResult } from "./models/trees.js";
import { termCount, termOperation } from "./terms.js";
import { textFunction } from "./text.js";
import type { Translation } from "./translation.js";
import { UnsupportedError } from "./unsupported.js";
import type { Writer } from "./writer.js";
import { type Element, element } from "./xml.js";

const COMPARISONS = { less: "lessThan", lessOrEqual: "lessOrEqual", equal: "equal" };
const MIRRORED = { less: "greaterThan", lessOrEqual: "greaterOrEqual", equal: "equal" };

export function translate(node: Node, writer: Writer): Translation {
  const [first] = node.inputs;
  const operands = (): Element[] => node.inputs.map((input) => writer.expression(input));
  switch (node.kind) {
    case "constant":
      return constant(node);
    case "test":
      if (node.test === "sparse") throw new UnsupportedError(...sparsenessRefusal(node));
      return testOfLookUp(node, writer) ?? apply("isMissing", asGiven(first, writer));
    case "math":
      return math(node, writer);
    case "arithmetic":
      return interpolation(node, writer) ?? arithmetic(node, writer);
    case "compare":
      return testOfLookUp(node, writer) ?? testOfBucket(node) ?? compare(node, writer);
    case "logic":
      return apply(node.operator, ...operands());
    case "choose":
      return choose(node, writer);
    case "lookUp":
      return lookUp(node, writer);
    case "bucket":
      return bucket(node, writer);
    case "linear":
      return linear(node, writer);
    case "reduce":
      return reduce(node, writer);
    case "argmax": {
      const distances = negatedDistances(first);
      return distances ? nearestCentre(distances, writer) : argmaxInParts(first);
    }
    case "call":
      throw new UnsupportedError(...callRefusal(node, "PMML"));
    case "text":
      if (node.type === "tokens")
        throw new UnsupportedError("changes each word of an array, and PMML has no arrays");
      return textFunction(node, writer);
    case "list":
      return listOperation(node, writer);
    case "terms":
      return termOperation(node, writer);
    case "trees":
      return treeResult(node, 0, writer);
    case "input":
    case "pick":
    case "oneHot":
    case "concat":
    case "softmax":
    case "contributions":
    case "scatter":
    case "distances":
    case "repeat":
    case "least":
    case "gather":
      throw new Error(`a ${node.kind} node is written slot by slot`);
  }
}

/** One slot of a vector that is not computed slot by slot. */
export function translateSlot(vector: Node, slot: number, writer: Writer): Translation {
  if (vector.kind === "trees") return treeResult(vector, slot, writer);
  if (vector.kind === "terms") return termCount(vector, slot, writer);
  if (vector.kind === "distances") return distance(vector, slot);
  if (vector.kind === "repeat")
    throw new UnsupportedError("repeats a step until it settles, and PMML has no loops");
  if (vector.kind === "contributions") {
    const cause = "has trees, and PMML cannot give their contributions";
    throw new UnsupportedError(cause, "Write ONNX instead (-o model.onnx).");
  }
  if (vector.kind === "least" || vector.kind === "gather")
    throw new UnsupportedError(
      "sorts distances, and PMML's expressions have no sort",
      "Write ONNX instead (-o model.onnx).",
    );
  if (vector.kind === "scatter") {
    const [slots, values] = vector.inputs;
    return ops.sum(ops.choose(ops.equal(slots, slot), values, 0));
  }
  throw new Error(`a ${vector.kind} node has a slot-by-slot form`);
}

/** An input as it is given, and not as a double, for what asks only whether it is there. */
function asGiven(node: Node, writer: Writer): Element {
  const input = writer.isInput(node) ? writer.input(node.name) : undefined;
  if (!input || input.data.dataType.startsWith("date")) return writer.expression(node);
  return writer.fields.reference(input.field);
}

/** `region = "north"` reads better than `region_index = 2`, and needs no index. */
function testOfLookUp(node: NodeOf<"compare" | "test">, writer: Writer): Element | undefined {
  const [source, ...others] = node.inputs.filter((input) => !isConstant(input));
  if (source.kind !== "lookUp" || source.type !== "number" || others.length > 0) return undefined;
  const values = [...source.values, source.otherwise, source.missing].map(Number);
  const outcomes = outcomesFor(node, values);
  const holding = new Set(values.filter((_, at) => outcomes[at]));
  const test = asCategoryTest(source, (value) => holding.has(Number(value)));
  return test && categoryExpression(source.inputs[0], test, writer);
}

/** The first bucket holds what is below the first bound. */
function testOfBucket({ operator, inputs: [a, b] }: NodeOf<"compare">): Node | undefined {
  const isFirst = operator === "equal" && a.kind === "bucket" && ops.is(b, 0);
  return isFirst && a.bounds.length > 0 ? ops.less(a.inputs[0], a.bounds[0]) : undefined;
}

function compare({ operator, inputs }: NodeOf<"compare">, writer: Writer): Element {
  const isMirrored = isConstant(inputs[0]);
  const operands = (isMirrored ? inputs.toReversed() : inputs).map((at) => writer.expression(at));
  const mayBeMissing = inputs.some((input) => input.type === "text" || mayBeNaN(input));
  const attributes = { mapMissingTo: mayBeMissing ? false : undefined };
  return applyWith((isMirrored ? MIRRORED : COMPARISONS)[operator], attributes, operands);
}

function choose(node: NodeOf<"choose">, writer: Writer): Translation {
  const imputation = imputationIn(node);
  if (imputation) {
    const { source, replacement } = imputation;
    const isTreated =
      writer.isInput(source) && writer.input(source.name).data.replacement !== undefined;
    const field = writer.field(source);
    if (isTreated) return writer.fields.reference(field);
    return filled(field, replacement, writer);
  }
  const [condition, a, given] = node.inputs;
  const b = withoutIndicators(given, condition);
  const isMissing = (branch: Node): boolean => ops.is(branch, null) || ops.is(branch, Number.NaN);
  const positive = b === given ? undefined : opposite(condition);
  // With no third operand, `if` gives a missing value.
  const operands = isMissing(b)
    ? [condition, a]
    : isMissing(a)
      ? [ops.not(condition), b]
      : positive
        ? [positive, b, a]
        : [condition, a, b];
  return apply("if", ...operands.map((operand) => writer.expression(operand)));
}

function alternativesOf(flag: Node): readonly Node[] {
  return flag.kind === "logic" && flag.operator === "or" ? flag.inputs : [flag];
}

function opposite(flag: Node): Node {
  return ops.and(...alternativesOf(flag).map(ops.not));
}

/** A product as it is where a flag does not hold: an interaction's indicators are then all 1. */
function withoutIndicators(product: Node, flag: Node): Node {
  const holding = new Set(alternativesOf(flag).map(ops.not));
  const simplified = (node: Node, depth: number): Node => {
    const [a, b] = node.inputs;
    if (node.kind === "choose" && holding.has(a) && isConstant(b)) return b;
    if (node.kind !== "arithmetic" || node.operator !== "multiply" || depth === 0) return node;
    const [left, right] = [a, b].map((factor) => simplified(factor, depth - 1));
    return left === a && right === b ? node : ops.multiply(left, right);
  };
  return simplified(product, holding.size);
}

function lookUp(node: NodeOf<"lookUp">, writer: Writer): Translation {
  const { keys, values, otherwise, missing, type } = node;
  const [key] = node.inputs;
  const isNull = key.type === "text" ? ops.isNull(key) : ops.isNotANumber(key);
  if (type === "flag") {
    const test = asCategoryTest(node, (value) => value === 1);
    if (test) return categoryExpression(key, test, writer);
    const usual = ops.lookUp(key, { keys, values, otherwise }, type);
    return ops.choose(isNull, missing === 1 ? ops.TRUE : ops.FALSE, usual);
  }
  if (keys.length === 0) return ops.choose(isNull, missing, otherwise);
  const gaps = keys.filter((_, at) => !isValue(values[at]));
  if (gaps.length > 0) {
    // A row of the table cannot hold a missing value.
    const isKept = (_: unknown, at: number): boolean => isValue(values[at]);
    const table = { keys: keys.filter(isKept), values: values.filter(isKept), otherwise, missing };
    const gap = type === "text" ? null : Number.NaN;
    return ops.choose(ops.isIn(key, gaps), gap, ops.lookUp(key, table, type));
  }
  const { field, spell } = keyField(key, writer);
  const given = (value: Scalar): string | number | undefined =>
    isValue(value) ? value : undefined;
  const expression = mapValues(
    writer.fields.nameOf(field),
    keys.map((each, at) => [spell(each), values[at]]),
    {
      dataType: type === "text" ? "string" : "double",
      defaultValue: given(otherwise),
      mapMissingTo: given(missing),
    },
  );
  const hasDefault = isValue(otherwise) || isValue(missing);
  return type === "number" && hasDefault
    ? asNumber(expression, field)
    : { expression, reads: [field] };
}

/** In an `Output`, PMML4S leaves a number that an attribute gives as text until it is added to. */
function asNumber(table: Element, key: Field): Translation {
  const expression = key.level > 0 ? apply("+", table, literal(0, "double")) : table;
  return { expression, reads: [key] };
}

function bucket({ bounds, inputs }: NodeOf<"bucket">, writer: Writer): Translation {
  const field = writer.field(inputs[0]);
  // JPMML takes an interval for invalid where one margin is an int and the other a longer integer.
  const isLong = bounds.some((bound) => Math.abs(bound) >= 2 ** 31);
  const margins = bounds.map((bound) =>
    isLong && Number.isInteger(bound) ? bound.toExponential() : bound,
  );
  const bins = [...margins, undefined].map((rightMargin, binValue) => {
    const leftMargin = margins[binValue - 1];
    const closure = leftMargin === undefined ? "openOpen" : "closedOpen";
    const interval = element("Interval", { closure, leftMargin, rightMargin });
    return element("DiscretizeBin", { binValue }, interval);
  });
  const attributes = { field: writer.fields.nameOf(field), dataType: "double" };
  return asNumber(element("Discretize", attributes, bins), field);
}

function reduce({ reducer, inputs }: NodeOf<"reduce">, writer: Writer): Translation {
  const slots = slotsAsScalars(inputs[0]);
  return reducer === "any" ? ops.anyOf(slots) : aggregate(reducer, slots, writer);
}
