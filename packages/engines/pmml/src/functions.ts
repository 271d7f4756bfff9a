import {
  type ArithmeticOperator,
  isConstant,
  type MathFunction,
  type Node,
  ops,
} from "@pipeport/plan";
import { Fault } from "./faults.js";
import { isBefore, isUnordered, isUpTo } from "./order.js";
import { median } from "./ranking.js";
import {
  cast,
  derived,
  isMissing,
  missingOf,
  numeric,
  type PmmlType,
  type Value,
} from "./value.js";

/** One of PMML's built-in functions. */
export interface BuiltIn {
  readonly least: number;
  readonly most?: number;
  /** `user` names the function in a fault. */
  build(operands: readonly Value[], user: string): Value;
  mayBeUndefined?(operands: readonly Value[]): boolean;
}

const MANY = Infinity;

export const BUILT_INS: Readonly<Record<string, BuiltIn>> = {
  "+": arithmetic("add"),
  "-": arithmetic("subtract"),
  "*": arithmetic("multiply"),
  "/": arithmetic("divide"),
  pow: arithmetic("power"),
  abs: unary((x) => ops.math("abs", x)),
  rint: unary((x) => ops.math("rint", x), "double"),
  floor: unary((x) => ops.math("floor", x), "integer"),
  ceil: unary((x) => ops.subtract(0, ops.math("floor", ops.negate(x))), "integer"),
  round: unary((x) => ops.math("floor", ops.add(x, 0.5)), "integer"),
  exp: unary((x) => ops.math("exp", x), "double"),
  sqrt: partial("sqrt"),
  ln: partial("log"),
  log10: partial("log10"),
  ln1p: partial("log1p"),
  expm1: partial("expm1"),
  sin: partial("sin"),
  cos: partial("cos"),
  tan: partial("tan"),
  asin: partial("asin"),
  acos: partial("acos"),
  atan: partial("atan"),
  sinh: partial("sinh"),
  cosh: partial("cosh"),
  tanh: partial("tanh"),
  modulo: {
    least: 2,
    mayBeUndefined: () => true,
    build(operands, user) {
      const [a, b] = operands.map((operand) => numeric(operand, user));
      const rest = ops.subtract(a, ops.multiply(ops.math("floor", ops.divide(a, b)), b));
      return derived(rest, widest(operands), operands);
    },
  },
  threshold: {
    least: 2,
    build: ([a, b], user) => ({
      ...test([a, b], ops.greater(numeric(a, user), numeric(b, user))),
      type: "integer",
    }),
  },
  sum: aggregate(0, (present) => ops.sum(present)),
  avg: aggregate(0, (present, count) => ops.divide(ops.sum(present), count), "double"),
  min: aggregate(Infinity, (present) => ops.reduce("min", present)),
  max: aggregate(-Infinity, (present) => ops.reduce("max", present)),
  product: aggregate(1, (present) => ops.slotsOf(present).reduce(ops.multiply)),
  median: aggregate(0, (present, _, counted) => median(ops.slotsOf(present), counted), "double"),
  equal: comparison((a, b) => ops.equal(a.node, b.node)),
  notEqual: comparison((a, b) => ops.not(ops.equal(a.node, b.node))),
  lessThan: ordering(isBefore),
  lessOrEqual: ordering(isUpTo),
  greaterThan: ordering((a, b) => isBefore(b, a)),
  greaterOrEqual: ordering((a, b) => isUpTo(b, a)),
  and: junction(0),
  or: junction(1),
  not: { least: 1, build: ([a]) => test([a], ops.equal(a.node, 0)) },
  isMissing: { least: 1, build: ([a]) => boolean(isMissing(a), [a]) },
  isNotMissing: { least: 1, build: ([a]) => boolean(ops.not(isMissing(a)), [a]) },
  isValid: {
    least: 1,
    build: ([a]) => boolean(ops.not(ops.or(isMissing(a), a.isUnaccepted ?? ops.FALSE)), [a]),
  },
  isNotValid: { least: 1, build: ([a]) => boolean(a.isUnaccepted ?? ops.FALSE, [a]) },
  isIn: membership(false),
  isNotIn: membership(true),
  if: { least: 2, most: 3, build: choose },
};

/** The type in which PMML computes with these operands. */
function widest(operands: readonly Value[]): PmmlType {
  const has = (type: PmmlType): boolean => operands.some((operand) => operand.type === type);
  if (has("string") || operands.every(({ type }) => type === operands[0].type))
    return operands[0].type;
  return has("double") ? "double" : has("float") ? "float" : "integer";
}

function inType(node: Node, type: PmmlType): Node {
  return type === "float" ? ops.math("float32", node) : node;
}

function arithmetic(operator: ArithmeticOperator): BuiltIn {
  const isTame = ({ node }: Value): boolean =>
    isConstant(node) && Number.isFinite(node.value) && node.value !== 0;
  return {
    least: 2,
    mayBeUndefined: (operands) => operator === "power" || !operands.some(isTame),
    build(operands, user) {
      const [a, b] = operands.map((operand) => numeric(operand, user));
      const type = widest(operands) === "boolean" ? "integer" : widest(operands);
      const result = ops.arithmetic(operator, a, b);
      if (operator === "power") {
        const isAbsent = ops.or(...operands.map(isMissing));
        return derived(inType(ops.choose(isAbsent, Number.NaN, result), type), type, operands);
      }
      if (operator !== "divide" || type !== "integer")
        return derived(inType(result, type), type, operands);
      return derived(ops.choose(ops.equal(b, 0), Number.NaN, ops.truncate(result)), type, operands);
    },
  };
}

