/** Flink's arithmetic and maths. */

import { type Node, ops, pow } from "@pipeport/plan";
import { type DataType, isIntegral, types } from "@pipeport/table";
import { cast } from "../../casts/cast.js";
import { decimal } from "../../coercion.js";
import { type Context, strictly, throwsIf } from "../../context.js";
import { ARITHMETIC, inType, numberTypes } from "../../functions/arithmetic.js";
import { wholeQuotient } from "../../functions/decimals.js";
import {
  amended,
  type Builtin,
  type FunctionTable,
  generic,
  type Typing,
  typed,
} from "../../functions/function.js";
import { atan2, ofDouble, raising } from "../../functions/maths.js";
import { ROUNDING } from "../../functions/rounding.js";
import { rowWise } from "../../rows/row-wise.js";
import type { Lowering, Operands, Overload } from "../../tree.js";
import { isFloating } from "../../types.js";
import { Unsupported } from "../../unsupported.js";
import { anyMissing, isNegativeZero, nullable, type Value, valued } from "../../value.js";
import { isWide, reaches, withExactFallback } from "../../wide.js";
import { floatFirst, meeting } from "./meeting.js";

const remainder = amended(ARITHMETIC["%"], ({ lower }, operands) => {
  if (operands.some(({ type }) => !isIntegral(type)))
    throw new Unsupported("a remainder of numbers that are not whole");
  return {
    gives: operands[1].type,
    lower: (values, context) => lower(values, strictly(context), []),
  };
});
const ceiling = toWhole((x) => ops.negate(ops.math("floor", ops.negate(x))));
const ln = (x: Node): Node => ops.math("log", x);

export const FLINK_NUMBERS: FunctionTable = {
  "+": meeting(ARITHMETIC["+"], floatFirst),
  "-": meeting(ARITHMETIC["-"], floatFirst),
  "*": meeting(ARITHMETIC["*"], floatFirst),
  "/": amended(meeting(generic(2, 2, quotient), floatFirst), withWholeDivisor),
  "%": remainder,
  mod: remainder,
  floor: toWhole((x) => ops.math("floor", x)),
  ceil: ceiling,
  ceiling,
  power: raising("power"),
  pow: raising("power"),
  round: amended(ROUNDING.round, rounding),
  // To Flink it is a power, and -Infinity to the power of a half is Infinity.
  sqrt: ofDouble((x) => ops.choose(ops.equal(x, -Infinity), Infinity, ops.math("sqrt", x))),
  // Unlike Spark's, it tells -0 from 0.
  atan2: typed([types.double, types.double], types.double, ([y, x]) => {
    const isLeft = ops.or(ops.less(x.value, 0), isNegativeZero(x));
    const isHalfTurn = ops.and(ops.equal(y.value, 0), isLeft);
    const halfTurn = ops.choose(isNegativeZero(y), -Math.PI, Math.PI);
    const angle = ops.choose(isHalfTurn, halfTurn, atan2(y.value, x.value));
    return nullable(types.double, angle, anyMissing([y, x]));
  }),
  // At and below zero these give what Java gives, and not null.
  ln: ofDouble(ln),
  log10: ofDouble((x) => ops.math("log10", x)),
  log2: ofDouble((x) => ops.divide(ln(x), Math.LN2)),
  log: typed(
    [types.double, types.double],
    types.double,
    (values) => {
      const [x, base] = values.map(({ value }) => ln(value)).reverse();
      return nullable(types.double, base ? ops.divide(x, base) : x, anyMissing(values));
    },
    { minArgs: 1 },
  ),
};

/** The largest long, to which Java holds a double, is itself no double. */
export function castNumber(given: Value, to: DataType, context: Context): Value {
  const plain = cast(given, to, context);
  if (!isFloating(given.type) || to.kind !== "long") return plain;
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

function rounding(
  { lower }: Overload,
  [{ type }, digits]: Operands,
  typing: Typing,
): Partial<Overload> {
  if (type.kind === "decimal" && Number(digits ? typing.constantOf(digits) : 0) >= type.scale)
    return { gives: type, lower: ([given]) => given };
  return {
    lower(values, context) {
      const [{ value, missing }] = values;
      const isEndless = ops.and(ops.isNotFinite(value), ops.not(missing));
      if (isFloating(type)) throwsIf(context, isEndless, "rounds NaN or infinity");
      return lower(values, context, []);
    },
  };
}

/** Whole numbers give a whole number, and only doubles and floats can be divided by zero. */
function quotient(operands: Operands, typing: Typing): Overload {
  const takes = numberTypes(operands, typing);
  const [gives] = takes;
  if (isFloating(gives)) {
    const lower: Lowering = ([a, b]) =>
      nullable(gives, inType(ops.divide(a.value, b.value), gives), anyMissing([a, b]));
    return { takes, gives, lower };
  }
  if (gives.kind === "decimal") {
    const own = ARITHMETIC["/"].overload(operands, typing);
    return { ...own, lower: (values, context) => own.lower(values, strictly(context), []) };
  }
  const lower: Lowering = ([a, b], context) => {
    throwsIf(context, ops.and(ops.equal(b.value, 0), ops.not(a.missing)), "divides by zero");
    // The least number of a type, divided by -1, wraps round to itself.
    return cast(wholeQuotient(a, b, context), gives, context);
  };
  return { takes, gives, lower };
}

/** Flink first casts a whole divisor to the type of a decimal result, and throws if it does not fit. */
function withWholeDivisor({ gives, lower }: Overload, [, { type }]: Operands): Partial<Overload> {
  if (!isIntegral(type) || gives.kind !== "decimal") return {};
  const limit = pow(10, gives.precision - gives.scale);
  return {
    lower([a, b], context) {
      const cause = `divides a decimal by a whole number of ${limit} or more`;
      throwsIf(context, ops.and(reaches(b.value, limit), ops.not(a.missing)), cause);
      return lower([a, b], context, []);
    },
  };
}

/** The result keeps its operand's type. */
function toWhole(round: (x: Node) => Node): Builtin {
  return generic(1, 1, (operands, typing) => {
    const [type] = numberTypes(operands, typing);
    const gives = type.kind === "decimal" ? decimal(type.precision, 0) : type;
    const lower: Lowering = ([{ value, missing }]) =>
      valued(gives, isIntegral(type) ? value : round(value), missing);
    return { takes: [type], gives, lower };
  });
}
