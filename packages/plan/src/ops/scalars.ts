import { checkLimit, quote } from "@pipeport/errors";
import type { DataType } from "@pipeport/table";
import { valueTypeOf } from "../evaluator/datum.js";
import { isWhole, KEEPS_NUMBERS, mayBeNaN, perNode } from "../nodes/facts.js";
import type { ArithmeticOperator, Comparison, MathFunction } from "../nodes/functions.js";
import type { LookUpTable, Node, Operation, Scalar, ValueType } from "../nodes/node.js";
import { constantNode, isConstant, make } from "./fold.js";

/** A node, or a plain value that stands for a constant. */
export type Operand = Node | number | string | null | readonly number[] | Float64Array;

export const TRUE: Node = constantNode("flag", 1);
export const FALSE: Node = constantNode("flag", 0);

export function constant(operand: Operand): Node {
  if (typeof operand === "number") return constantNode("number", operand);
  if (typeof operand === "string" || operand === null) return constantNode("text", operand);
  return "kind" in operand ? operand : constantNode("number", Float64Array.from(operand));
}

export function input(name: string, dataType: DataType): Node {
  const width = dataType.kind === "vector" ? dataType.size : undefined;
  checkLimit("vector", width ?? 0, `The column ${quote(name)}`);
  const type = valueTypeOf(dataType);
  return { kind: "input", name, dataType, type, width, inputs: [] };
}

/** Whether a node is the scalar constant `value`. */
export function is(node: Node, value: number | string | null): boolean {
  return isConstant(node) && Object.is(node.value, value);
}

/** An operation on each slot, in which a scalar stands for every slot. */
function slotwise(operation: Operation, type: ValueType, inputs: readonly Node[]): Node {
  const width = inputs.find((input) => input.width !== undefined)?.width;
  const other = inputs.find((input) => (input.width ?? width) !== width);
  if (other) throw new Error(`${operation.kind} of widths ${width} and ${other.width}`);
  return make(operation, type, width, inputs);
}

export function math(name: MathFunction, x: Operand): Node {
  const node = constant(x);
  if ((name === "floor" || name === "rint") && isWhole(node)) return node;
  if (name === "float32" && node.kind === "math" && node.name === name) return node;
  return slotwise({ kind: "math", name }, "number", [node]);
}

/** Rounds to a float after each addend. */
export function floatSum(start: Node, addends: readonly Node[]): Node {
  return addends.reduce((sum, addend) => math("float32", add(sum, addend)), start);
}

export function arithmetic(operator: ArithmeticOperator, a: Operand, b: Operand): Node {
  const [left, right] = [constant(a), constant(b)];
  const neutral = operator === "add" || operator === "subtract" ? 0 : 1;
  if (is(right, neutral) && operator !== "remainder") return left;
  if ((operator === "add" || operator === "multiply") && is(left, neutral)) return right;
  return slotwise({ kind: "arithmetic", operator }, "number", [left, right]);
}

export const add = (a: Operand, b: Operand): Node => arithmetic("add", a, b);
export const subtract = (a: Operand, b: Operand): Node => arithmetic("subtract", a, b);
export const multiply = (a: Operand, b: Operand): Node => arithmetic("multiply", a, b);
export const divide = (a: Operand, b: Operand): Node => arithmetic("divide", a, b);
export const power = (a: Operand, b: Operand): Node => arithmetic("power", a, b);
export const remainder = (a: Operand, b: Operand): Node => arithmetic("remainder", a, b);
export const negate = (x: Operand): Node => multiply(x, -1);

/** Rounds towards zero, as a cast to an integer does. */
export function truncate(x: Node): Node {
  if (isWhole(x)) return x;
  const size = math("floor", math("abs", x));
  return choose(less(x, 0), subtract(0, size), size);
}

/** The remainder that is never negative, for a divisor above 0. */
export function modulo(x: Node, divisor: number): Node {
  const rest = remainder(x, divisor);
  return choose(less(rest, 0), add(rest, divisor), rest);
}

/** NaN stays NaN. */
export function clamp(x: Node, lowest: number, highest: number): Node {
  const raised = lowest === -Infinity ? x : choose(less(x, lowest), lowest, x);
  return highest === Infinity ? raised : choose(greater(x, highest), highest, raised);
}

