import { type Node, ops, type SymbolicColumn, upTo } from "@pipeport/plan";

export type DoubleMap = readonly (readonly [key: number, value: number])[];

/** A look-up in a Java map of boxed doubles, in which NaN finds NaN and -0 does not find 0. */
export function lookUpBoxed(key: Node, map: DoubleMap, otherwise: number): Node {
  const listed = map.filter(([each]) => !Number.isNaN(each));
  const zeros = listed.filter(([each]) => each === 0);
  if (zeros.length === 1) listed.push([-zeros[0][0], otherwise]);
  return ops.lookUp(key, {
    keys: listed.map(([each]) => each),
    values: listed.map(([, value]) => value),
    otherwise,
    missing: map.find(([each]) => Number.isNaN(each))?.[1] ?? otherwise,
  });
}

/** A number read back from its text, as some stages do. The float 0.1 then gives the double 0.1. */
export function viaText({ type, value }: SymbolicColumn): Node {
  if (type.kind !== "float") return value;
  const exponent = ops.math("floor", ops.math("log10", ops.math("abs", value)));
  const withFewest = [9, 8, 7, 6].reduce((longer, digits) => {
    const shift = ops.subtract(digits - 1, exponent);
    const unit = ops.power(10, ops.math("abs", shift));
    const rounded = ops.choose(
      ops.less(shift, 0),
      ops.multiply(ops.math("rint", ops.divide(value, unit)), unit),
      ops.divide(ops.math("rint", ops.multiply(value, unit)), unit),
    );
    return ops.choose(ops.equal(ops.math("float32", rounded), value), rounded, longer);
  }, value);
  const size = ops.math("abs", value);
  const isLong = ops.and(ops.atLeast(size, 2 ** 23), ops.less(size, 2 ** 63));
  return ops.choose(
    isLong,
    asPrintedLong(value),
    ops.choose(ops.equal(size, 0), value, withFewest),
  );
}

/** Up to Java 18, a large float is printed as a long, less the digits below a quarter of its step. */
function asPrintedLong(value: Node): Node {
  const size = ops.math("abs", value);
  const bounds = upTo(11).map((digits) => 2 ** (25 + Math.ceil((digits + 1) * Math.log2(10))));
  const unit = ops.power(10, ops.bucket(size, bounds));
  const rounded = ops.multiply(ops.math("floor", ops.add(ops.divide(size, unit), 0.5)), unit);
  return ops.choose(ops.less(value, 0), ops.negate(rounded), rounded);
}