function unary(build: (x: Node) => Node, result?: PmmlType): BuiltIn {
  return {
    least: 1,
    build([operand], user) {
      const type =
        result === "double" && operand.type === "float" ? "float" : (result ?? operand.type);
      return derived(inType(build(numeric(operand, user)), type), type, [operand]);
    },
  };
}

function partial(name: MathFunction): BuiltIn {
  return { ...unary((x) => ops.math(name, x), "double"), mayBeUndefined: () => true };
}

/** Passes over missing operands, which `neutral` stands in for. */
function aggregate(
  neutral: number,
  build: (present: Node, count: Node, counted: readonly Node[]) => Node,
  result?: PmmlType,
): BuiltIn {
  return {
    least: 1,
    most: MANY,
    build(operands, user) {
      const gaps = operands.map(isMissing);
      const present = ops.concat(
        operands.map((at, slot) => ops.choose(gaps[slot], neutral, numeric(at, user))),
      );
      const counted = gaps.map((gap) => ops.choose(gap, 0, 1));
      const count = ops.sum(ops.concat(counted));
      const type = result ?? widest(operands);
      const node = ops.choose(ops.and(...gaps), Number.NaN, build(present, count, counted));
      return derived(inType(node, type), type, operands);
    },
  };
}

export function boolean(flag: Node, operands: readonly Value[]): Value {
  return derived(ops.indicator(flag), "boolean", operands);
}

/** A boolean that is missing where any operand is. */
export function test(operands: readonly Value[], flag: Node): Value {
  const node = ops.choose(ops.or(...operands.map(isMissing)), Number.NaN, ops.indicator(flag));
  return derived(node, "boolean", operands);
}

/** A constant takes the type of what it is compared with. */
function alike(a: Value, b: Value, user: string): [Value, Value] {
  if ((a.type === "string") === (b.type === "string")) return [a, b];
  if (isConstant(b.node)) return [a, cast(b, a.type)];
  if (isConstant(a.node)) return [cast(a, b.type), b];
  throw new Fault(`${user} is given a ${a.type} and a ${b.type}`);
}

/** What a float is compared with becomes a float. So does an untyped constant that comes first. */
function comparable(left: Value, right: Value, user: string): [Value, Value] {
  const [a, b] = alike(left, right, user);
  if (a.type === "float" && b.type === "double") return [a, cast(b, "float")];
  return a.untyped && b.type === "float" ? [cast(a, "float"), b] : [a, b];
}

function comparison(compare: (a: Value, b: Value) => Node): BuiltIn {
  return {
    least: 2,
    build(operands, user) {
      const [a, b] = comparable(operands[0], operands[1], user);
      return test([a, b], compare(a, b));
    },
  };
}

function ordering(compare: (a: Value, b: Value) => Node): BuiltIn {
  return {
    least: 2,
    build(operands, user) {
      const [a, b] = comparable(operands[0], operands[1], user);
      const value = test([a, b], compare(a, b));
      return derived(value.node, value.type, [value, { invalid: isUnordered(a, b) }]);
    },
  };
}

/** `decisive` is the value of an operand that settles the result, whatever is missing. */
function junction(decisive: 0 | 1): BuiltIn {
  return {
    least: 1,
    most: MANY,
    build(operands, user) {
      const stranger = operands.find(({ type }) => type !== "boolean");
      if (stranger) throw new Fault(`${user} needs booleans, and is given a ${stranger.type}`);
      const isSettled = ops.or(...operands.map(({ node }) => ops.equal(node, decisive)));
      const rest = ops.choose(ops.or(...operands.map(isMissing)), Number.NaN, 1 - decisive);
      return derived(ops.choose(isSettled, decisive, rest), "boolean", operands);
    },
  };
}

function membership(isNegated: boolean): BuiltIn {
  return {
    least: 2,
    most: MANY,
    build([subject, ...listed], user) {
      const members = listed.map((member) => comparable(subject, member, user)[1].node);
      const keys = members.flatMap((member) =>
        isConstant(member) && typeof member.value !== "object" && !Number.isNaN(member.value)
          ? member.value
          : [],
      );
      const others = members.filter((member) => !isConstant(member));
      const isIn = ops.or(
        ops.isIn(subject.node, keys),
        ...others.map((at) => ops.equal(subject.node, at)),
      );
      return boolean(isNegated ? ops.not(isIn) : isIn, [subject, ...listed]);
    },
  };
}

function choose([condition, first, second]: readonly Value[], user: string): Value {
  if (condition.type !== "boolean") throw new Fault(`${user} is given a ${condition.type} to test`);
  const absent = derived(ops.constant(missingOf(first.type)), first.type);
  const [then, otherwise] = alike(first, second ?? absent, user);
  const type = widest([then, otherwise]);
  const [holds, isUnknown] = [ops.equal(condition.node, 1), isMissing(condition)];
  const node = ops.choose(isUnknown, missingOf(type), ops.choose(holds, then.node, otherwise.node));
  const invalid = ops.and(ops.not(isUnknown), ops.choose(holds, then.invalid, otherwise.invalid));
  return derived(node, type, [condition, { invalid }]);
}
