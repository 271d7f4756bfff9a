import { type Node, ops, regex } from "@pipeport/plan";
import { type DataType, describeType, isIntegral, types, unitsOfText } from "@pipeport/table";
import { type Context, missingOr } from "../context.js";
import { parsedWhere, spells } from "../java-pattern.js";
import { isBeyond, rounded } from "../rounding.js";
import { failOrNull, rowWise } from "../rows/row-wise.js";
import { inDecimal } from "../rows/whole-numbers.js";
import type { Decimal } from "../types.js";
import { Unsupported } from "../unsupported.js";
import { nullable, type Value } from "../value.js";
import { reaches, withExactFallback } from "../wide.js";
import { dateFromText, timestampFromText } from "./time-from-text.js";

const UNUSUAL = "a string spells its number in a way that a file cannot read";
/** What Java's `trim` takes off. Spark's own takes the delete character too. */
const BLANKS = regex.range(0, 0x20);
const CONTROLS = regex.union(BLANKS, regex.range(0x7f));

export function fromText(given: Value, to: DataType, context: Context): Value | undefined {
  const trimmed = (set: regex.CharSet): Value => ({ ...given, value: ops.trim(given.value, set) });
  if (isIntegral(to)) return toIntegral(trimmed(CONTROLS), to, context);
  switch (to.kind) {
    case "boolean":
      return toBoolean(trimmed(CONTROLS), context);
    case "double":
    case "float":
      return toFloating(trimmed(BLANKS), to, context);
    case "decimal":
      return toDecimal(trimmed(BLANKS), to, context);
    case "date":
      return dateFromText(trimmed(CONTROLS), context);
    case "timestamp":
      return timestampFromText(trimmed(CONTROLS), to, context);
    case "binary":
      return rowWise([given], to, context, ([text]) => Buffer.from(String(text)));
    default:
      return undefined;
  }
}

function unlessBad(given: Value, to: DataType, node: Node, isBad: Node, context: Context): Value {
  const reason = `is given a text that is no ${describeType(to)}`;
  return nullable(to, node, missingOr(context, given.missing, isBad, reason));
}

function toBoolean(given: Value, context: Context): Value {
  const isTrue = spells(given.value, "(?i)t|true|y|yes|1");
  const isBad = ops.not(ops.or(isTrue, spells(given.value, "(?i)f|false|n|no|0")));
  return unlessBad(given, types.boolean, ops.indicator(isTrue), isBad, context);
}

/** Outside ANSI mode, decimals are allowed and dropped. */
function toIntegral(given: Value, to: DataType, context: Context): Value {
  const { value } = given;
  const isNumber = spells(value, context.ansi ? "[+-]?\\d+" : "[+-]?(\\d+(\\.\\d*)?|\\.\\d*)");
  const isShort = spells(value, "[+-]?(\\d{1,15}(\\.0{0,20})?|\\d{1,9}\\.\\d{0,6}|0?\\.\\d{1,15})");
  const node = ops.truncate(parsedWhere(ops.and(isNumber, isShort), value));
  return withExactFallback(
    context,
    { rows: ops.and(isNumber, ops.not(isShort)), reason: UNUSUAL },
    (plain) => unlessBad(given, to, node, ops.or(ops.not(isNumber), isBeyond(node, to)), plain),
    (exact) =>
      rowWise([given], to, exact, ([text]) => {
        const whole = unitsOfText(String(text).replace(/\..*/, ".0"), 0) ?? 0n;
        const limit =
          to.kind === "long"
            ? 2n ** 63n
            : BigInt({ byte: 2 ** 7, short: 2 ** 15 }[String(to.kind)] ?? 2 ** 31);
        if (whole < -limit || whole >= limit)
          return failOrNull(exact, `the number does not fit a ${describeType(to)}`);
        return to.kind === "long" ? whole : Number(whole);
      }),
  );
}