export function compare(operator: Comparison, a: Operand, b: Operand): Node {
  const [left, right] = [constant(a), constant(b)];
  if (operator === "equal" && left.kind === "choose" && isConstant(right)) {
    // A boolean column is a choice between constants, and testing it gives the flag back.
    const [condition, then, otherwise] = left.inputs;
    if (left.width === undefined && isConstant(then) && isChoiceOfConstants(otherwise)) {
      return choose(condition, equal(then, right), equal(otherwise, right));
    }
  }
  return slotwise({ kind: "compare", operator }, "flag", [left, right]);
}

function isChoiceOfConstants(node: Node): boolean {
  return isConstant(node) || (node.kind === "choose" && node.inputs.slice(1).every(isConstant));
}

export const equal = (a: Operand, b: Operand): Node => compare("equal", a, b);
export const less = (a: Operand, b: Operand): Node => compare("less", a, b);
export const atMost = (a: Operand, b: Operand): Node => compare("lessOrEqual", a, b);
export const greater = (a: Operand, b: Operand): Node => less(b, a);
export const atLeast = (a: Operand, b: Operand): Node => atMost(b, a);

export const isNotANumber: (x: Node) => Node = perNode((x) => {
  if (x.kind === "math" && KEEPS_NUMBERS.has(x.name)) return isNotANumber(x.inputs[0]);
  if (x.kind === "choose" && x.width === undefined && mayBeNaN(x)) {
    const [condition, then, otherwise] = x.inputs;
    if (isChoiceOfConstants(then) || isChoiceOfConstants(otherwise)) {
      return choose(condition, isNotANumber(then), isNotANumber(otherwise));
    }
  }
  if (mayBeNaN(x)) return slotwise({ kind: "test", test: "nan" }, "flag", [x]);
  return x.width === undefined ? FALSE : constantNode("flag", new Float64Array(x.width));
});

export function isNotFinite(x: Node): Node {
  return or(isNotANumber(x), greater(math("abs", x), Number.MAX_VALUE));
}

/** True for NaN too. Unlike `not(equal(x, 0))`, it leaves a sparse vector sparse. */
export function isNonZero(x: Node): Node {
  return or(less(x, 0), greater(x, 0), isNotANumber(x));
}

/** Takes an input or text: other nodes have no null of their own. */
export const isNull: (x: Node) => Node = perNode((x) => {
  const [first, ...others] = x.inputs;
  if (x.kind === "lookUp")
    return lookUp(x, { keys: [], values: [], otherwise: 0, missing: 1 }, "flag");
  if (x.kind === "choose") return choose(first, isNull(others[0]), isNull(others[1]));
  if (x.kind === "text") return or(...x.inputs.map(isBlank));
  return make({ kind: "test", test: "null" }, "flag", undefined, [x]);
});

/** Whether a text is null, or a number NaN. */
export function isBlank(x: Node): Node {
  return x.type === "number" ? isNotANumber(x) : isNull(x);
}

export const isSizeMismatch: (vector: Node) => Node = perNode((vector) =>
  make({ kind: "test", test: "sizeMismatch" }, "flag", undefined, [vector]),
);

export const isSparse: (vector: Node) => Node = perNode((vector) =>
  make({ kind: "test", test: "sparse" }, "flag", undefined, [vector]),
);

export const not: (flag: Node) => Node = perNode((flag) =>
  flag.kind === "logic" && flag.operator === "not"
    ? flag.inputs[0]
    : slotwise({ kind: "logic", operator: "not" }, "flag", [flag]),
);

export const and = (...flags: readonly Node[]): Node => junction("and", flags);
export const or = (...flags: readonly Node[]): Node => junction("or", flags);
/** As `or`, for more flags than a call can have arguments. */
export const anyOf = (flags: readonly Node[]): Node => junction("or", flags);

function junction(operator: "and" | "or", flags: readonly Node[]): Node {
  const [neutral, decisive] = operator === "and" ? [1, 0] : [0, 1];
  if (flags.every((flag) => is(flag, neutral))) return constantNode("flag", neutral);
  const flat = flags.flatMap((flag) =>
    flag.kind === "logic" && flag.operator === operator ? flag.inputs : flag,
  );
  const isNeutral = (flag: Node): boolean =>
    is(flag, neutral) ||
    (isConstant(flag) &&
      flag.value instanceof Float64Array &&
      flag.value.every((slot) => slot === neutral) &&
      flat.some((other) => other.width !== undefined && !isConstant(other)));
  const distinct = new Set(flat);
  const open = [...distinct].filter((flag) => !isNeutral(flag));
  const isScalar = open.every(({ width }) => width === undefined);
  const decides = (flag: Node): boolean =>
    is(flag, decisive) ||
    (flag.kind === "logic" && flag.operator === "not" && distinct.has(flag.inputs[0]));
  if (isScalar && open.some(decides)) return constantNode("flag", decisive);
  if (open.length < 2) return open[0] ?? constantNode("flag", neutral);
  return slotwise({ kind: "logic", operator }, "flag", open);
}

