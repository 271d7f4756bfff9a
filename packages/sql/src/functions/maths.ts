import { type MathFunction, type Node, ops, upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { unsupportedIf } from "../context.js";
import { saturated } from "../rounding.js";
import { rowWise } from "../rows/row-wise.js";
import { anyMissing, nullable, valued } from "../value.js";
import { isApproximate, isWide, reaches, withExactFallback } from "../wide.js";
import { type Builtin, type FunctionTable, typed } from "./function.js";

/** Beside the square of this, 1 is nothing. */
const HUGE = 2 ** 28;

const ln = (x: Node): Node => ops.math("log", x);
const signum = ofDouble((x) => ops.choose(ops.greater(x, 0), 1, ops.choose(ops.less(x, 0), -1, x)));
const power = raising("strictPower");
const SAME_NAME: readonly MathFunction[] = [
  "sqrt",
  "cbrt",
  "exp",
  "expm1",
  "rint",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
];

export const MATHS = {
  ...Object.fromEntries(SAME_NAME.map((name) => [name, ofDouble((x) => ops.math(name, x))])),
  sin: periodic((x) => ops.math("sin", x)),
  cos: periodic((x) => ops.math("cos", x)),
  tan: periodic((x) => ops.math("tan", x)),
  ln: logarithm(ln),
  log10: logarithm((x) => ops.math("log10", x)),
  log2: logarithm((x) => ops.divide(ln(x), Math.LN2)),
  log1p: logarithm((x) => ops.math("log1p", x), -1),
  log: typed(
    [types.double, types.double],
    types.double,
    (values) => {
      const [x, base] = values.map(({ value }) => ln(value)).reverse();
      const atPoles = values.map(({ value }) => ops.atMost(value, 0));
      const missing = ops.or(anyMissing(values), ...atPoles);
      return nullable(types.double, base ? ops.divide(x, base) : x, missing);
    },
    { minArgs: 1 },
  ),
  signum,
  sign: signum,
  pow: power,
  power,
  degrees: ofDouble((x) => ops.multiply(x, 180 / Math.PI)),
  radians: ofDouble((x) => ops.multiply(x, Math.PI / 180)),
  cot: periodic((x) => ops.divide(1, ops.math("tan", x))),
  sec: periodic((x) => ops.divide(1, ops.math("cos", x))),
  csc: periodic((x) => ops.divide(1, ops.math("sin", x))),
  asinh: areaFunction(1, (x, plain) => {
    const size = ops.math("abs", x);
    const area = ops.choose(reaches(x, HUGE), ops.add(ln(size), Math.LN2), plain(size));
    return ops.choose(ops.less(x, 0), ops.negate(area), area);
  }),
  acosh: areaFunction(-1, (x, plain) => {
    const area = ops.choose(reaches(x, HUGE), ops.add(ln(x), Math.LN2), plain(x));
    return ops.choose(ops.less(x, 1), Number.NaN, area);
  }),
  atanh: ofDouble((x) =>
    ops.multiply(0.5, ops.subtract(ops.math("log1p", x), ops.math("log1p", ops.negate(x)))),
  ),
  factorial: typed([types.integer], types.long, ([{ value }]) => {
    const keys = upTo(21);
    const values = keys.map((count) => upTo(count).reduce((product, at) => product * (at + 1), 1));
    const node = ops.lookUp(value, { keys, values, otherwise: Number.NaN });
    return valued(types.long, node, ops.isNotANumber(node));
  }),
  width_bucket: typed(
    [types.double, types.double, types.double, types.long],
    types.long,
    (values, context) => {
      unsupportedIf(context, isWide(values[3]), "has more buckets than a double can count");
      const [x, start, end, count] = values.map(({ value }) => value);
      const isRising = ops.less(start, end);
      const isBefore = ops.choose(isRising, ops.less(x, start), ops.greater(x, start));
      const isPast = ops.choose(isRising, ops.atLeast(x, end), ops.atMost(x, end));
      const scaled = ops.multiply(count, ops.subtract(x, start));
      const share = ops.divide(scaled, ops.subtract(end, start));
      const overflows = ops.and(ops.not(ops.or(isBefore, isPast)), ops.equal(share, Infinity));
      unsupportedIf(context, overflows, "overflows");
      const inside = saturated(ops.math("floor", share), types.long);
      const bucket = ops.choose(isBefore, 0, ops.add(ops.choose(isPast, count, inside), 1));
      const hasNone = [
        ops.atMost(count, 0),
        ops.atLeast(count, 2 ** 63),
        ops.equal(start, end),
        ops.isNotANumber(x),
      ];
      const missing = ops.or(anyMissing(values), ...hasNone, ...[start, end].map(ops.isNotFinite));
      return nullable(types.long, bucket, missing);
    },
  ),
  atan2: ofDoubles(atan2),
  hypot: ofDoubles(hypot),
  pi: typed([], types.double, () => valued(types.double, ops.constant(Math.PI), ops.FALSE)),
  e: typed([], types.double, () => valued(types.double, ops.constant(Math.E), ops.FALSE)),
} satisfies FunctionTable;

/** Java's 1 to the power of NaN or infinity is NaN, and that of C, which ONNX Runtime has, is 1. */
export function raising(operator: "power" | "strictPower"): Builtin {
  return ofDoubles((x, y) => {
    const isOpen = ops.and(ops.isNotFinite(y), ops.equal(ops.math("abs", x), 1));
    return ops.choose(isOpen, Number.NaN, ops.arithmetic(operator, x, y));
  });
}

export function ofDouble(build: (x: Node) => Node): Builtin {
  return typed([types.double], types.double, ([{ value, missing }]) =>
    valued(types.double, build(value), missing),
  );
}

/** The last bit of a large angle shows in the result, and a file can lack it after a wide decimal. */
function periodic(build: (x: Node) => Node): Builtin {
  return typed([types.double], types.double, ([given], context) => {
    const { value, missing } = withExactFallback(
      context,
      { rows: isApproximate(given.value) ? reaches(given.value, 1e5) : ops.FALSE },
      () => given,
      (exact) => rowWise([given], types.double, exact, ([angle]) => angle),
    );
    return valued(types.double, build(value), missing);
  });
}

function ofDoubles(build: (a: Node, b: Node) => Node): Builtin {
  return typed([types.double, types.double], types.double, ([a, b]) =>
    nullable(types.double, build(a.value, b.value), anyMissing([a, b])),
  );
}

/** `ln(x + sqrt(x² + one))`, which Spark 4.3 mends for large values. Some patch releases before it do too. */
function areaFunction(one: 1 | -1, mended: (x: Node, plain: (x: Node) => Node) => Node): Builtin {
  const plain = (x: Node): Node =>
    ln(ops.add(x, ops.math("sqrt", ops.add(ops.multiply(x, x), one))));
  return typed([types.double], types.double, ([{ value: x, missing }], context) => {
    if (context.flags.has("mendsAreaFunctions"))
      return valued(types.double, mended(x, plain), missing);
    const isHuge = ops.and(ops.greater(x, 1e154), ops.less(x, Infinity));
    const isInDoubt = ops.or(ops.less(x, -1e7), isHuge);
    const cause = "is given so large a number that Spark's patch releases differ";
    unsupportedIf(context, isInDoubt, cause);
    return valued(types.double, plain(x), missing);
  });
}

/** At and below its pole, a logarithm is null and not NaN. */
function logarithm(build: (x: Node) => Node, pole = 0): Builtin {
  return typed([types.double], types.double, ([{ value, missing }]) =>
    nullable(types.double, build(value), ops.or(missing, ops.atMost(value, pole))),
  );
}

export function atan2(y: Node, x: Node): Node {
  const [height, width] = [ops.math("abs", y), ops.math("abs", x)];
  const isFlat = ops.and(ops.equal(y, 0), ops.equal(x, 0));
  const slope = ops.divide(height, width);
  const rising = ops.choose(ops.equal(height, width), Math.PI / 4, ops.math("atan", slope));
  const acute = ops.choose(isFlat, 0, rising);
  const angle = ops.choose(ops.less(x, 0), ops.subtract(Math.PI, acute), acute);
  return ops.choose(ops.less(y, 0), ops.negate(angle), angle);
}

/** Huge sides are scaled down first, so that their squares do not overflow. Infinity beats NaN. */
function hypot(a: Node, b: Node): Node {
  const sides = [a, b].map((side) => ops.math("abs", side));
  const unit = ops.choose(ops.or(...sides.map((side) => ops.greater(side, 2 ** 500))), 2 ** 600, 1);
  const [x, y] = sides.map((side) => ops.divide(side, unit));
  const root = ops.math("sqrt", ops.add(ops.multiply(x, x), ops.multiply(y, y)));
  const length = ops.multiply(root, unit);
  return ops.choose(ops.or(...sides.map((side) => ops.equal(side, Infinity))), Infinity, length);
}
