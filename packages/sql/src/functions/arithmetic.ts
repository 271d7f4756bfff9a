import { type Datum, floorDivide, floorModulo, isWhole, type Node, ops } from "@pipeport/plan";
import { type DataType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { asDecimal, typeOfAll, untilNull } from "../coercion.js";
import { inRange, withOneZero, wrapped } from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, sizeOf } from "../rows/whole-numbers.js";
import { isInterval, negatedInterval, scaledInterval, timeSum } from "../time/intervals.js";
import { isFloating, isNullType, isTime, misplaced } from "../types.js";
import {
  anyMissing,
  type Context,
  chosen,
  failsIf,
  holdingFaults,
  known,
  nullable,
  nullOf,
  unless,
  type Value,
  valued,
  within,
} from "../value.js";
import { anyWide, isWide, reaches, roughRows, withExactFallback } from "../wide.js";
import {
  combinedDecimals,
  decimalQuotient,
  decimalRemainder,
  EXACT,
  type Operator,
  wholeQuotient,
} from "./decimals.js";
import {
  applied,
  type FunctionTable,
  type Lowering,
  type SqlFunction,
  strict,
  tried,
} from "./function.js";

const add = turning(
  (a, b) => (isTime(b) && !isTime(a)) || (isInterval(a) && b.kind === "string"),
  ([a, b], context) => timeSum(a, b, 1, context) ?? combined("add", [a, b], context),
);
const subtract = strict(
  2,
  2,
  ([a, b], context) => timeSum(a, b, -1, context) ?? combined("subtract", [a, b], context),
);
const multiply = turning(
  (a, b) => isInterval(b) && !isInterval(a),
  ([a, b], context) =>
    scaledInterval(a, b, false, context) ?? combined("multiply", [a, b], context),
);
const divide = dividing(
  ([a, b], context) => scaledInterval(a, b, true, context) ?? quotient([a, b], context),
);
const remainder = dividing((values, context) => remainderOf(values, context, false));

export const ARITHMETIC: FunctionTable = {
  "+": add,
  "-": subtract,
  "*": multiply,
  "/": divide,
  "%": remainder,
  mod: remainder,
  pmod: dividing((values, context) => remainderOf(values, context, true)),
  div: dividing(integralQuotient),
  try_add: triedOnNumbers(add),
  try_subtract: triedOnNumbers(subtract),
  try_multiply: triedOnNumbers(multiply),
  try_divide: triedOnNumbers(divide, (build) => dividing(build, true)),
  try_mod: triedOnNumbers(remainder, (build) => dividing(build, true)),
  negative: signed(
    (x, type) => (isFloating(type) ? ops.negate(x) : ops.subtract(0, x)),
    (x) => -x,
    negatedInterval,
  ),
  positive: signed(
    (x) => x,
    (x) => x,
    (interval) => interval,
  ),
  abs: signed(
    (x) => ops.math("abs", x),
    sizeOf,
    (interval, context) =>
      chosen(ops.less(interval.value, 0), negatedInterval(interval, context), interval),
  ),
};

/** The operands as numbers of one type, though each decimal keeps its own digits. */
export function numbers(
  values: readonly Value[],
  context: Context,
  order = (all: Value[]) => all,
): Value[] {
  const common = typeOfAll(values, "arithmetic", context);
  const type = isNullType(common) || common.kind === "string" ? types.double : common;
  if (!isNumeric(type)) throw misplaced(type, "a number");
  const converted = untilNull(order([...values]), context, (value, inner) => {
    const keepsDigits = type.kind === "decimal" && !isNullType(value.type);
    if (!keepsDigits) return cast(value, type, inner);
    // Spark 2.3 was the first to count a literal's own digits.
    const counted = context.release.isBefore(2, 3) ? { type: value.type } : value;
    return cast(value, asDecimal(counted), inner);
  });
  return order(converted);
}

