/** Arithmetic on decimals: in doubles while a result has at most 15 digits, and else exactly. */

import { type Datum, type Node, ops, pow } from "@pipeport/plan";
import { DIGITS_IN_DOUBLE, types } from "@pipeport/table";
import { asDecimal, decimal } from "../coercion.js";
import type { Context } from "../context.js";
import { rounded, withOneZero } from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { bigOf, divided, inDecimal, inIntegral, rescaled, tenTo } from "../rows/whole-numbers.js";
import type { Overload } from "../tree.js";
import type { Decimal } from "../types.js";
import { anyMissing, nullable, type Value, valued } from "../value.js";
import { anyWide, isClose, isWide, reaches, withExactFallback } from "../wide.js";

export const EXACT = {
  add: (a: bigint, b: bigint): bigint => a + b,
  subtract: (a: bigint, b: bigint): bigint => a - b,
  multiply: (a: bigint, b: bigint): bigint => a * b,
};

export type Operator = keyof typeof EXACT;

const FULL = pow(10, DIGITS_IN_DOUBLE);

export function combiningDecimals(operator: Operator, x: Decimal, y: Decimal): Overload {
  const isProduct = operator === "multiply";
  const scale = isProduct ? x.scale + y.scale : Math.max(x.scale, y.scale);
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const unbounded: Decimal = {
    kind: "decimal",
    precision: isProduct ? x.precision + y.precision + 1 : whole + scale + 1,
    scale,
  };
  const gives = decimal(unbounded.precision, scale);
  return {
    gives,
    lower: ([a, b], context) => combinedDecimals(operator, a, b, unbounded, context),
  };
}

/** `unbounded` is the type that the result would have, if a decimal could have any number of digits. */
function combinedDecimals(
  operator: Operator,
  a: Value,
  b: Value,
  unbounded: Decimal,
  context: Context,
): Value {
  const [x, y] = [asDecimal(a.type), asDecimal(b.type)];
  const [{ scale }, isProduct] = [unbounded, operator === "multiply"];
  const type = decimal(unbounded.precision, scale);
  const rough = ops.arithmetic(operator, a.value, b.value);
  // The exact result has so many decimals, so rounding to them takes out the double's own error.
  const scales = [...new Set([scale, type.scale])].filter((each) => each <= 22);
  const node = scales.reduce((value, each) => rounded(value, each, "up"), rough);
  const operands = isProduct ? [a, b] : [a, b].map(({ value }) => ({ type: unbounded, value }));
  const isResultWide = isWide({ type: unbounded, value: rough });
  // What is left when two wide numbers nearly cancel is mostly their rounding.
  const isSmall = ops.less(ops.multiply(ops.math("abs", rough), 1e4), ops.math("abs", a.value));
  const cancels = isProduct ? ops.FALSE : ops.or(ops.not(isResultWide), isSmall);
  return withExactFallback(
    context,
    {
      rows: scale > 22 ? ops.TRUE : ops.or(anyWide(operands), isResultWide),
      isLost: ops.or(
        ops.and(anyWide(operands), cancels),
        mayOverflow(rough, unbounded, type),
        type.scale < scale ? isNearHalf(rough, type) : ops.FALSE,
      ),
    },
    () => valued(type, node, anyMissing([a, b])),
    (exact) =>
      rowWise([a, b], type, exact, (data) => {
        const [first, second] = isProduct ? data.map(bigOf) : inUnits(data, x, y);
        return inDecimal(rescaled(EXACT[operator](first, second), scale, type.scale), type, exact);
      }),
  );
}

/** The divisor is not zero, unless the row throws. */
export function dividingDecimals(x: Decimal, y: Decimal): Overload {
  const scale = Math.max(6, x.scale + y.precision + 1);
  const unbounded: Decimal = {
    kind: "decimal",
    precision: x.precision - x.scale + y.scale + scale,
    scale,
  };
  const gives = decimal(unbounded.precision, scale);
  return { gives, lower: ([a, b], context) => decimalQuotient(a, b, unbounded, context) };
}

