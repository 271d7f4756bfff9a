import { isIntegral } from "@pipeport/table";
import { isPower } from "./functions.js";
import type { Node } from "./node.js";
import { nodesOf } from "./plan.js";
import { leavesOf } from "./tree.js";

/** Remembers a pure function's answer for each node. */
export function perNode<T>(compute: (node: Node) => T): (node: Node) => T {
  const known = new WeakMap<Node, { readonly answer: T }>();
  return (node) => {
    let entry = known.get(node);
    if (!entry) {
      entry = { answer: compute(node) };
      known.set(node, entry);
    }
    return entry.answer;
  };
}

/** As `perNode`, for a function that asks itself about a node's inputs. No chain is too long for it. */
export function fromInputsUp<T>(compute: (node: Node) => T): (node: Node) => T {
  const [answerOf, done] = [perNode(compute), new WeakSet<Node>()];
  const isDone = (node: Node): boolean => done.has(node);
  return (node) => {
    for (const each of isDone(node) ? [] : nodesOf([node], isDone)) {
      answerOf(each);
      done.add(each);
    }
    return answerOf(node);
  };
}

/** Every number that any slot of a node can hold, where they are few enough to list. */
export const possibleValues: (node: Node) => readonly number[] | undefined = perNode((node) => {
  if (node.type === "flag") return [0, 1];
  if (node.type !== "number") return undefined;
  switch (node.kind) {
    case "input":
      return node.dataType.kind === "boolean" ? [0, 1, Number.NaN] : undefined;
    case "constant":
      return distinct(node.value instanceof Float64Array ? node.value : [Number(node.value)]);
    case "lookUp":
      return distinct([...node.values, node.otherwise, node.missing].map(Number));
    case "bucket":
      return [...upTo(node.bounds.length + 1), ...(mayBeNaN(node.inputs[0]) ? [Number.NaN] : [])];
    case "oneHot":
      return [0, 1];
    case "argmax":
      return upTo(node.inputs[0].width ?? 1);
    case "choose":
      return unionOf(node.inputs.slice(1));
    case "concat":
    case "pick":
      return unionOf(node.inputs);
    default:
      return undefined;
  }
});

/** False only where it is certain. */
export const mayBeNaN: (node: Node) => boolean = perNode((node) => {
  if (isAlwaysFinite(node)) return false;
  const values = possibleValues(node);
  if (values) return values.some(Number.isNaN);
  switch (node.kind) {
    case "choose": {
      const [condition, then, otherwise] = node.inputs;
      return mayBeNaN(then) || (mayBeNaN(otherwise) && !impliedByNaN(condition, otherwise));
    }
    case "concat":
    case "pick":
      return node.inputs.some(mayBeNaN);
    case "math":
      return !KEEPS_NUMBERS.has(node.name) || mayBeNaN(node.inputs[0]);
    default:
      return true;
  }
});

/** The functions that give NaN for NaN alone. */
export const KEEPS_NUMBERS = new Set(["abs", "floor", "rint", "float32", "exp", "sigmoid"]);

/** True only where it is certain. */
export const isAlwaysFinite: (node: Node) => boolean = perNode((node) => {
  const values = possibleValues(node);
  if (values) return values.every(Number.isFinite);
  switch (node.kind) {
    case "trees":
      return leavesOf(node.trees).every(({ value }) => value.every(Number.isFinite));
    case "terms":
      return true;
    case "list":
      return node.name === "size";
    case "arithmetic": {
      // Weighted counts stay finite: no row has tokens enough to overflow them.
      const isModest = (value: number): boolean => Math.abs(value) < 1e100;
      const [scaled, factors] = [node.inputs[0], possibleValues(node.inputs[1])];
      const isCount = (scaled.kind === "concat" ? scaled.inputs : [scaled]).every(
        (part) => part.kind === "terms" || possibleValues(part)?.every(isModest),
      );
      return node.operator === "multiply" && isCount && !!factors?.every(isModest);
    }
    case "choose":
      return node.inputs.slice(1).every(isAlwaysFinite);
    case "concat":
    case "pick":
      return node.inputs.every(isAlwaysFinite);
    default:
      return false;
  }
});

