import {
  civilDate,
  firstOfMonth,
  floorDivide,
  floorModulo,
  type Node,
  ops,
  upTo,
} from "@pipeport/plan";
import { Unimplemented } from "./faults.js";

const DAY = 86_400;

/** As `printf`, with one conversion of the kind `d`, `i` or `f`. */
export function formattedNumber(x: Node, format: string): Node {
  const [, before, flag, width, decimals = "6", kind, after] =
    /^((?:[^%]|%%)*)%([-0]?)(\d{0,2})(?:\.(\d{1,2}))?([dif])((?:[^%]|%%)*)$/.exec(format) ?? [];
  if (!kind) throw new Unimplemented(`formatNumber with the format ${format}`);
  const print = (value: Node): Node => {
    if (kind !== "f") return ops.format(value, 0);
    return Number(decimals) > 0 ? ops.format(value, Number(decimals)) : rounded(value);
  };
  const gap = (text: Node, filler: string): Node => {
    const keys = upTo(Number(width));
    const values = keys.map((length) => filler.repeat(Number(width) - length));
    return ops.lookUp(ops.length(text), { keys, values, otherwise: "" });
  };
  const text = print(x);
  const padded = (): Node => {
    if (flag === "-") return ops.join(text, gap(text, " "));
    if (flag === "") return ops.join(gap(text, " "), text);
    return ops.join(signOf(x), gap(text, "0"), print(ops.math("abs", x)));
  };
  const [start, end] = [before, after].map((part) => part.replaceAll("%%", "%"));
  return ops.join(start, width ? padded() : text, end);
}

/** SAS's `BESTw.`, less its leading blanks. Only a whole number that fits has one known spelling. */
export function formattedAsBest(x: Node, width: number): { text: Node; isUnknown: Node } {
  const text = ops.format(x, 0);
  const hasFraction = ops.less(ops.math("floor", x), x);
  return { text, isUnknown: ops.or(hasFraction, ops.greater(ops.length(text), width)) };
}

function signOf(x: Node): Node {
  return ops.choose(ops.less(x, 0), "-", "");
}

/** A half goes away from zero. */
function rounded(x: Node): Node {
  const size = ops.math("abs", x);
  const whole = ops.math("floor", size);
  const carry = ops.indicator(ops.atLeast(ops.subtract(size, whole), 0.5));
  return ops.join(signOf(x), ops.format(ops.add(whole, carry), 0));
}

const MONTHS =
  "January February March April May June July August September October November December";
const WEEKDAYS = "Thursday Friday Saturday Sunday Monday Tuesday Wednesday";
const DAYS_OF_YEAR = upTo(366).map((day) => String(day + 1).padStart(3, "0"));
const SHORTHANDS: Readonly<Record<string, string>> = {
  D: "%m/%d/%y",
  h: "%b",
  F: "%Y-%m-%d",
  R: "%H:%M",
  T: "%H:%M:%S",
};

/** As `strftime`, for seconds since 1970. */
export function formattedMoment(seconds: Node, format: string): Node {
  const days = floorDivide(seconds, DAY);
  const { year, month, day } = civilDate(days);
  const hour = floorDivide(floorModulo(seconds, DAY), 3600);
  const listed = (index: Node, values: string[]): Node =>
    ops.lookUp(index, { keys: upTo(values.length), values, otherwise: null });
  const twoDigits = (x: Node, filler = "0"): Node =>
    listed(
      x,
      upTo(100).map((value) => String(value).padStart(2, filler)),
    );
  const named = (index: Node, names: string, length?: number): Node =>
    listed(
      index,
      names.split(" ").map((name) => name.slice(0, length)),
    );
  const conversions: Readonly<Record<string, () => Node>> = {
    Y: () => ops.join(conversions.C(), conversions.y()),
    C: () => twoDigits(floorDivide(year, 100)),
    y: () => twoDigits(floorModulo(year, 100)),
    m: () => twoDigits(month),
    B: () => named(ops.subtract(month, 1), MONTHS),
    b: () => named(ops.subtract(month, 1), MONTHS, 3),
    d: () => twoDigits(day),
    e: () => twoDigits(day, " "),
    j: () => listed(ops.subtract(days, firstOfMonth(year, 1)), DAYS_OF_YEAR),
    u: () => named(floorModulo(days, 7), "4 5 6 7 1 2 3"),
    w: () => named(floorModulo(days, 7), "4 5 6 0 1 2 3"),
    A: () => named(floorModulo(days, 7), WEEKDAYS),
    a: () => named(floorModulo(days, 7), WEEKDAYS, 3),
    H: () => twoDigits(hour),
    I: () => twoDigits(ops.add(floorModulo(ops.add(hour, 11), 12), 1)),
    M: () => twoDigits(floorDivide(floorModulo(seconds, 3600), 60)),
    S: () => twoDigits(ops.math("floor", floorModulo(seconds, 60))),
    N: () =>
      ops.substring(
        ops.format(
          ops.add(
            ops.multiply(ops.math("rint", ops.multiply(floorModulo(seconds, 1), 1e6)), 1000),
            1e9,
          ),
          0,
        ),
        1,
      ),
    "%": () => ops.constant("%"),
  };
  const spelled = format.replace(/%(.)/g, (whole, letter) => SHORTHANDS[letter] ?? whole);
  const parts = spelled.split(/%(.?)/).map((part, at) => {
    if (at % 2 === 0) return part;
    if (Object.hasOwn(conversions, part)) return conversions[part]();
    throw new Unimplemented(`formatDatetime with %${part}`);
  });
  return ops.join(...parts);
}