/** For some types Spark turns an operator round, and so evaluates its second operand first. */
function turning(isTurned: (a: DataType, b: DataType) => boolean, build: Lowering): SqlFunction {
  return {
    least: 2,
    most: 2,
    build(operands, context) {
      const held = holdingFaults(context);
      let turns = false;
      const noting: Lowering = (values, inner) => {
        turns = isTurned(values[0].type, values[1].type);
        return build(values, inner);
      };
      const result = strict(2, 2, noting).build(operands, held.context);
      if (turns) return strict(2, 2, build).build(operands.toReversed(), context);
      held.report();
      return result;
    },
  };
}

/** Spark evaluates the divisor first, and spares the dividend where that settles it. Not so an interval. */
function dividing(build: Lowering, isTried = false): SqlFunction {
  return {
    least: 2,
    most: 2,
    build(operands, outer) {
      const held = holdingFaults(outer);
      const { context } = held;
      const b = operands[1](context);
      const divisor =
        b.type.kind === "string" && !context.ansi ? cast(b, types.double, context) : b;
      const zeroGivesNull = isNumeric(divisor.type) && (isTried || !context.ansi);
      const isNull = ops.or(
        divisor.missing,
        zeroGivesNull ? ops.equal(divisor.value, 0) : ops.FALSE,
      );
      const a = operands[0](within(context, ops.not(isNull)));
      if (isInterval(a.type) && !isTried) return strict(2, 2, build).build(operands, outer);
      held.report();
      return build([a, b], outer);
    },
  };
}

const fromLast = (values: Value[]): Value[] => values.toReversed();

/**
 * A string is cast as the session says. Of two numbers only the operation itself is tried, and of
 * anything else the operands are too.
 */
function triedOnNumbers(
  operator: SqlFunction,
  inOrder = (build: Lowering) => strict(2, 2, build),
): SqlFunction {
  const isNumber = ({ type }: Value): boolean => isNumeric(type) || type.kind === "string";
  return {
    least: 2,
    most: 2,
    build(operands, context) {
      const held = holdingFaults(context);
      let areNumbers = false;
      const build: Lowering = (values, inner) => {
        areNumbers = values.every(({ type }) => isNumeric(type));
        const given = values.every(isNumber) && !context.ansi ? numbers(values, inner) : values;
        return applied(tried(operator), given, inner);
      };
      const result = inOrder(build).build(operands, held.context);
      if (!areNumbers) return unless(held.rows(), result);
      held.report();
      return result;
    },
  };
}

function combined(operator: Operator, values: readonly Value[], context: Context): Value {
  const [a, b] = numbers(values, context);
  const { type } = a;
  if (type.kind === "decimal") return combinedDecimals(operator, a, b, context);
  const [result, missing] = [ops.arithmetic(operator, a.value, b.value), anyMissing([a, b])];
  if (isFloating(type)) return valued(type, inType(result, type), missing);
  const keepsSign = operator !== "multiply" || [a, b].some((each) => Number(known(each)) > 0);
  const mayLoseBits = operator === "multiply" && type.kind === "integer" && !context.ansi;
  return withExactFallback(
    context,
    { rows: anyWide([a, b, { type, value: result }]) },
    (plain) =>
      valued(
        type,
        mayLoseBits
          ? wrapped(lowBitsOfProduct(a.value, b.value), type)
          : inRange(keepsSign ? result : withOneZero(result), type, plain),
        missing,
      ),
    (exact) =>
      rowWise([a, b], type, exact, ([x, y]) =>
        inIntegral(EXACT[operator](bigOf(x), bigOf(y)), type, exact),
      ),
  );
}

/** A number with the low 32 bits of a product. The product itself can be too large for a double. */
function lowBitsOfProduct(a: Node, b: Node): Node {
  const high = ops.multiply(
    floorModulo(ops.multiply(a, floorDivide(b, 2 ** 16)), 2 ** 16),
    2 ** 16,
  );
  return ops.add(high, ops.multiply(a, floorModulo(b, 2 ** 16)));
}

export function inType(node: Node, type: DataType): Node {
  return type.kind === "float" ? ops.math("float32", node) : node;
}

/** The divisor, made null in each row in which the division gives null. */
function divisorOf([a, b]: readonly Value[], context: Context): Value {
  const isByZero = ops.equal(b.value, 0);
  failsIf(context, ops.and(isByZero, ops.not(a.missing)), "it divides by zero");
  return unless(context.ansi ? ops.FALSE : isByZero, b);
}

