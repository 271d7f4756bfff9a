import { type Datum, floorDivide, floorModulo, isWhole, type Node, ops } from "@pipeport/plan";
import { type DataType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { asDecimal, besideDecimal, typeOfAll } from "../coercion.js";
import { type Context, failsIf, type Session } from "../context.js";
import { MAY_CATCH } from "../order.js";
import { inRange, withOneZero, wrapped } from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, sizeOf } from "../rows/whole-numbers.js";
import {
  intervalProduct,
  isInterval,
  negatedInterval,
  scaledInterval,
  timeSum,
} from "../time/intervals.js";
import type { Lowering, Operands, Overload } from "../tree.js";
import { isFloating, isNullType, misplaced } from "../types.js";
import {
  anyMissing,
  chosen,
  known,
  nullable,
  unless,
  type Value,
  type Values,
  valued,
} from "../value.js";
import { anyWide, isWide, reaches, roughRows, withExactFallback } from "../wide.js";
import {
  combiningDecimals,
  decimalRemainder,
  dividingDecimals,
  EXACT,
  type Operator,
  remainderType,
  wholeQuotient,
} from "./decimals.js";
import { type Builtin, type FunctionTable, generic, same, tried } from "./function.js";

const add = generic(2, 2, (operands, session) => {
  const [a, b] = operands.map(({ type }) => type);
  return timeSum(a, b, 1, session) ?? combining("add", operands, session);
});
const subtract = generic(2, 2, (operands, session) => {
  const [a, b] = operands.map(({ type }) => type);
  return timeSum(a, b, -1, session) ?? combining("subtract", operands, session);
});
const multiply = generic(2, 2, (operands, session) => {
  const [a, b] = operands.map(({ type }) => type);
  return intervalProduct(a, b) ?? combining("multiply", operands, session);
});
const divide = generic(2, 2, (operands, session) => {
  const [a, b] = operands.map(({ type }) => type);
  return scaledInterval(a, b, true) ?? dividing(quotient(operands, session), session);
});
const remainder = remaining(false);

export const ARITHMETIC = {
  "+": add,
  "-": subtract,
  "*": multiply,
  "/": divide,
  "%": remainder,
  mod: remainder,
  pmod: remaining(true),
  div: generic(2, 2, (operands, session) => {
    const takes = numberTypes(operands, session);
    if (isFloating(takes[0])) throw misplaced(takes[0], "a whole number or a decimal");
    const lower: Lowering = ([a, b], context) =>
      wholeQuotient(a, divisorOf(a, b, context), context);
    return dividing({ takes, gives: types.long, lower }, session);
  }),
  try_add: triedOnNumbers(add),
  try_subtract: triedOnNumbers(subtract),
  try_multiply: triedOnNumbers(multiply),
  try_divide: triedOnNumbers(divide),
  try_mod: triedOnNumbers(remainder),
  negative: signed(
    (x, type) => (isFloating(type) ? ops.negate(x) : ops.subtract(0, x)),
    (x) => -x,
    negatedInterval,
  ),
  positive: signed(same, same, same),
  abs: signed(
    (x) => ops.math("abs", x),
    sizeOf,
    (interval, context) =>
      chosen(ops.less(interval.value, 0), negatedInterval(interval, context), interval),
  ),
} satisfies FunctionTable;

/** The one type in which the operands meet, though each decimal keeps its own digits. */
export function numberTypes(operands: Operands, session: Session): DataType[] {
  const common = typeOfAll(operands, "arithmetic", session);
  const type = isNullType(common) || common.kind === "string" ? types.double : common;
  if (!isNumeric(type)) throw misplaced(type, "a number");
  return operands.map((operand) =>
    type.kind === "decimal" && !isNullType(operand.type)
      ? asDecimal(besideDecimal(operand, session))
      : type,
  );
}

/** Spark evaluates the divisor first, and not the dividend where that makes the result null. */
function dividing(overload: Overload, { ansi }: Pick<Session, "ansi">): Overload {
  const goesOn = ([{ value, missing }]: Values): Node =>
    ops.not(ops.or(missing, ansi ? ops.FALSE : ops.equal(value, 0)));
  return { ...overload, order: { isReversed: true, goesOn } };
}