function decimalQuotient(a: Value, b: Value, unbounded: Decimal, context: Context): Value {
  const [x, y] = [asDecimal(a.type), asDecimal(b.type)];
  const type = decimal(unbounded.precision, unbounded.scale);
  const shift = type.scale - x.scale + y.scale;
  // One division of two whole numbers is rounded rightly, so a half is seen to be one.
  const dividend = ops.multiply(unitsOf(a.value, x.scale), Number(`1e${Math.max(shift, 0)}`));
  const divisor = ops.multiply(unitsOf(b.value, y.scale), Number(`1e${Math.max(-shift, 0)}`));
  const units = rounded(ops.divide(dividend, divisor), 0, "up");
  const node = ops.divide(units, Number(`1e${type.scale}`));
  const rough = ops.divide(a.value, b.value);
  return withExactFallback(
    context,
    {
      rows: type.scale > 22 ? ops.TRUE : ops.or(reaches(dividend, FULL), reaches(divisor, FULL)),
      isLost: ops.or(mayOverflow(rough, unbounded, type), isNearHalf(rough, type)),
    },
    () => nullable(type, node, anyMissing([a, b])),
    (exact) =>
      rowWise([a, b], type, exact, ([first, second]) => {
        if (Number(second) === 0) return null;
        const [over, under] = [
          bigOf(first) * tenTo(Math.max(shift, 0)),
          bigOf(second) * tenTo(Math.max(-shift, 0)),
        ];
        return inDecimal(divided(over, under, "up"), type, exact);
      }),
  );
}

export function remainderType(x: Decimal, y: Decimal): Decimal {
  const scale = Math.max(x.scale, y.scale);
  return decimal(Math.min(x.precision - x.scale, y.precision - y.scale) + scale, scale);
}

export function decimalRemainder(a: Value, b: Value, isPositive: boolean, context: Context): Value {
  const [x, y] = [asDecimal(a.type), asDecimal(b.type)];
  const scale = Math.max(x.scale, y.scale);
  const type = remainderType(x, y);
  // They are taken as whole numbers of their last digit, since 0.3 % 0.1 is not 0 in doubles.
  const [dividend, divisor] = [unitsOf(a.value, scale), unitsOf(b.value, scale)];
  const rest = ops.remainder(dividend, divisor);
  const units = isPositive
    ? ops.choose(ops.less(rest, 0), ops.remainder(ops.add(rest, divisor), divisor), rest)
    : rest;
  const overflows = isPositive ? reaches(units, Number(`1e${type.precision}`)) : ops.FALSE;
  return withExactFallback(
    context,
    { rows: ops.or(reaches(dividend, FULL), reaches(divisor, FULL), overflows) },
    () => nullable(type, ops.divide(withOneZero(units), Number(`1e${scale}`)), anyMissing([a, b])),
    (exact) =>
      rowWise([a, b], type, exact, (data) => {
        const [first, second] = inUnits(data, x, y);
        if (second === 0n) return null;
        const left = first % second;
        const units = isPositive && left < 0n ? (left + second) % second : left;
        return inDecimal(rescaled(units, scale, type.scale), type, exact);
      }),
  );
}

/** `a div b`, of whole numbers or of decimals. */
export function wholeQuotient(a: Value, b: Value, context: Context): Value {
  const [x, y] = [asDecimal(a.type), asDecimal(b.type)];
  const [dividend, divisor] = [a, b].map(({ value }) => unitsOf(value, Math.max(x.scale, y.scale)));
  const node = ops.divide(ops.subtract(dividend, ops.remainder(dividend, divisor)), divisor);
  const limit = a.type.kind === "decimal" ? FULL : 2 ** 53;
  const mayBeWide = a.type.kind === "decimal" || a.type.kind === "long";
  return withExactFallback(
    context,
    { rows: mayBeWide ? ops.or(reaches(dividend, limit), reaches(divisor, limit)) : ops.FALSE },
    () => nullable(types.long, ops.math("rint", withOneZero(node)), anyMissing([a, b])),
    (exact) =>
      rowWise([a, b], types.long, exact, (data) => {
        const [first, second] = inUnits(data, x, y);
        return second === 0n
          ? null
          : inIntegral(first / second, types.long, { ansi: exact.ansi && a.type.kind === "long" });
      }),
  );
}

function unitsOf(value: Node, scale: number): Node {
  return ops.math("rint", ops.multiply(value, Number(`1e${scale}`)));
}

/** Both in units of the finer scale. */
function inUnits([first, second]: readonly Datum[], x: Decimal, y: Decimal): bigint[] {
  const scale = Math.max(x.scale, y.scale);
  return [rescaled(bigOf(first), x.scale, scale), rescaled(bigOf(second), y.scale, scale)];
}

function mayOverflow(rough: Node, unbounded: Decimal, { precision, scale }: Decimal): Node {
  return unbounded.precision > precision
    ? reaches(rough, 0.999 * pow(10, precision - scale))
    : ops.FALSE;
}

/** Past 12 digits, a result that is rounded the other way is still right to within rounding. */
function isNearHalf(rough: Node, { scale }: Decimal): Node {
  const steps = ops.add(ops.multiply(ops.math("abs", rough), pow(10, scale)), 0.5);
  return ops.and(isClose(steps, ops.math("rint", steps)), ops.less(steps, 1e12));
}
