/** Spark's order, for two values of one type. Neither flag means anything where one is null. */

import { type Node, ops } from "@pipeport/plan";
import { types } from "@pipeport/table";
import type { Context } from "./context.js";
import { compareData } from "./rows/order.js";
import { rowWise } from "./rows/row-wise.js";
import { microsOf, secondsOf } from "./time/moment.js";
import { isDuration, isFloating, misplaced } from "./types.js";
import { boolean, isRealNaN, isTrue, type Value } from "./value.js";
import { isApproximate, isClose, isWide, reaches, roughRows, withExactFallback } from "./wide.js";

/** NaN equals itself. */
export function isEqual(a: Value, b: Value, context: Context): Node {
  return compared(a, b, context, 0, () => {
    if (!hasMicros(a))
      return ops.or(ops.equal(a.value, b.value), ops.and(isRealNaN(a), isRealNaN(b)));
    const inSameMicrosecond = ops.equal(microsOf(a, context), microsOf(b, context));
    return ops.and(ops.equal(secondsOf(a), secondsOf(b)), inSameMicrosecond);
  });
}

/** NaN is above every number. */
export function isLess(a: Value, b: Value, context: Context): Node {
  return compared(a, b, context, -1, () => {
    if (a.type.kind === "string") return ops.precedes(a.value, b.value);
    if (!hasMicros(a))
      return ops.or(ops.less(a.value, b.value), ops.and(isRealNaN(b), ops.not(isRealNaN(a))));
    const [x, y, later] = [secondsOf(a), secondsOf(b), microsOf(b, context)];
    if (ops.is(later, 0)) return ops.less(x, y);
    return ops.or(ops.less(x, y), ops.and(ops.equal(x, y), ops.less(microsOf(a, context), later)));
  });
}

export function hasMicros({ type }: Value): boolean {
  return type.kind === "timestamp" || isDuration(type);
}

function compared(a: Value, b: Value, context: Context, order: number, plain: () => Node): Node {
  if (a.type.kind === "vector" || "key" in a.type) throw misplaced(a.type, "one that has an order");
  const exactly = (inner: Context): Value =>
    rowWise([a, b], types.boolean, inner, ([x, y]) => compareData(x, y) === order);
  if (a.value.type === "tokens") return isTrue(exactly(context));
  if (isFloating(a.type)) {
    // A wide decimal that became a double can be a last bit off in a file.
    const isTie = ops.and(isClose(a.value, b.value), ops.not(ops.equal(a.value, 0)));
    const rows = ops.and(roughRows(a.value, b.value), isTie);
    return isTrue(withExactFallback(context, { rows }, () => boolean(plain()), exactly));
  }
  const areWide = ops.and(isWide(a), isWide(b));
  if (ops.is(areWide, 0)) return plain();
  // The nearest doubles are in the order of the numbers, so only a tie hides anything.
  const isRough = isApproximate(a.value) || isApproximate(b.value);
  const rows = ops.and(areWide, isRough ? isClose(a.value, b.value) : ops.equal(a.value, b.value));
  const isLost = isRough ? rows : reaches(a.value, 1e15);
  return isTrue(withExactFallback(context, { rows, isLost }, () => boolean(plain()), exactly));
}
