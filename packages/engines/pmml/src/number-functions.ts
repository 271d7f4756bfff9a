import { firstOfMonth, floorDivide, floorModulo, type Node, ops } from "@pipeport/plan";
import type { BuiltIn } from "./functions.js";
import { errorFunction, normalDensity, normalQuantile } from "./normal.js";
import { derived, numeric, type PmmlType, secondsOf } from "./value.js";

const DAY = 86_400;

/** The built-in functions of geometry, of the normal distribution and of time. */
export const NUMBER_FUNCTIONS: Readonly<Record<string, BuiltIn>> = {
  hypot: real(2, (a, b) => ops.math("sqrt", ops.add(ops.power(a, 2), ops.power(b, 2)))),
  atan2: real(2, angle),
  erf: real(1, errorFunction),
  stdNormalCDF: partial(1, (z) => ops.math("normalCdf", z)),
  stdNormalPDF: real(1, normalDensity),
  stdNormalIDF: partial(1, normalQuantile),
  normalCDF: partial(3, (x, mean, spread) => ops.math("normalCdf", standard(x, mean, spread))),
  normalPDF: partial(3, (x, mean, spread) =>
    ops.divide(normalDensity(standard(x, mean, spread)), spread),
  ),
  normalIDF: partial(3, (p, mean, spread) =>
    ops.add(ops.multiply(normalQuantile(p), positive(spread)), mean),
  ),
  dateDaysSinceYear: sinceYear(DAY),
  dateSecondsSinceYear: sinceYear(1),
  dateSecondsSinceMidnight: {
    least: 1,
    build: ([moment]) =>
      derived(ops.math("floor", floorModulo(secondsOf(moment), DAY)), "integer", [moment]),
  },
};

function real(least: number, compute: (...operands: Node[]) => Node): BuiltIn {
  return {
    least,
    build(operands, user) {
      const node = compute(...operands.map((operand) => numeric(operand, user)));
      const type: PmmlType = least === 1 && operands[0].type === "float" ? "float" : "double";
      return derived(type === "float" ? ops.math("float32", node) : node, type, operands);
    },
  };
}

function partial(least: number, compute: (...operands: Node[]) => Node): BuiltIn {
  return { ...real(least, compute), mayBeUndefined: () => true };
}

function positive(x: Node): Node {
  return ops.choose(ops.greater(x, 0), x, Number.NaN);
}

function standard(x: Node, mean: Node, spread: Node): Node {
  return ops.divide(ops.subtract(x, mean), positive(spread));
}

function angle(y: Node, x: Node): Node {
  const turn = ops.choose(ops.less(x, 0), ops.choose(ops.less(y, 0), -Math.PI, Math.PI), 0);
  const isOrigin = ops.and(ops.equal(x, 0), ops.equal(y, 0));
  return ops.choose(isOrigin, 0, ops.add(ops.math("atan", ops.divide(y, x)), turn));
}

function sinceYear(secondsInUnit: number): BuiltIn {
  return {
    least: 2,
    build([moment, year], user) {
      const start = ops.multiply(firstOfMonth(numeric(year, user), 1), DAY / secondsInUnit);
      const isInDays = moment.type === "date" && secondsInUnit === DAY;
      const units = isInDays
        ? ops.math("floor", moment.node)
        : floorDivide(secondsOf(moment), secondsInUnit);
      return derived(ops.subtract(units, start), "integer", [moment, year]);
    },
  };
}
