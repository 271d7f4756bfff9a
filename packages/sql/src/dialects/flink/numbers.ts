/** Flink's arithmetic, and the type in which its numbers meet. */

import { type Node, ops, pow } from "@pipeport/plan";
import { type DataType, isIntegral, isNumeric, types } from "@pipeport/table";
import { cast } from "../../casts/cast.js";
import { decimal } from "../../coercion.js";
import { numbers } from "../../functions/arithmetic.js";
import {
  applied,
  type FunctionTable,
  generic,
  type Operand,
  type SqlFunction,
  typed,
} from "../../functions/function.js";
import { SQL_FUNCTIONS } from "../../functions/index.js";
import { raising } from "../../functions/maths.js";
import { rowWise } from "../../rows/row-wise.js";
import { isFloating } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import {
  anyMissing,
  type Context,
  known,
  nullable,
  throwsIf,
  type Value,
  valued,
} from "../../value.js";
import { isWide, withExactFallback } from "../../wide.js";

const remainder = generic(2, 2, (values, context) => {
  if (values.some(({ type }) => !isIntegral(type))) {
    throw new Unsupported("a remainder of numbers that are not whole");
  }
  const { value, missing } = strictly("%", values, context);
  return valued(values[1].type, value, missing);
});
const ceiling = toWhole((x) => ops.negate(ops.math("floor", ops.negate(x))));

export const NUMBERS: FunctionTable = {
  "+": arithmetic("+"),
  "-": arithmetic("-"),
  "*": arithmetic("*"),
  "/": floatFirst(generic(2, 2, quotient)),
  "%": remainder,
  mod: remainder,
  floor: toWhole((x) => ops.math("floor", x)),
  ceil: ceiling,
  ceiling,
  power: raising("power"),
  pow: raising("power"),
  round: generic(1, 2, rounded),
  // To Flink it is a power, and -Infinity to the power of a half is Infinity.
  sqrt: typed([types.double], ([{ value, missing }]) => {
    const root = ops.choose(ops.equal(value, -Infinity), Infinity, ops.math("sqrt", value));
    return valued(types.double, root, missing);
  }),
  // Unlike Spark's, it tells -0 from 0.
  atan2: typed([types.double, types.double], ([y, x], context) => {
    const own = asSpark("atan2", [y, x], context);
    const isHalfTurn = ops.and(
      ops.equal(y.value, 0),
      ops.or(ops.less(x.value, 0), isNegativeZero(x)),
    );
    return {
      ...own,
      value: ops.choose(isHalfTurn, ops.choose(isNegativeZero(y), -Math.PI, Math.PI), own.value),
    };
  }),
  ln: logarithm((x) => ops.math("log", x)),
  log10: logarithm((x) => ops.math("log10", x)),
  log2: logarithm((x) => ops.divide(ops.math("log", x), Math.LN2)),
  log: typed(
    [types.double, types.double],
    (values) => {
      const [x, base] = values.map(({ value }) => ops.math("log", value)).reverse();
      return nullable(types.double, base ? ops.divide(x, base) : x, anyMissing(values));
    },
    { least: 1 },
  ),
};

/** To the planner a FLOAT is as wide as a DOUBLE, so whichever comes first gives its type. */
export function floatFirst(own: SqlFunction): SqlFunction {
  return {
    ...own,
    build(operands, context) {
      let first: DataType | undefined;
      const narrowed = operands.map(
        (operand): Operand =>
          Object.assign((inner: Context, hint?: DataType) => {
            const value = operand(inner, hint);
            if (value.type.kind === "decimal") first = types.double;
            if (isFloating(value.type)) first ??= value.type;
            const isNarrowed = first?.kind === "float" && value.type.kind === "double";
            return isNarrowed ? cast(value, types.float, inner) : value;
          }, operand),
      );
      return own.build(narrowed, context);
    },
  };
}

/** The largest long, to which Java holds a double, is itself no double. */
export function castNumber(given: Value, to: DataType, context: Context): Value {
  if (!isFloating(given.type) || to.kind !== "long") return cast(given, to, context);
  const plain = cast(given, to, context);
  const largest = 2n ** 63n - 1n;
  return withExactFallback(
    context,
    { rows: isWide(plain), isLost: ops.FALSE },
    () => plain,
    (exact) =>
      rowWise([{ ...plain, type: types.double }], to, exact, ([x]) =>
        Number(x) < 2 ** 63 ? BigInt(Number(x)) : largest,
      ),
  );
}