function quotient(values: readonly Value[], context: Context): Value {
  if (isNullType(values[0].type) && values[1].type.kind === "decimal") return nullOf(types.double);
  const given = numbers(values, context, fromLast);
  if (given[0].type.kind === "decimal")
    return decimalQuotient(given[0], divisorOf(given, context), context);
  // Two floats, or a float and a whole number, are each made a double at once.
  const own = values.every(({ type }) => isNumeric(type)) ? values : given;
  const [a, b] = own.map((value) => cast(value, types.double, context));
  return nullable(
    types.double,
    ops.divide(a.value, b.value),
    anyMissing([a, divisorOf([a, b], context)]),
  );
}

function integralQuotient(values: readonly Value[], context: Context): Value {
  const [a, given] = numbers(values, context, fromLast);
  if (isFloating(a.type)) throw misplaced(a.type, "a whole number or a decimal");
  return wholeQuotient(a, divisorOf([a, given], context), context);
}

function remainderOf(values: readonly Value[], context: Context, isPositive: boolean): Value {
  const [a, given] = numbers(values, context, fromLast);
  const [{ type }, b] = [a, divisorOf([a, given], context)];
  if (type.kind === "decimal") return decimalRemainder(a, b, isPositive, context);
  const rest = ops.remainder(a.value, b.value);
  const raised = ops.add(rest, b.value);
  // Java adds two bytes or shorts as ints, and two ints as they are.
  const sum = type.kind === "integer" ? wrapped(raised, type) : inType(raised, type);
  const result = isPositive
    ? ops.choose(ops.less(rest, 0), ops.remainder(sum, b.value), rest)
    : rest;
  // PMML has no remainder, and the one that is made for it holds while the quotient is whole
  // and the divisor can be split without overflow.
  const isFar = ops.and(
    ops.or(
      reaches(ops.divide(a.value, b.value), 2 ** 53),
      isWhole(a.value) && isWhole(b.value) ? reaches(a.value, 2 ** 53) : ops.FALSE,
      ops.and(reaches(b.value, 2 ** 996), ops.not(ops.isNotFinite(b.value))),
    ),
    ops.not(ops.isNotFinite(a.value)),
  );
  // Once the divisor goes into the dividend, the last bit of either shows in what is left.
  const isRough = ops.and(roughRows(a.value, b.value), reaches(ops.divide(a.value, b.value), 0.5));
  return withExactFallback(
    context,
    {
      rows: isIntegral(type)
        ? anyWide([a, b, { type, value: isPositive ? raised : b.value }])
        : ops.or(isFar, isRough),
    },
    () => nullable(type, isIntegral(type) ? withOneZero(result) : result, anyMissing([a, b])),
    (exact) =>
      rowWise([a, b], type, exact, ([x, y]): Datum => {
        if (y === 0n) return null;
        if (typeof x === "number" && typeof y === "number") {
          const narrow = type.kind === "float" ? Math.fround : Number;
          return isPositive && x % y < 0 ? narrow((x % y) + y) % y : x % y;
        }
        const left = bigOf(x) % bigOf(y);
        return isPositive && left < 0n ? BigInt.asIntN(64, left + bigOf(y)) % bigOf(y) : left;
      }),
  );
}

function signed(
  change: (x: Node, type: DataType) => Node,
  changeWhole: (x: bigint) => bigint,
  changeInterval: (interval: Value, context: Context) => Value,
): SqlFunction {
  return strict(1, 1, (values, context) => {
    if (isInterval(values[0].type)) return changeInterval(values[0], context);
    const [given] = numbers(values, context);
    const { type, value, missing } = given;
    const result = change(value, type);
    return withExactFallback(
      context,
      {
        rows: isWide(given),
        isLost: type.kind === "long" ? ops.atMost(value, -(2 ** 63)) : ops.FALSE,
      },
      (plain) => valued(type, isIntegral(type) ? inRange(result, type, plain) : result, missing),
      (exact) =>
        rowWise([given], type, exact, ([x]) =>
          type.kind === "long"
            ? inIntegral(changeWhole(bigOf(x)), type, exact)
            : changeWhole(bigOf(x)),
        ),
    );
  });
}