const DIGITS = String.raw`[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`;
/** ONNX Runtime fails a whole batch on a number that is outside the range of doubles. */
const MODEST = String.raw`[+-]?(\d{1,100}(\.\d{0,100})?|\.\d{1,100})([eE][+-]?0?1?\d?\d)?`;
const HEXADECIMAL = String.raw`(?i)([+-]?)0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)[df]?`;

function toFloating(given: Value, to: DataType, context: Context): Value {
  const { value } = given;
  const [isNumber, isModest] = [DIGITS, MODEST].map((source) => spells(value, `${source}[dDfF]?`));
  const isHexadecimal = spells(
    value,
    String.raw`(?i)[+-]?0x([\da-f]+\.?|[\da-f]*\.[\da-f]+)p[+-]?\d+[df]?`,
  );
  const [isHighest, isLowest, isNotANumber] = [
    "(?i)\\+?inf(inity)?",
    "(?i)-inf(inity)?",
    "[+-]NaN|(?i)nan",
  ].map((source) => spells(value, source));
  const finite = parsedWhere(isModest, ops.trim(value, regex.charsOf("dDfF"), "end"));
  const node = ops.choose(isHighest, Infinity, ops.choose(isLowest, -Infinity, finite));
  const isBad = ops.not(ops.or(isNumber, isHighest, isLowest, isNotANumber));
  const narrowed = to.kind === "float" ? Math.fround : Number;
  return withExactFallback(
    context,
    { rows: ops.or(ops.and(isNumber, ops.not(isModest)), isHexadecimal), reason: UNUSUAL },
    (plain) =>
      unlessBad(given, to, to.kind === "float" ? ops.math("float32", node) : node, isBad, plain),
    (exact) => rowWise([given], to, exact, ([text]) => narrowed(javaNumber(String(text)))),
  );
}

function javaNumber(text: string): number {
  const [, sign, whole, fraction, exponent] =
    new RegExp(`^${HEXADECIMAL.slice(4)}$`, "i").exec(text) ?? [];
  if (exponent === undefined) return Number(text.replace(/[df]$/i, ""));
  const power = Number(exponent) - 4 * fraction.length;
  if (Math.abs(power) > 900)
    throw new Unsupported("a hexadecimal number near the limits of a double");
  return (sign === "-" ? -1 : 1) * Number(BigInt(`0x${whole}${fraction}`)) * 2 ** power;
}

/** Java's `BigDecimal` reads the digits of every script. */
function toDecimal(given: Value, to: Decimal, context: Context): Value {
  const { value } = given;
  const isNumber = spells(value, DIGITS.replaceAll("\\d", "\\p{Nd}"));
  const isShort = spells(value, "[+-]?([0-9.]{1,15}|[0-9.]{1,8}[eE][+-]?[0-9])");
  const number = parsedWhere(ops.and(isNumber, isShort), value);
  const node = rounded(number, Math.min(to.scale, 22), "up");
  const overflows = reaches(node, Number(`1e${to.precision - to.scale}`));
  return withExactFallback(
    context,
    { rows: ops.and(isNumber, ops.not(isShort)), reason: UNUSUAL },
    (plain) => unlessBad(given, to, node, ops.or(ops.not(isNumber), overflows), plain),
    (exact) =>
      rowWise([given], to, exact, ([text]) => {
        const units = unitsOfText(asciiDigits(String(text)), to.scale);
        if (units === undefined) throw new Unsupported("a huge exponent");
        return inDecimal(units, to, exact);
      }),
  );
}

/** Each script's ten digits stand in a row. Java looks at one UTF-16 unit at a time. */
export function asciiDigits(text: string): string {
  return text.replace(/\p{Nd}/gu, (digit) => {
    let zero = digit.charCodeAt(0);
    while (/\p{Nd}/u.test(String.fromCharCode(zero - 1))) zero--;
    return digit.length > 1 ? digit : String((digit.charCodeAt(0) - zero) % 10);
  });
}