export function asSpark(name: string, values: readonly Value[], context: Context): Value {
  return applied(SQL_FUNCTIONS[name], values, context);
}

/** As Spark in ANSI mode, which throws on a division by zero. */
function strictly(name: string, values: readonly Value[], context: Context): Value {
  return asSpark(name, values, { ...context, ansi: true });
}

/** Both operands are computed, even where the first is null. */
function arithmetic(name: string): SqlFunction {
  return floatFirst(
    generic(2, 2, (values, context) => asSpark(name, besideDecimals(values), context)),
  );
}

function rounded(values: readonly Value[], context: Context): Value {
  const [given, digits] = values;
  const { type, value, missing } = given;
  if (isFloating(type)) {
    const isEndless = ops.and(ops.isNotFinite(value), ops.not(missing));
    throwsIf(context, isEndless, "it rounds NaN or infinity");
  }
  const isKept = type.kind === "decimal" && Number(digits ? known(digits) : 0) >= type.scale;
  return isKept ? given : asSpark("round", values, context);
}

/** Whole numbers give a whole number, and only doubles and floats can be divided by zero. */
function quotient(values: readonly Value[], context: Context): Value {
  const [a, b] = numbers(values, context);
  if (isIntegral(a.type)) {
    throwsIf(context, ops.and(ops.equal(b.value, 0), ops.not(a.missing)), "it divides by zero");
    // The least number of a type, divided by -1, wraps round to itself.
    return cast(asSpark("div", [a, b], context), a.type, context);
  }
  if (!isFloating(a.type)) return decimalQuotient(values, context);
  const result = nullable(types.double, ops.divide(a.value, b.value), anyMissing(values));
  return cast(result, a.type, context);
}

function decimalQuotient(values: readonly Value[], context: Context): Value {
  const result = strictly("/", values.map(withAllDigits), context);
  const [dividend, divisor] = values;
  if (isIntegral(divisor.type) && result.type.kind === "decimal") {
    // Flink first casts a whole divisor to the type of the result, and throws if it does not fit.
    const limit = pow(10, result.type.precision - result.type.scale);
    const isTooLarge = ops.atLeast(ops.math("abs", divisor.value), limit);
    const reason = `it divides a decimal by a whole number of ${limit} or more`;
    throwsIf(context, ops.and(isTooLarge, ops.not(dividend.missing)), reason);
  }
  return result;
}

export function besideDecimals(values: readonly Value[]): readonly Value[] {
  const areExact = values.every(({ type }) => isNumeric(type) && !isFloating(type));
  const hasDecimal = values.some(({ type }) => type.kind === "decimal");
  return areExact && hasDecimal ? values.map(withAllDigits) : values;
}

/** Beside a decimal, a whole number counts all the digits of its type, even if it is a literal. */
function withAllDigits({ isLiteral: _, ...value }: Value): Value {
  const digits = new Map([
    ["byte", 3],
    ["short", 5],
    ["integer", 10],
    ["long", 19],
  ]).get(value.type.kind);
  return digits ? { ...value, type: decimal(digits, 0) } : value;
}

/** The result keeps its operand's type. */
function toWhole(round: (x: Node) => Node): SqlFunction {
  return generic(1, 1, (values, context) => {
    const [{ type, value, missing }] = numbers(values, context);
    if (isIntegral(type)) return valued(type, value, missing);
    const whole = type.kind === "decimal" ? decimal(type.precision, 0) : type;
    return valued(whole, round(value), missing);
  });
}

/** At and below zero it gives what Java gives, and not null. */
function logarithm(build: (x: Node) => Node): SqlFunction {
  return typed([types.double], ([{ value, missing }]) =>
    valued(types.double, build(value), missing),
  );
}

export function isNegativeZero({ value }: Value): Node {
  return ops.and(ops.equal(value, 0), ops.equal(ops.divide(1, value), -Infinity));
}
