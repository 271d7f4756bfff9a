import { floorModulo, isWhole, largestSize, type Node, ops, pow } from "@pipeport/plan";
import { type DataType, DIGITS_IN_DOUBLE, describeType } from "@pipeport/table";
import { type Context, throwsIf, unlessOverflow } from "./context.js";
import { rowWise } from "./rows/row-wise.js";
import { bigOf, inDecimal, type Rounding, rescaled } from "./rows/whole-numbers.js";
import { type Decimal, limitOf } from "./types.js";
import { type Value, valued } from "./value.js";
import { isApproximate, isClose, isWide, reaches, withExactFallback } from "./wide.js";

/**
 * Rounds as Spark does, by a number's decimal text: 1.005 goes up, though its double is below the
 * half. That holds because the text is the half exactly when the double is the one nearest to it.
 * It is right while the result has at most 15 digits, and `decimals` is within 22 of 0.
 */
export function rounded(x: Node, decimals: number, rounding: Rounding): Node {
  if (decimals >= 0 && isWhole(x)) return x;
  const unit = Number(`1e${Math.abs(decimals)}`);
  const [scaleUp, scaleDown] =
    decimals < 0 ? [ops.divide, ops.multiply] : [ops.multiply, ops.divide];
  if (rounding === "down") return scaleDown(ops.truncate(scaleUp(x, unit)), unit);
  if (rounding === "ceiling") return ops.subtract(0, rounded(ops.negate(x), decimals, "floor"));
  if (rounding === "floor") {
    if (decimals === 0) return ops.math("floor", x);
    const near = ops.math("rint", scaleUp(x, unit));
    const isAbove = ops.greater(scaleDown(near, unit), x);
    return scaleDown(ops.subtract(near, ops.indicator(isAbove)), unit);
  }
  const size = ops.math("abs", x);
  const below = ops.math("floor", scaleUp(size, unit));
  const middle = scaleDown(ops.add(below, 0.5), unit);
  const isOdd = ops.equal(floorModulo(below, 2), 1);
  const goesUp =
    rounding === "up"
      ? ops.atLeast(size, middle)
      : ops.or(ops.greater(size, middle), ops.and(ops.equal(size, middle), isOdd));
  const result = scaleDown(ops.add(below, ops.indicator(goesUp)), unit);
  const signed = ops.choose(ops.less(x, 0), ops.subtract(0, result), result);
  return ops.choose(ops.less(below, 2 ** 52), signed, x);
}

/** A decimal or a whole number, rounded to so many decimals, as a decimal of the given type. */
export function roundedDecimal(
  given: Value,
  decimals: number,
  rounding: Rounding,
  type: Decimal,
  context: Context,
): Value {
  const { value, missing } = given;
  const scale = given.type.kind === "decimal" ? given.type.scale : 0;
  const node = decimals >= scale ? value : rounded(value, decimals, rounding);
  const whole =
    given.type.kind === "decimal"
      ? given.type.precision - scale
      : given.type.kind === "long"
        ? 19
        : String(limitOf(given.type)).length;
  const room = type.precision - type.scale;
  const overflows =
    whole + Number(decimals < scale) <= room && decimals >= 0
      ? ops.FALSE
      : reaches(node, Number(`1e${room}`));
  const isInDoubt = decimals < scale ? isNearStep(given, decimals, rounding) : ops.FALSE;
  const isLost = ops.or(isInDoubt, overflows);
  return withExactFallback(
    context,
    {
      rows: Math.abs(decimals) > 22 && decimals < scale ? ops.not(missing) : isWide(given),
      isLost,
    },
    (plain) => unlessOverflow(valued(type, node, missing), overflows, plain),
    (exact) =>
      rowWise([given], type, exact, ([units]) => {
        const kept = Math.min(decimals, scale);
        const shortened = rescaled(bigOf(units), scale, kept, rounding);
        return inDecimal(rescaled(shortened, kept, type.scale), type, exact);
      }),
  );
}

/** Where the last digits of a wide number, which a file lacks, can decide how it is rounded. */
export function isNearStep({ value }: Value, decimals: number, rounding: Rounding): Node {
  const isLong = reaches(value, pow(10, DIGITS_IN_DOUBLE - decimals));
  if (!isApproximate(value)) return decimals > 0 ? ops.FALSE : isLong;
  const isToNearest = rounding === "up" || rounding === "even";
  const steps = ops.add(ops.multiply(value, pow(10, decimals)), isToNearest ? 0.5 : 0);
  const isNear = isClose(steps, ops.math("rint", steps));
  // Past 12 digits, a decimal that is rounded the other way is still right to within rounding.
  return decimals > 0 ? ops.and(isNear, ops.not(reaches(steps, 1e12))) : isNear;
}

export function isBeyond(x: Node, type: DataType): Node {
  if (largestSize(x) < limitOf(type)) return ops.FALSE;
  return ops.or(ops.less(x, -limitOf(type)), ops.atLeast(x, limitOf(type)));
}

/** What is left of a whole number in the type's bits. */
export function wrapped(x: Node, type: DataType): Node {
  if (type.kind === "long" || largestSize(x) < limitOf(type)) return x;
  const rest = floorModulo(x, 2 * limitOf(type));
  return ops.choose(ops.atLeast(rest, limitOf(type)), ops.subtract(rest, 2 * limitOf(type)), rest);
}

/** A whole result that is not wide, and may have overflowed. */
export function inRange(x: Node, type: DataType, context: Context): Node {
  if (type.kind === "long") return x;
  if (!context.ansi) return wrapped(x, type);
  throwsIf(context, isBeyond(x, type), `overflows its ${describeType(type)}`);
  return x;
}

/** Java's cast of a whole double: NaN gives 0, and what is out of range the nearest end. */
export function saturated(whole: Node, type: DataType): Node {
  const held = ops.clamp(whole, -limitOf(type), limitOf(type) - 1);
  return ops.choose(ops.isNotANumber(whole), 0, held);
}

/** Whole numbers and decimals have no -0, which a cast or a bucket at 0 would show. */
export function withOneZero(x: Node): Node {
  return ops.subtract(0, ops.subtract(0, x));
}