/** Of two numbers only the operation itself is tried, and of anything else the operands are too. */
function triedOnNumbers(operator: Builtin): Builtin {
  return generic(2, 2, (operands, typing) => {
    const areNumbers = operands.every(({ type }) => isNumeric(type));
    const isPlain = operands.every(({ type }) => isNumeric(type) || type.kind === "string");
    const own = tried(operator).overload(operands, { ...typing, ansi: typing.ansi || !isPlain });
    if (areNumbers) return own.order?.isReversed ? dividing(own, { ansi: false }) : own;
    return { ...own, triesCasts: typing.ansi || !isPlain, order: MAY_CATCH };
  });
}

function combining(operator: Operator, operands: Operands, session: Session): Overload {
  const takes = numberTypes(operands, session);
  const [x, y] = takes;
  if (x.kind === "decimal") return { takes, ...combiningDecimals(operator, x, asDecimal(y)) };
  return { takes, gives: x, lower: ([a, b], context) => combined(operator, a, b, context) };
}

function combined(operator: Operator, a: Value, b: Value, context: Context): Value {
  const { type } = a;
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
  const upper = floorModulo(ops.multiply(a, floorDivide(b, 2 ** 16)), 2 ** 16);
  const high = ops.multiply(upper, 2 ** 16);
  return ops.add(high, ops.multiply(a, floorModulo(b, 2 ** 16)));
}

export function inType(node: Node, type: DataType): Node {
  return type.kind === "float" ? ops.math("float32", node) : node;
}

/** The divisor, made null in each row in which the division gives null. */
function divisorOf(a: Value, b: Value, context: Context): Value {
  const isByZero = ops.equal(b.value, 0);
  failsIf(context, ops.and(isByZero, ops.not(a.missing)), "divides by zero");
  return unless(context.ansi ? ops.FALSE : isByZero, b);
}

function quotient(operands: Operands, session: Session): Overload {
  const takes = numberTypes(operands, session);
  const [x, y] = takes;
  if (x.kind === "decimal" && !isNullType(operands[0].type)) {
    const { gives, lower } = dividingDecimals(x, asDecimal(y));
    return {
      takes,
      gives,
      lower: ([a, b], context) => lower([a, divisorOf(a, b, context)], context, []),
    };
  }
  // Two numbers are each made a double at once, but a text is first read as the other's type.
  const areNumbers = operands.every(({ type }) => type.kind !== "string");
  return {
    takes: areNumbers ? [types.double, types.double] : takes,
    gives: types.double,
    lower(values, context) {
      const [a, b] = values.map((value) => cast(value, types.double, context));
      const missing = anyMissing([a, divisorOf(a, b, context)]);
      return nullable(types.double, ops.divide(a.value, b.value), missing);
    },
  };
}

function remaining(isPositive: boolean): Builtin {
  return generic(2, 2, (operands, session) => {
    const takes = numberTypes(operands, session);
    const [x, y] = takes;
    const gives = x.kind === "decimal" ? remainderType(x, asDecimal(y)) : x;
    const remainderOf = x.kind === "decimal" ? decimalRemainder : plainRemainder;
    const lower: Lowering = ([a, b], context) =>
      remainderOf(a, divisorOf(a, b, context), isPositive, context);
    return dividing({ takes, gives, lower }, session);
  });
}

function plainRemainder(a: Value, b: Value, isPositive: boolean, context: Context): Value {
  const { type } = a;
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
): Builtin {
  const lower: Lowering = ([given], context) => {
    const { type, value, missing } = given;
    if (isInterval(type)) return changeInterval(given, context);
    const result = change(value, type);
    const isLost = type.kind === "long" ? ops.atMost(value, -(2 ** 63)) : ops.FALSE;
    return withExactFallback(
      context,
      { rows: isWide(given), isLost },
      (plain) => valued(type, isIntegral(type) ? inRange(result, type, plain) : result, missing),
      (exact) =>
        rowWise([given], type, exact, ([x]) =>
          type.kind === "long"
            ? inIntegral(changeWhole(bigOf(x)), type, exact)
            : changeWhole(bigOf(x)),
        ),
    );
  };
  return generic(1, 1, (operands, session) => {
    const [gives] = isInterval(operands[0].type)
      ? [operands[0].type]
      : numberTypes(operands, session);
    return { takes: [gives], gives, lower };
  });
}
