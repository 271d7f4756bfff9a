import { ops, pow, roundDecimal } from "@pipeport/plan";
import { isIntegral, types } from "@pipeport/table";
import { cast } from "../casts/cast.js";
import { asDecimal, impliedDecimal, MOST_DIGITS } from "../coercion.js";
import { inRange, rounded, roundedDecimal, saturated, withOneZero } from "../rounding.js";
import { infallible, rowWise } from "../rows/row-wise.js";
import { bigOf, inIntegral, type Rounding, rescaled } from "../rows/whole-numbers.js";
import { type Decimal, isFloating } from "../types.js";
import { Unsupported } from "../unsupported.js";
import {
  type Context,
  fixedNumber,
  known,
  nullable,
  nullOf,
  throwsIf,
  type Value,
  valued,
} from "../value.js";
import { anyWide, reaches, withExactFallback } from "../wide.js";
import { inType, numbers } from "./arithmetic.js";
import { type FunctionTable, generic, type SqlFunction, strict } from "./function.js";

const ceiling = toWhole("ceiling");

export const ROUNDING: FunctionTable = {
  floor: toWhole("floor"),
  ceil: ceiling,
  ceiling,
  round: toNearest("up"),
  bround: toNearest("even"),
};

/** Spark writes every one of them out, and runs out of time or of digits. */
const MOST_DECIMALS = 1e8;

function decimalsIn(digits: Value): number {
  const decimals = fixedNumber(digits, "a number of decimals");
  if (Math.abs(decimals) > MOST_DECIMALS) throw new Unsupported(`rounding to ${decimals} decimals`);
  return decimals;
}

function toWhole(rounding: "floor" | "ceiling"): SqlFunction {
  return generic(1, 2, ([operand, digits], context) => {
    if (digits) {
      const exact = cast(operand, impliedDecimal(operand.type), context);
      return atDecimal(exact, decimalsIn(digits), rounding, context);
    }
    const [given] = numbers([operand], context);
    const { type, value, missing } =
      given.type.kind === "float" ? cast(given, types.double, context) : given;
    if (isIntegral(type) && type.kind !== "long") return valued(types.long, value, missing);
    if (type.kind === "long" || (type.kind === "decimal" && type.scale === 0)) return given;
    if (type.kind === "decimal") return atDecimal(given, 0, rounding, context);
    // In ANSI mode, Spark 4.3 throws where earlier ones give the nearest long.
    if (context.ansi && !context.release.isBefore(4, 3)) {
      const overflows = ops.or(ops.less(value, -(2 ** 63)), ops.atLeast(value, 2 ** 63));
      throwsIf(context, overflows, "a rounded number is too large for a long");
    }
    return nullable(
      types.long,
      saturated(
        rounded(rounding === "floor" ? withOneZero(value) : value, 0, rounding),
        types.long,
      ),
      missing,
    );
  });
}

function atDecimal(given: Value, decimals: number, rounding: Rounding, context: Context): Value {
  const { precision, scale: own } = asDecimal(given);
  const [whole, scale] = [precision - own + 1, Math.max(0, Math.min(own, decimals))];
  const digits = decimals < 0 ? Math.max(whole, 1 - decimals) : whole + scale;
  const type: Decimal = { kind: "decimal", precision: Math.min(digits, MOST_DIGITS), scale };
  return roundedDecimal(given, decimals, rounding, type, { ...context, ansi: true });
}

function toNearest(half: "up" | "even"): SqlFunction {
  return strict(1, 2, ([operand, digits], context) => {
    const [given] = numbers([operand], context);
    const { type, value, missing } = given;
    if (digits && known(digits) === null)
      return nullOf(
        type.kind === "decimal" ? atDecimal(given, 0, half, infallible(context)).type : type,
      );
    const decimals = digits ? decimalsIn(cast(digits, types.integer, context)) : 0;
    if (type.kind === "decimal") return atDecimal(given, decimals, half, context);
    if (isIntegral(type) && decimals >= 0) return valued(type, value, missing);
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
  });
}