export function choose(condition: Node, a: Operand, b: Operand): Node {
  const [then, otherwise] = [constant(a), constant(b)];
  if (then.type === "flag") {
    if (then === otherwise && condition.width === undefined) return then;
    if (is(then, 1)) return or(condition, otherwise);
    if (is(otherwise, 1)) return or(not(condition), then);
    return or(and(condition, then), and(not(condition), otherwise));
  }
  if (condition.kind === "logic" && condition.operator === "not") {
    return choose(condition.inputs[0], otherwise, then);
  }
  if (otherwise.kind === "choose" && otherwise.inputs[0] === condition) {
    return choose(condition, then, otherwise.inputs[2]);
  }
  const width = condition.width ?? then.width ?? otherwise.width;
  const settled = settledBranch(condition, then, otherwise);
  if (settled && settled.width === width) return settled;
  return slotwise({ kind: "choose" }, then.type, [condition, then, otherwise]);
}

function settledBranch(condition: Node, then: Node, otherwise: Node): Node | undefined {
  if (then === otherwise) return then;
  if (isConstant(condition)) {
    const flags = condition.value instanceof Float64Array ? condition.value : [condition.value];
    if (flags.every((flag) => flag === 1)) return then;
    return flags.every((flag) => flag === 0) ? otherwise : undefined;
  }
  const isOwnNull =
    condition.kind === "test" &&
    (condition.test === "nan" || (condition.test === "null" && otherwise.width === undefined)) &&
    condition.inputs[0] === otherwise;
  if (isOwnNull && (is(then, Number.NaN) || is(then, null))) return otherwise;
  const same = isConstant(then) && !(then.value instanceof Float64Array) && !then.exact;
  return same && is(otherwise, then.value) && !("exact" in otherwise && otherwise.exact)
    ? then
    : undefined;
}

/** 1 where the flag holds, and 0 elsewhere. */
export function indicator(flag: Node): Node {
  return choose(flag, 1, 0);
}

/** `missing` defaults to `otherwise`. */
export function lookUp(
  key: Node,
  table: Omit<LookUpTable, "missing"> & Partial<LookUpTable>,
  type: ValueType = typeof table.otherwise === "number" ? "number" : "text",
): Node {
  const { keys, values, otherwise, missing = otherwise } = table;
  if (key.kind === "lookUp" && key.type === "text") {
    const positions = new Map(keys.map((each, at) => [each, at]));
    const find = (inner: Scalar): Scalar => {
      const position = inner === null ? undefined : positions.get(inner);
      return position !== undefined ? values[position] : inner === null ? missing : otherwise;
    };
    const [unseen, absent] = [key.otherwise, key.missing].map(find);
    const joined = {
      keys: key.keys,
      values: key.values.map(find),
      otherwise: unseen,
      missing: absent,
    };
    return lookUp(key.inputs[0], joined, type);
  }
  // A boolean is 0 or 1, and a file has no word for any other key.
  const isTruth = (_: unknown, at: number): boolean => keys[at] === 0 || keys[at] === 1;
  if (key.kind === "input" && key.dataType.kind === "boolean" && !keys.every(isTruth))
    return lookUp(
      key,
      { ...table, keys: keys.filter(isTruth), values: values.filter(isTruth) },
      type,
    );
  const isSame = (value: Scalar): boolean => Object.is(value, otherwise);
  if (isSame(missing) && values.every(isSame)) return constantNode(type, otherwise);
  return make({ kind: "lookUp", keys, values, otherwise, missing }, type, undefined, [key]);
}

/** The position of a key among `keys`, or `otherwise`. */
export function indexOf(key: Node, keys: LookUpTable["keys"], otherwise: number): Node {
  return lookUp(key, { keys, values: keys.map((_, index) => index), otherwise });
}

export function isIn(key: Node, members: LookUpTable["keys"]): Node {
  const keys = [...new Set(members)];
  if (keys.length < 2) return keys.length === 0 ? FALSE : equal(key, keys[0]);
  return lookUp(key, { keys, values: keys.map(() => 1), otherwise: 0 }, "flag");
}

export function bucket(x: Node, bounds: readonly number[]): Node {
  return make({ kind: "bucket", bounds }, "number", undefined, [x]);
}
