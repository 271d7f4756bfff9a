import { ops, pow, roundDecimal } from "@pipeport/plan";
import { isIntegral, types } from "@pipeport/table";
import { impliedDecimal, MAX_DIGITS } from "../coercion.js";
import { type Context, strictly, throwsIf } from "../context.js";
import { inRange, isBeyond, rounded, roundedDecimal, saturated, withOneZero } from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, type Rounding, rescaled } from "../rows/whole-numbers.js";
import type { Lowering, Overload, Typed } from "../tree.js";
import { type Decimal, isFloating } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { nullable, nullOf, required, type Value, valued } from "../value.js";
import { anyWide, reaches, withExactFallback } from "../wide.js";
import { inType, numberTypes } from "./arithmetic.js";
import { type Builtin, type FunctionTable, generic, type Typing } from "./function.js";

const ceiling = toWhole("ceiling");

export const ROUNDING = {
  floor: toWhole("floor"),
  ceil: ceiling,
  ceiling,
  round: toNearest("up"),
  bround: toNearest("even"),
} satisfies FunctionTable;

/** Spark writes every one of them out, and runs out of time or of digits. */
const MAX_DECIMALS = 1e8;

function decimalsIn(digits: Typed, typing: Typing): number {
  const decimals = Number(
    required(typing.constantOf(digits, types.integer), "a number of decimals"),
  );
  if (Math.abs(decimals) > MAX_DECIMALS) throw new Unsupported(`rounding to ${decimals} decimals`);
  return decimals;
}

function toWhole(rounding: "floor" | "ceiling"): Builtin {
  return generic(1, 2, ([operand, digits], typing) => {
    if (digits)
      return atDecimal(impliedDecimal(operand.type), decimalsIn(digits, typing), rounding);
    const [type] = numberTypes([operand], typing);
    if (type.kind === "decimal" && type.scale > 0) return atDecimal(type, 0, rounding);
    if (!isFloating(type))
      return { gives: isIntegral(type) ? types.long : type, lower: ([given]) => given };
    const lower: Lowering = ([{ value, missing }], context) => {
      if (context.ansi && context.flags.has("checksRoundedLongs"))
        throwsIf(context, isBeyond(value, types.long), "is too large for a long");
      const whole = rounded(rounding === "floor" ? withOneZero(value) : value, 0, rounding);
      return nullable(types.long, saturated(whole, types.long), missing);
    };
    return { takes: [types.double], gives: types.long, lower };
  });
}

function atDecimal(type: Decimal, decimals: number, rounding: Rounding): Overload {
  const [whole, scale] = [
    type.precision - type.scale + 1,
    Math.max(0, Math.min(type.scale, decimals)),
  ];
  const digits = decimals < 0 ? Math.max(whole, 1 - decimals) : whole + scale;
  const gives: Decimal = { kind: "decimal", precision: Math.min(digits, MAX_DIGITS), scale };
  const lower: Lowering = ([given], context) =>
    roundedDecimal(given, decimals, rounding, gives, strictly(context));
  return { takes: [type], gives, lower };
}

function toNearest(half: "up" | "even"): Builtin {
  return generic(1, 2, ([operand, digits], typing) => {
    const [type] = numberTypes([operand], typing);
    const isNull = digits && typing.constantOf(digits) === null;
    const decimals = digits && !isNull ? decimalsIn(digits, typing) : 0;
    const lower: Lowering = ([given], context) => nearest(given, decimals, half, context);
    const own =
      type.kind === "decimal"
        ? atDecimal(type, decimals, half)
        : { takes: [type], gives: type, lower };
    return isNull ? { ...own, order: { probesFrom: 0 }, lower: () => nullOf(own.gives) } : own;
  });
}

function nearest(given: Value, decimals: number, half: "up" | "even", context: Context): Value {
  const { type, value, missing } = given;
  if (isIntegral(type) && decimals >= 0) return given;
  const node = rounded(value, Math.max(-22, Math.min(decimals, 22)), half);
  const isLong = isFloating(type)
    ? reaches(value, pow(10, 15 - decimals))
    : anyWide([given, { type, value: node }]);
  return withExactFallback(
    context,
    {
      rows: Math.abs(decimals) > 22 ? ops.TRUE : isLong,
      isLost: isFloating(type) && decimals >= -22 ? ops.FALSE : ops.TRUE,
    },
    (plain) =>
      valued(type, isFloating(type) ? inType(node, type) : inRange(node, type, plain), missing),
    (exact) =>
      rowWise([given], type, exact, ([x]) => {
        if (isFloating(type))
          return (type.kind === "float" ? Math.fround : Number)(
            roundDecimal(Number(x), decimals, half),
          );
        const places = Math.max(decimals, -30);
        return inIntegral(rescaled(rescaled(bigOf(x), 0, places, half), places, 0), type, exact);
      }),
  );
}