/** True where every value that is not NaN is certain to be a whole number. */
export const isWhole: (node: Node) => boolean = fromInputsUp((node) => {
  const values = possibleValues(node);
  if (values) return values.every((value) => Number.isNaN(value) || Number.isInteger(value));
  if (node.kind === "input") return isIntegral(node.dataType) || node.dataType.kind === "date";
  if (node.kind === "pick") return isWhole(node.inputs[0]);
  if (node.kind === "math") return node.name === "floor" || node.name === "rint";
  if (node.kind === "call") return node.isWhole ?? false;
  if (node.kind === "list") return node.name !== "item" || isIntegral(node.dataType);
  if (node.kind === "text" || node.kind === "terms") return node.name !== "parse";
  if (node.kind === "arithmetic") {
    return node.operator !== "divide" && !isPower(node.operator) && node.inputs.every(isWhole);
  }
  return node.kind === "choose" && node.inputs.slice(1).every(isWhole);
});

const INTEGRAL_LIMITS: Readonly<Record<string, number>> = {
  byte: 2 ** 7,
  short: 2 ** 15,
  integer: 2 ** 31,
  date: 2 ** 31,
};

/** A size that no number of the node exceeds. It is Infinity where nothing is known. */
export const largestSize: (node: Node) => number = fromInputsUp((node) => {
  const sizes = possibleValues(node)?.map((value) => Math.abs(value) || 0);
  if (sizes) return sizes.reduce((most, size) => Math.max(most, size), 0);
  if (node.kind === "input") return INTEGRAL_LIMITS[node.dataType.kind] ?? Infinity;
  if (node.kind === "list")
    return node.name === "item" ? (INTEGRAL_LIMITS[node.dataType.kind] ?? Infinity) : 2 ** 31;
  if (node.kind === "choose") return Math.max(...node.inputs.slice(1).map(largestSize));
  if (node.kind === "text" || node.kind === "terms")
    return node.name === "parse" ? Infinity : 2 ** 31;
  if (node.kind === "math") {
    return ["abs", "floor", "rint"].includes(node.name)
      ? largestSize(node.inputs[0]) + 1
      : Infinity;
  }
  if (node.kind !== "arithmetic" || isPower(node.operator)) return Infinity;
  const [[a, b], divisor] = [node.inputs.map(largestSize), node.inputs[1]];
  if (node.operator === "divide") return divisor.kind === "constant" && b > 0 ? a / b : Infinity;
  if (node.operator === "remainder") return Math.min(a, b);
  return node.operator === "multiply" ? a * b || 0 : a + b;
});

/** Whether a flag is certain to hold wherever a value is NaN. */
function impliedByNaN(flag: Node, value: Node): boolean {
  if (flag.kind === "test") return flag.test === "nan" && flag.inputs[0] === value;
  const isEither = flag.kind === "logic" && flag.operator === "or";
  return isEither && flag.inputs.some((input) => impliedByNaN(input, value));
}

function unionOf(nodes: readonly Node[]): readonly number[] | undefined {
  const each = nodes.map(possibleValues);
  return each.every((values) => values !== undefined) ? distinct(each.flat()) : undefined;
}

function distinct(values: Iterable<number>): number[] {
  return [...new Set(values)];
}

/** 0, 1, ... up to but not including `length`. */
export function upTo(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** The scalars and vectors that a vector is joined from. */
export function partsOf(vector: Node): readonly Node[] {
  return vector.kind === "concat" ? vector.inputs : [vector];
}

export function isSparseTest(node: Node): boolean {
  return node.kind === "test" && node.test === "sparse";
}
